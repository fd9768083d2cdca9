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

// -----

// A branch on a literal is a jump.
// RUN: --passes to-ssa
// CHECK: cf.br ^bb1
// CHECK-NOT: sqrt
func.func @stage0() {
  %x = "pixel.sample"() {dx = 0, dy = 0, source = "src0"} : () -> f32
  %f1 = "pixel.number"() {integer = 1, value = 1.0 : f32} : () -> f32
  %holds = "pixel.truth"(%f1) : (f32) -> i1
  "pixel.set"(%x) {variable = ["slot0", 4294967295]} : (f32) -> ()
  cf.cond_br %holds, ^bb2, ^bb1
^bb1:
  %value = "pixel.get"() {variable = ["slot0", 4294967295]} : () -> f32
  %root = "pixel.apply"(%value) {operator = "sqrt"} : (f32) -> f32
  "pixel.set"(%root) {variable = ["slot0", 4294967295]} : (f32) -> ()
  cf.br ^bb2
^bb2:
  %value2 = "pixel.get"() {variable = ["slot0", 4294967295]} : () -> f32
  "pixel.result"(%value2) : (f32) -> ()
  return
}

// -----

// 0xFFFFFFFF is true as a float and false as akarin's integer, so the branch stays.
// RUN: --passes to-ssa
// CHECK: cf.cond_br
func.func @stage0() {
  %x = "pixel.sample"() {dx = 0, dy = 0, source = "src0"} : () -> f32
  %all_ones = "pixel.number"() {integer = -1, value = 4.2949673E+9 : f32} : () -> f32
  %holds = "pixel.truth"(%all_ones) : (f32) -> i1
  "pixel.set"(%x) {variable = ["slot0", 4294967295]} : (f32) -> ()
  cf.cond_br %holds, ^bb2, ^bb1
^bb1:
  %value = "pixel.get"() {variable = ["slot0", 4294967295]} : () -> f32
  %root = "pixel.apply"(%value) {operator = "sqrt"} : (f32) -> f32
  "pixel.set"(%root) {variable = ["slot0", 4294967295]} : (f32) -> ()
  cf.br ^bb2
^bb2:
  %value2 = "pixel.get"() {variable = ["slot0", 4294967295]} : () -> f32
  "pixel.result"(%value2) : (f32) -> ()
  return
}
