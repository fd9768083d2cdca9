// Large planes are written past the caches, and the rows under a window are fetched ahead.
// RUN: --passes vectorize-plan
// CHECK: prefetch = {{\[}}[1, 1]]
// CHECK: plan = {by = "stream"}

// A target that describes no one kind of CPU does neither.
// RUN: --passes vectorize-plan --target portable | FileCheck --check-prefix=PORTABLE
// PORTABLE: prefetch = []
// PORTABLE: plan = {by = "store"}
"kernel.image"() {id = 0, role = ["output", 0], format = "f32", width = 1920, height = 1080} : () -> ()
"kernel.image"() {id = 1, role = ["input", 0, 0], format = "f32", width = 1920, height = 1080} : () -> ()
func.func @large() attributes {schedule = ["frame", 1920, 1080]} {
  %n = "kernel.tap"() {image = 1, dx = 0, dy = -1, edge = "clamp"} : () -> f32
  %s = "kernel.tap"() {image = 1, dx = 0, dy = 1, edge = "clamp"} : () -> f32
  %sum = arith.addf %n, %s : f32
  "kernel.store"(%sum) {image = 0} : (f32) -> ()
  return
}

// -----

// Small ones stay in the caches for the next filter.
// RUN: --passes vectorize-plan
// CHECK: prefetch = []
// CHECK: plan = {by = "store"}
"kernel.image"() {id = 0, role = ["output", 0], format = "u8", width = 1920, height = 1080} : () -> ()
"kernel.image"() {id = 1, role = ["input", 0, 0], format = "u8", width = 1920, height = 1080} : () -> ()
func.func @small() attributes {schedule = ["frame", 1920, 1080]} {
  %n = "kernel.tap"() {image = 1, dx = 0, dy = -1, edge = "clamp"} : () -> i8
  %s = "kernel.tap"() {image = 1, dx = 0, dy = 1, edge = "clamp"} : () -> i8
  %sum = arith.addi %n, %s : i8
  "kernel.store"(%sum) {image = 0} : (i8) -> ()
  return
}

// -----

// The machine follows a plain walk by itself, and a store under a condition needs what was there.
// RUN: --passes vectorize-plan
// CHECK: prefetch = []
// CHECK: plan = {by = "store"}
"kernel.image"() {id = 0, role = ["output", 0], format = "f32", width = 1920, height = 1080} : () -> ()
"kernel.image"() {id = 1, role = ["input", 0, 0], format = "f32", width = 1920, height = 1080} : () -> ()
func.func @conditional() attributes {schedule = ["frame", 1920, 1080]} {
  %x = "kernel.tap"() {image = 1, dx = 0, dy = 0, edge = "clamp"} : () -> f32
  %is_nan = arith.cmpf uno, %x, %x : f32
  scf.if %is_nan {
    "kernel.store"(%x) {image = 0} : (f32) -> ()
  } else {
    scf.yield
  }
  return
}

// -----

// It loses a walk that much other work comes between.
// RUN: --passes vectorize-plan
// CHECK: prefetch = {{\[}}[1, 0]]
"kernel.image"() {id = 0, role = ["output", 0], format = "f32", width = 1920, height = 1080} : () -> ()
"kernel.image"() {id = 1, role = ["input", 0, 0], format = "f32", width = 1920, height = 1080} : () -> ()
func.func @costly() attributes {schedule = ["frame", 1920, 1080]} {
  %x = "kernel.tap"() {image = 1, dx = 0, dy = 0, edge = "clamp"} : () -> f32
  %root = math.sqrt %x : f32
  %quotient = arith.divf %root, %x : f32
  "kernel.store"(%quotient) {image = 0} : (f32) -> ()
  return
}
