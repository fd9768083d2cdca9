// Images and arrays are declared, and used as they were declared.

// RUN: --passes clean-up
// CHECK: error: `kernel.image` must be at the top level, and have the id 1
"kernel.image"() {id = 0, role = ["input", 0, 0], format = "u8", width = 8, height = 8} : () -> ()
"kernel.image"() {id = 2, role = ["output", 0], format = "u8", width = 8, height = 8} : () -> ()

// -----

// RUN: --passes clean-up
// CHECK: error: `kernel.image` must be at the top level, and have the id 0
func.func @f() {
  "kernel.image"() {id = 0, role = ["input", 0, 0], format = "u8", width = 8, height = 8} : () -> ()
  return
}

// -----

// RUN: --passes clean-up
// CHECK: error: `kernel.image` must not be empty
"kernel.image"() {id = 0, role = ["input", 0, 0], format = "u8", width = 0, height = 8} : () -> ()

// -----

// RUN: --passes clean-up
// CHECK: error: `kernel.tap` names image 0, which is not declared
func.func @f() {
  %x = "kernel.tap"() {image = 0, dx = 0, dy = 0, edge = "clamp"} : () -> i32
  return
}

// -----

// RUN: --passes clean-up
// CHECK: error: `kernel.tap` has the wrong type for image 0, whose samples are f16
"kernel.image"() {id = 0, role = ["input", 0, 0], format = "f16", width = 8, height = 8} : () -> ()
func.func @f() {
  %x = "kernel.tap"() {image = 0, dx = 0, dy = 0, edge = "clamp"} : () -> i32
  return
}

// -----

// RUN: --passes clean-up
// CHECK: error: `kernel.store` writes image 0, which is an input
"kernel.image"() {id = 0, role = ["input", 0, 0], format = "u8", width = 8, height = 8} : () -> ()
func.func @f(%x: i32) {
  "kernel.store"(%x) {image = 0} : (i32) -> ()
  return
}

// -----

// RUN: --passes clean-up
// CHECK: error: `kernel.tap` reads image 0, which its own function writes
"kernel.image"() {id = 0, role = ["buffer"], format = "u8", width = 8, height = 8} : () -> ()
func.func @f() {
  %x = "kernel.tap"() {image = 0, dx = 0, dy = 0, edge = "clamp"} : () -> i32
  "kernel.store"(%x) {image = 0} : (i32) -> ()
  return
}

// -----

// RUN: --passes clean-up
// CHECK: error: `func.func` prepares rows for no later function
func.func @f() attributes {schedule = ["row", 8, 1]} {
  return
}

// -----

// RUN: --passes clean-up
// CHECK: error: `kernel.element` uses the array `a`, which its function never allocates
func.func @other() {
  "kernel.allocate"() {array = "a", size = 4} : () -> ()
  return
}
func.func @f(%i: i32) {
  %x = "kernel.element"(%i) {array = "a"} : (i32) -> f32
  return
}
