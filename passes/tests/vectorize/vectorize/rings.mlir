// Taps one row up and down need a ring of three rows, each of 320 bytes, with 576 to spare after them.

// RUN: --passes vectorize --cpu x86-64-v3
// CHECK: "plane.memory"() {constants = 0 : i64, scratch = 1536 : i64}
// CHECK: arith.constant 3 : i32
// CHECK-NEXT: arith.remui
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
  %a = "kernel.tap"() {image = 1, dx = 0, dy = -1, edge = "clamp"} : () -> f32
  %b = "kernel.tap"() {image = 1, dx = 0, dy = 1, edge = "clamp"} : () -> f32
  %r = arith.addf %a, %b : f32
  "kernel.store"(%r) {image = 2} : (f32) -> ()
  return
}

// -----

// At the root it is 64 rows of 256 bytes, each with a spare line that keeps them out of one set of the cache.

// RUN: --passes vectorize --cpu x86-64-v3
// CHECK: "plane.memory"() {constants = 0 : i64, scratch = 21056 : i64}
// CHECK-NOT: arith.remui
"kernel.image"() {id = 0, role = ["input", 0, 0], format = "f32", width = 64, height = 64} : () -> ()
"kernel.image"() {id = 1, role = ["buffer"], format = "f32", width = 64, height = 64} : () -> ()
"kernel.image"() {id = 2, role = ["output", 0], format = "f32", width = 64, height = 64} : () -> ()
func.func @producer() attributes {schedule = ["frame", 64, 64]} {
  %x = "kernel.tap"() {image = 0, dx = 0, dy = 0, edge = "clamp"} : () -> f32
  %r = math.sqrt %x : f32
  "kernel.store"(%r) {image = 1} : (f32) -> ()
  return
}
func.func @consumer() attributes {schedule = ["frame", 64, 64]} {
  %a = "kernel.tap"() {image = 1, dx = 0, dy = -1, edge = "clamp"} : () -> f32
  %b = "kernel.tap"() {image = 1, dx = 0, dy = 1, edge = "clamp"} : () -> f32
  %r = arith.addf %a, %b : f32
  "kernel.store"(%r) {image = 2} : (f32) -> ()
  return
}
