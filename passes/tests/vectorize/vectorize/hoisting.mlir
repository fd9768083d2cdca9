// The frame's work comes before the loop over rows, and the row's before the loop over columns.
// RUN: --passes vectorize
// CHECK-LABEL: @frame
// CHECK: math.sqrt {{.*}} : f32
// CHECK: scf.while
// CHECK: arith.divf {{.*}} : f32
// CHECK: scf.while
// CHECK: arith.mulf {{.*}} : vector
"kernel.image"() {id = 0, role = ["output", 0], format = "f32", width = 64, height = 64} : () -> ()
"kernel.image"() {id = 1, role = ["input", 0, 0], format = "f32", width = 64, height = 64} : () -> ()
func.func @hoisted() attributes {schedule = ["frame", 64, 64]} {
  %x = "kernel.tap"() {image = 1, dx = 0, dy = 0, edge = "clamp"} : () -> f32
  %frame = "kernel.frame"() {limit = 1000} : () -> i32
  %row = "kernel.row"() : () -> i32
  %n = arith.sitofp %frame : i32 to f32
  %y = arith.sitofp %row : i32 to f32
  %root = math.sqrt %n : f32
  %gain = arith.divf %root, %y : f32
  %product = arith.mulf %x, %gain : f32
  "kernel.store"(%product) {image = 0} : (f32) -> ()
  return
}
