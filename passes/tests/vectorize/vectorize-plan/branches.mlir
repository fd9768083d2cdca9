// Only a condition that varies needs masks. An arm is skipped if it is costly, or has an effect.
// RUN: --passes vectorize-plan
// CHECK-LABEL: @uniform
// CHECK: } {plan = {by = "branch"}}
// CHECK-LABEL: @cheap
// CHECK: } {plan = {by = "masks", skips = [false, false]}}
// CHECK-LABEL: @costly
// CHECK: } {plan = {by = "masks", skips = [true, false]}}
// CHECK-LABEL: @effect
// CHECK: } {plan = {by = "masks", skips = [true, false]}}
"kernel.image"() {id = 0, role = ["output", 0], format = "f32", width = 64, height = 64} : () -> ()
"kernel.image"() {id = 1, role = ["input", 0, 0], format = "f32", width = 64, height = 64} : () -> ()
func.func @uniform() attributes {schedule = ["frame", 64, 64]} {
  %x = "kernel.tap"() {image = 1, dx = 0, dy = 0, edge = "clamp"} : () -> f32
  %frame = "kernel.frame"() {limit = 1000} : () -> i32
  %holds = arith.trunci %frame : i32 to i1
  %result = scf.if %holds -> f32 {
    %changed = math.sqrt %x : f32
    scf.yield %changed : f32
  } else {
    scf.yield %x : f32
  }
  "kernel.store"(%result) {image = 0} : (f32) -> ()
  return
}
func.func @cheap() attributes {schedule = ["frame", 64, 64]} {
  %x = "kernel.tap"() {image = 1, dx = 0, dy = 0, edge = "clamp"} : () -> f32
  %half = arith.constant 0.5 : f32
  %holds = arith.cmpf ogt, %x, %half : f32
  %result = scf.if %holds -> f32 {
    %changed = arith.addf %x, %x : f32
    scf.yield %changed : f32
  } else {
    scf.yield %x : f32
  }
  "kernel.store"(%result) {image = 0} : (f32) -> ()
  return
}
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
func.func @effect() attributes {schedule = ["frame", 64, 64]} {
  %x = "kernel.tap"() {image = 1, dx = 0, dy = 0, edge = "clamp"} : () -> f32
  %half = arith.constant 0.5 : f32
  %holds = arith.cmpf ogt, %x, %half : f32
  scf.if %holds {
    "kernel.store"(%x) {image = 0} : (f32) -> ()
  } else {
    scf.yield
  }
  return
}

// -----

// An op that should have been expanded is refused.
// RUN: --passes vectorize-plan
// CHECK: error: {{.*}}`kernel.math`
"kernel.image"() {id = 0, role = ["output", 0], format = "f32", width = 64, height = 64} : () -> ()
"kernel.image"() {id = 1, role = ["input", 0, 0], format = "f32", width = 64, height = 64} : () -> ()
func.func @unexpanded() attributes {schedule = ["frame", 64, 64]} {
  %x = "kernel.tap"() {image = 1, dx = 0, dy = 0, edge = "clamp"} : () -> f32
  %log = "kernel.math"(%x) {function = "log", accuracy = "fast"} : (f32) -> f32
  "kernel.store"(%log) {image = 0} : (f32) -> ()
  return
}
