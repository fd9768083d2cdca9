// Safety costs only the programs that need it.

// RUN: --passes bind --format GRAYS
// CHECK-NOT: fail_if
// CHECK-NOT: arith.select
// CHECK: "kernel.store"
func.func @stage0() {
  "pixel.allocate"() {array = "A", size = 4} : () -> ()
  %x = "pixel.sample"() {dx = 0, dy = 0, source = "src0"} : () -> f32
  %f3 = "pixel.number"() {integer = 3, value = 3.0 : f32} : () -> f32
  "pixel.set_element"(%x, %f3) {array = "A"} : (f32, f32) -> ()
  %f3_2 = "pixel.number"() {integer = 3, value = 3.0 : f32} : () -> f32
  %element = "pixel.element"(%f3_2) {array = "A"} : (f32) -> f32
  "pixel.result"(%element) : (f32) -> ()
  return
}

// -----

// RUN: --passes bind --format GRAYS
// CHECK: %[[OUTSIDE:.*]] = arith.cmpi uge, %[[X:.*]], %c4
// CHECK-NEXT: "kernel.fail_if"(%[[OUTSIDE]], %[[X]])
// CHECK: %[[INSIDE:.*]] = arith.cmpi ult
// CHECK: %[[SAFE:.*]] = arith.select %[[INSIDE]]
// CHECK-NEXT: "kernel.element"(%[[SAFE]])
func.func @stage0() {
  "pixel.allocate"() {array = "A", size = 4} : () -> ()
  %x = "pixel.sample"() {dx = 0, dy = 0, source = "src0"} : () -> f32
  %column = "pixel.position"() {axis = "x"} : () -> f32
  "pixel.set_element"(%x, %column) {array = "A"} : (f32, f32) -> ()
  %row = "pixel.position"() {axis = "y"} : () -> f32
  %element = "pixel.element"(%row) {array = "A"} : (f32) -> f32
  "pixel.result"(%element) : (f32) -> ()
  return
}

// -----

// The counter is tested at the loop's head, drops only on the backward edge, and goes no further than the loop.
// RUN: --passes bind --format GRAYS --loop-limit 9
// CHECK: cf.br ^[[HEAD:.*]](%{{.*}}, %c9_i32 : f32, i32)
// CHECK-NEXT: ^[[HEAD]](%{{.*}}: f32, %[[LEFT:.*]]: i32)
// CHECK: arith.cmpi slt, %[[LEFT]], %c0
// CHECK: "kernel.fail_if"
// CHECK: %[[FEWER:.*]] = arith.subi %[[LEFT]], %c1
// CHECK: cf.cond_br %{{.*}}, ^[[HEAD]](%{{.*}}, %[[FEWER]] : f32, i32), ^bb{{[0-9]+$}}
func.func @stage0() {
  %x = "pixel.sample"() {dx = 0, dy = 0, source = "src0"} : () -> f32
  cf.br ^bb1(%x : f32)
^bb1(%v: f32):
  %f1 = "pixel.number"() {integer = 1, value = 1.0 : f32} : () -> f32
  %difference = "pixel.apply"(%v, %f1) {operator = "-"} : (f32, f32) -> f32
  %holds = "pixel.truth"(%difference) : (f32) -> i1
  "pixel.jump_back"(%holds) : (i1) -> ()
  cf.cond_br %holds, ^bb1(%difference : f32), ^bb2
^bb2:
  "pixel.result"(%difference) : (f32) -> ()
  return
}

// -----

// RUN: --passes bind --format GRAYS --loop-limit 0
// CHECK-NOT: i32
// CHECK: "kernel.store"
func.func @stage0() {
  %x = "pixel.sample"() {dx = 0, dy = 0, source = "src0"} : () -> f32
  cf.br ^bb1(%x : f32)
^bb1(%v: f32):
  %f1 = "pixel.number"() {integer = 1, value = 1.0 : f32} : () -> f32
  %difference = "pixel.apply"(%v, %f1) {operator = "-"} : (f32, f32) -> f32
  %holds = "pixel.truth"(%difference) : (f32) -> i1
  "pixel.jump_back"(%holds) : (i1) -> ()
  cf.cond_br %holds, ^bb1(%difference : f32), ^bb2
^bb2:
  "pixel.result"(%difference) : (f32) -> ()
  return
}
