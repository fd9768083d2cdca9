// The vectors whose taps cross an end of the row are borders, and the last overlaps the one before.
// RUN: --passes vectorize-plan --target portable
// CHECK: plan = {borders = {{\[}}[0, 4], [12, 16], [14, 18]], interior = {{\[}}[4, 12]], {{.*}} reach = [-1, 3]}
// CHECK-COUNT-2: plan = {by = "contiguous"}
"kernel.image"() {id = 0, role = ["output", 0], format = "f32", width = 18, height = 4} : () -> ()
"kernel.image"() {id = 1, role = ["input", 0, 0], format = "f32", width = 18, height = 4} : () -> ()
func.func @near() attributes {schedule = ["frame", 18, 4]} {
  %w = "kernel.tap"() {image = 1, dx = -1, dy = 0, edge = "clamp"} : () -> f32
  %eee = "kernel.tap"() {image = 1, dx = 3, dy = 0, edge = "clamp"} : () -> f32
  %sum = arith.addf %w, %eee : f32
  "kernel.store"(%sum) {image = 0} : (f32) -> ()
  return
}

// -----

// A far tap checks for itself, and makes no border. An image of one column needs no vector.
// RUN: --passes vectorize-plan
// CHECK: borders = [], {{.*}} reach = [0, 0]
// CHECK-NEXT: plan = {by = "checked"}
// CHECK-NEXT: plan = {by = "scalar"}
"kernel.image"() {id = 0, role = ["output", 0], format = "f32", width = 64, height = 64} : () -> ()
"kernel.image"() {id = 1, role = ["input", 0, 0], format = "f32", width = 64, height = 64} : () -> ()
"kernel.image"() {id = 2, role = ["input", 1, 0], format = "f32", width = 1, height = 64} : () -> ()
func.func @far() attributes {schedule = ["frame", 64, 64]} {
  %far = "kernel.tap"() {image = 1, dx = 33, dy = 0, edge = "clamp"} : () -> f32
  %gain = "kernel.tap"() {image = 2, dx = 0, dy = 0, edge = "clamp"} : () -> f32
  %product = arith.mulf %far, %gain : f32
  "kernel.store"(%product) {image = 0} : (f32) -> ()
  return
}
