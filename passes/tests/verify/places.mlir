// An output is a whole plane.

// RUN: --passes clean-up
// CHECK: error: `func.func` must be at the root, because it writes image 1
"kernel.image"() {id = 0, role = ["input", 0, 0], format = "f32", width = 64, height = 64} : () -> ()
"kernel.image"() {id = 1, role = ["output", 0], format = "f32", width = 64, height = 64} : () -> ()
func.func @f() attributes {schedule = ["frame", 64, 64, "rows"]} {
  %x = "kernel.tap"() {image = 0, dx = 0, dy = 0, edge = "clamp"} : () -> f32
  %r = math.sqrt %x : f32
  "kernel.store"(%r) {image = 1} : (f32) -> ()
  return
}

// -----

// A ring can only be tapped.

// RUN: --passes clean-up
// CHECK: error: `kernel.load` needs all of image 1, whose place is `rows`
"kernel.image"() {id = 0, role = ["input", 0, 0], format = "f32", width = 64, height = 64} : () -> ()
"kernel.image"() {id = 1, role = ["buffer"], format = "f32", width = 64, height = 64} : () -> ()
"kernel.image"() {id = 2, role = ["output", 0], format = "f32", width = 64, height = 64} : () -> ()
func.func @producer() attributes {schedule = ["frame", 64, 64, "rows"]} {
  %x = "kernel.tap"() {image = 0, dx = 0, dy = 0, edge = "clamp"} : () -> f32
  %r = math.sqrt %x : f32
  "kernel.store"(%r) {image = 1} : (f32) -> ()
  return
}
func.func @consumer() attributes {schedule = ["frame", 64, 64]} {
  %x = "kernel.column"() : () -> i32
  %r = "kernel.load"(%x, %x) {image = 1, edge = "clamp"} : (i32, i32) -> f32
  "kernel.store"(%r) {image = 2} : (f32) -> ()
  return
}
