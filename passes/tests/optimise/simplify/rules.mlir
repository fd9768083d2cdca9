// Each rule that needs a guard, where it fires and where it must not.
// RUN: --passes simplify

"kernel.image"() {id = 0, role = ["output", 0], format = "u8", width = 64, height = 16} : () -> ()
"kernel.image"() {id = 1, role = ["input", 0, 0], format = "u8", width = 64, height = 16} : () -> ()
"kernel.image"() {id = 2, role = ["output", 1], format = "f32", width = 64, height = 16} : () -> ()
"kernel.image"() {id = 3, role = ["input", 1, 0], format = "f32", width = 64, height = 16} : () -> ()
"kernel.image"() {id = 4, role = ["output", 2], format = "u10", width = 64, height = 16} : () -> ()
"kernel.image"() {id = 5, role = ["input", 2, 0], format = "u10", width = 64, height = 16} : () -> ()

// An integer sample is never -0.
// CHECK-LABEL: @integer_sample(
// CHECK-NOT: {{addf|absf|mulf|floor}}
// CHECK: kernel.store
func.func @integer_sample() attributes {schedule = ["frame", 64, 16]} {
  %x = "kernel.tap"() {dx = 0, dy = 0, edge = "clamp", image = 1} : () -> i32
  %x_f = arith.sitofp %x : i32 to f32
  %f0 = arith.constant 0.0 : f32
  %sum = arith.addf %x_f, %f0 : f32
  %abs = math.absf %sum : f32
  %f1 = arith.constant 1.0 : f32
  %product = arith.mulf %abs, %f1 : f32
  %floor = math.floor %product : f32
  %rounded = "kernel.quantize"(%floor) {bits = 8} : (f32) -> i32
  "kernel.store"(%rounded) {image = 0} : (i32) -> ()
  return
}

// A float sample may be -0.
// CHECK-LABEL: @float_sample(
// CHECK: arith.addf
// CHECK: math.absf
func.func @float_sample() attributes {schedule = ["frame", 64, 16]} {
  %x = "kernel.tap"() {dx = 0, dy = 0, edge = "clamp", image = 3} : () -> f32
  %f0 = arith.constant 0.0 : f32
  %sum = arith.addf %x, %f0 : f32
  %abs = math.absf %sum : f32
  "kernel.store"(%abs) {image = 2} : (f32) -> ()
  return
}

// The reciprocal of a power of two is exact.
// CHECK-LABEL: @over_four(
// CHECK: arith.constant 2.500000e-01
// CHECK: arith.mulf
func.func @over_four() attributes {schedule = ["frame", 64, 16]} {
  %x = "kernel.tap"() {dx = 0, dy = 0, edge = "clamp", image = 3} : () -> f32
  %f4 = arith.constant 4.0 : f32
  %quotient = arith.divf %x, %f4 : f32
  "kernel.store"(%quotient) {image = 2} : (f32) -> ()
  return
}

// That of 3 is not.
// CHECK-LABEL: @over_three(
// CHECK: arith.divf
func.func @over_three() attributes {schedule = ["frame", 64, 16]} {
  %x = "kernel.tap"() {dx = 0, dy = 0, edge = "clamp", image = 3} : () -> f32
  %f3 = arith.constant 3.0 : f32
  %quotient = arith.divf %x, %f3 : f32
  "kernel.store"(%quotient) {image = 2} : (f32) -> ()
  return
}

// A float sample may be infinite.
// CHECK-LABEL: @minus_itself(
// CHECK: arith.subf
func.func @minus_itself() attributes {schedule = ["frame", 64, 16]} {
  %x = "kernel.tap"() {dx = 0, dy = 0, edge = "clamp", image = 3} : () -> f32
  %difference = arith.subf %x, %x : f32
  "kernel.store"(%difference) {image = 2} : (f32) -> ()
  return
}

// A weight of -1 is a subtraction.
// CHECK-LABEL: @weight_of_minus_one(
// CHECK-NOT: {{mulf|negf}}
// CHECK: arith.subf
func.func @weight_of_minus_one() attributes {schedule = ["frame", 64, 16]} {
  %x = "kernel.tap"() {dx = 0, dy = 0, edge = "clamp", image = 3} : () -> f32
  %y = "kernel.tap"() {dx = 1, dy = 0, edge = "clamp", image = 3} : () -> f32
  %f_1 = arith.constant -1.0 : f32
  %product = arith.mulf %y, %f_1 : f32
  %sum = arith.addf %x, %product : f32
  "kernel.store"(%sum) {image = 2} : (f32) -> ()
  return
}

// The range decides these limits.
// CHECK-LABEL: @idle_limits(
// CHECK-NOT: kernel.{{min|max}}
// CHECK: kernel.store
func.func @idle_limits() attributes {schedule = ["frame", 64, 16]} {
  %x = "kernel.tap"() {dx = 0, dy = 0, edge = "clamp", image = 1} : () -> i32
  %x_f = arith.sitofp %x : i32 to f32
  %f0_3 = arith.constant 0.3 : f32
  %product = arith.mulf %x_f, %f0_3 : f32
  %f0 = arith.constant 0.0 : f32
  %f255 = arith.constant 255.0 : f32
  %min = "kernel.min"(%product, %f255) : (f32, f32) -> f32
  %max = "kernel.max"(%min, %f0) : (f32, f32) -> f32
  %rounded = "kernel.quantize"(%max) {bits = 8} : (f32) -> i32
  "kernel.store"(%rounded) {image = 0} : (i32) -> ()
  return
}

// But a NaN needs them.
// CHECK-LABEL: @limit_of_nan(
// CHECK: kernel.max
func.func @limit_of_nan() attributes {schedule = ["frame", 64, 16]} {
  %x = "kernel.tap"() {dx = 0, dy = 0, edge = "clamp", image = 3} : () -> f32
  %abs = math.absf %x : f32
  %f0 = arith.constant 0.0 : f32
  %max = "kernel.max"(%abs, %f0) : (f32, f32) -> f32
  "kernel.store"(%max) {image = 2} : (f32) -> ()
  return
}

// This choice is the definition of a minimum.
// CHECK-LABEL: @minimum(
// CHECK-NOT: select
// CHECK: kernel.min
// CHECK-NOT: select
func.func @minimum() attributes {schedule = ["frame", 64, 16]} {
  %x = "kernel.tap"() {dx = 0, dy = 0, edge = "clamp", image = 3} : () -> f32
  %y = "kernel.tap"() {dx = 1, dy = 0, edge = "clamp", image = 3} : () -> f32
  %holds = arith.cmpf olt, %x, %y : f32
  %chosen = arith.select %holds, %x, %y : f32
  "kernel.store"(%chosen) {image = 2} : (f32) -> ()
  return
}

// This one differs from it on NaN.
// CHECK-LABEL: @not_a_minimum(
// CHECK-NOT: kernel.min
// CHECK: arith.select
func.func @not_a_minimum() attributes {schedule = ["frame", 64, 16]} {
  %x = "kernel.tap"() {dx = 0, dy = 0, edge = "clamp", image = 3} : () -> f32
  %y = "kernel.tap"() {dx = 1, dy = 0, edge = "clamp", image = 3} : () -> f32
  %holds = arith.cmpf ole, %x, %y : f32
  %chosen = arith.select %holds, %x, %y : f32
  "kernel.store"(%chosen) {image = 2} : (f32) -> ()
  return
}

// Conditions that pass through numbers become conditions again.
// CHECK-LABEL: @truth(
// CHECK-NOT: uitofp
// CHECK: kernel.store
func.func @truth() attributes {schedule = ["frame", 64, 16]} {
  %x = "kernel.tap"() {dx = 0, dy = 0, edge = "clamp", image = 1} : () -> i32
  %x_f = arith.sitofp %x : i32 to f32
  %f1 = arith.constant 1.0 : f32
  %holds = arith.cmpf olt, %x_f, %f1 : f32
  %f0 = arith.constant 0.0 : f32
  %holds2 = arith.cmpf ogt, %x_f, %f0 : f32
  %chosen = arith.select %holds, %f1, %f0 : f32
  %chosen2 = arith.select %holds2, %f1, %f0 : f32
  %product = arith.mulf %chosen, %chosen2 : f32
  %holds3 = arith.cmpf ogt, %product, %f0 : f32
  %f5 = arith.constant 5.0 : f32
  %f6 = arith.constant 6.0 : f32
  %chosen3 = arith.select %holds3, %f5, %f6 : f32
  %rounded = "kernel.quantize"(%chosen3) {bits = 8} : (f32) -> i32
  "kernel.store"(%rounded) {image = 0} : (i32) -> ()
  return
}

// No sample of 10 bits is so large.
// CHECK-LABEL: @decided_choice(
// CHECK-NOT: {{cmp|dx = 1}}
// CHECK: dx = 2
// CHECK-NOT: select
func.func @decided_choice() attributes {schedule = ["frame", 64, 16]} {
  %x = "kernel.tap"() {dx = 0, dy = 0, edge = "clamp", image = 5} : () -> i32
  %x_f = arith.sitofp %x : i32 to f32
  %f1023 = arith.constant 1023.0 : f32
  %holds = arith.cmpf ogt, %x_f, %f1023 : f32
  %y = "kernel.tap"() {dx = 1, dy = 0, edge = "clamp", image = 5} : () -> i32
  %z = "kernel.tap"() {dx = 2, dy = 0, edge = "clamp", image = 5} : () -> i32
  %y_f = arith.sitofp %y : i32 to f32
  %z_f = arith.sitofp %z : i32 to f32
  %chosen = arith.select %holds, %y_f, %z_f : f32
  %rounded = "kernel.quantize"(%chosen) {bits = 10} : (f32) -> i32
  "kernel.store"(%rounded) {image = 4} : (i32) -> ()
  return
}
