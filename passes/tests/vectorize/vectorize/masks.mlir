// Lanes leave this loop at different turns, but its counter stays scalar.
// RUN: --passes vectorize
// CHECK: math.sqrt {{.*}} : vector
// CHECK-NEXT: arith.addi %arg{{.*}} : i32
// CHECK: arith.select {{.*}} : vector
// CHECK: %[[ANY:.*]] = "plane.any"
// CHECK: scf.condition(%[[ANY]])
"kernel.image"() {id = 0, role = ["output", 0], format = "f32", width = 64, height = 64} : () -> ()
"kernel.image"() {id = 1, role = ["input", 0, 0], format = "f32", width = 64, height = 64} : () -> ()
"kernel.image"() {id = 2, role = ["input", 1, 0], format = "u8", width = 64, height = 64} : () -> ()
func.func @varying() attributes {schedule = ["frame", 64, 64]} {
  %x = "kernel.tap"() {image = 1, dx = 0, dy = 0, edge = "clamp"} : () -> f32
  %limit = "kernel.tap"() {image = 2, dx = 0, dy = 0, edge = "clamp"} : () -> i32
  %zero = arith.constant 0 : i32
  %one = arith.constant 1 : i32
  %carried:2, %last = scf.while (%value = %x, %count = %zero) : (f32, i32) -> (f32, i32, f32) {
    %root = math.sqrt %value : f32
    %next = arith.addi %count, %one : i32
    %again = arith.cmpi slt, %next, %limit : i32
    scf.condition(%again) %root, %next, %root : f32, i32, f32
  } do {
  ^bb0(%value: f32, %count: i32, %exit: f32):
    scf.yield %value, %count : f32, i32
  }
  "kernel.store"(%last) {image = 0} : (f32) -> ()
  return
}

// -----

// A loop that all lanes leave together needs no mask.
// RUN: --passes vectorize | FileCheck --implicit-check-not=plane.any
// CHECK: math.sqrt {{.*}} : vector
"kernel.image"() {id = 0, role = ["output", 0], format = "f32", width = 64, height = 64} : () -> ()
"kernel.image"() {id = 1, role = ["input", 0, 0], format = "f32", width = 64, height = 64} : () -> ()
func.func @uniform() attributes {schedule = ["frame", 64, 64]} {
  %x = "kernel.tap"() {image = 1, dx = 0, dy = 0, edge = "clamp"} : () -> f32
  %limit = "kernel.frame"() {limit = 1000} : () -> i32
  %zero = arith.constant 0 : i32
  %one = arith.constant 1 : i32
  %carried:2, %last = scf.while (%value = %x, %count = %zero) : (f32, i32) -> (f32, i32, f32) {
    %root = math.sqrt %value : f32
    %next = arith.addi %count, %one : i32
    %again = arith.cmpi slt, %next, %limit : i32
    scf.condition(%again) %root, %next, %root : f32, i32, f32
  } do {
  ^bb0(%value: f32, %count: i32, %exit: f32):
    scf.yield %value, %count : f32, i32
  }
  "kernel.store"(%last) {image = 0} : (f32) -> ()
  return
}

// -----

// A costly arm is skipped when no lane takes it.
// RUN: --passes vectorize
// CHECK: %[[ANY:.*]] = "plane.any"
// CHECK-NEXT: scf.if %[[ANY]]
// CHECK-NEXT: math.sqrt
"kernel.image"() {id = 0, role = ["output", 0], format = "f32", width = 64, height = 64} : () -> ()
"kernel.image"() {id = 1, role = ["input", 0, 0], format = "f32", width = 64, height = 64} : () -> ()
func.func @costly() attributes {schedule = ["frame", 64, 64]} {
  %x = "kernel.tap"() {image = 1, dx = 0, dy = 0, edge = "clamp"} : () -> f32
  %half = arith.constant 0.5 : f32
  %holds = arith.cmpf ogt, %x, %half : f32
  %result = scf.if %holds -> f32 {
    %changed = math.sqrt %x : f32
    scf.yield %changed : f32
  } else {
    scf.yield %x : f32
  }
  "kernel.store"(%result) {image = 0} : (f32) -> ()
  return
}
