// RUN: --passes to-ssa

// `sum` changes and is live, `step` does not change, and `scratch` is dead at the head of the loop.
// CHECK-LABEL: @only_live_changing_variables_get_arguments
// CHECK-NEXT: %[[N:.*]] = "pixel.frame"
// CHECK-NEXT: cf.br ^bb1(%[[N]] : f32)
// CHECK-NEXT: ^bb1(%[[SUM:.*]]: f32):
// CHECK-NEXT: %[[NEXT:.*]] = "pixel.apply"(%[[SUM]], %[[N]])
// CHECK: cf.cond_br %{{.*}}, ^bb1(%[[NEXT]] : f32), ^bb2
// CHECK: "pixel.result"(%[[NEXT]])
func.func @only_live_changing_variables_get_arguments() {
  %n = "pixel.frame"() : () -> f32
  "pixel.set"(%n) {variable = "sum"} : (f32) -> ()
  "pixel.set"(%n) {variable = "step"} : (f32) -> ()
  "pixel.set"(%n) {variable = "scratch"} : (f32) -> ()
  cf.br ^again
^again:
  %sum = "pixel.get"() {variable = "sum"} : () -> f32
  %step = "pixel.get"() {variable = "step"} : () -> f32
  %next = "pixel.apply"(%sum, %step) {operator = "-"} : (f32, f32) -> f32
  "pixel.set"(%next) {variable = "sum"} : (f32) -> ()
  "pixel.set"(%next) {variable = "scratch"} : (f32) -> ()
  %taken = "pixel.truth"(%next) : (f32) -> i1
  cf.cond_br %taken, ^again, ^done
^done:
  %result = "pixel.get"() {variable = "scratch"} : () -> f32
  "pixel.result"(%result) : (f32) -> ()
  return
}

// CHECK-LABEL: @old_arguments_stay_first
// CHECK-NEXT: %[[N:.*]] = "pixel.frame"
// CHECK-NEXT: %[[X:.*]] = "pixel.position"
// CHECK: cf.cond_br %{{.*}}, ^bb2(%[[X]], %[[N]] : f32, f32), ^bb1
// CHECK: cf.br ^bb2(%[[N]], %[[X]] : f32, f32)
func.func @old_arguments_stay_first() {
  %n = "pixel.frame"() : () -> f32
  %x = "pixel.position"() {axis = "x"} : () -> f32
  "pixel.set"(%n) {variable = "v"} : (f32) -> ()
  %taken = "pixel.truth"(%x) : (f32) -> i1
  cf.cond_br %taken, ^join(%x : f32), ^other
^other:
  "pixel.set"(%x) {variable = "v"} : (f32) -> ()
  cf.br ^join(%n : f32)
^join(%old: f32):
  %v = "pixel.get"() {variable = "v"} : () -> f32
  %difference = "pixel.apply"(%old, %v) {operator = "-"} : (f32, f32) -> f32
  "pixel.result"(%difference) : (f32) -> ()
  return
}

// RUN: -e 'x 1 end# sqrt #end' --until to-ssa | FileCheck --check-prefix=PLAIN
// PLAIN: cf.br ^bb1
// PLAIN-NOT: sqrt

// 0xFFFFFFFF is true as a float and false as akarin's integer, so the branch stays.
// RUN: -e 'x 0xFFFFFFFF end# sqrt #end' --until to-ssa | FileCheck --check-prefix=TYPED
// TYPED: cf.cond_br
