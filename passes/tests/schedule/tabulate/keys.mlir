// A curve of one sample is computed once, for each of its 256 values.
// RUN: --passes tabulate
// CHECK: schedule = ["once", 256, 1]
// CHECK: "kernel.math"
// CHECK: schedule = ["frame",
// CHECK-NOT: "kernel.math"
// CHECK: "kernel.load"
// CHECK-NOT: "kernel.math"
"kernel.image"() {id = 0, role = ["output", 0], format = "f32", width = 64, height = 64} : () -> ()
"kernel.image"() {id = 1, role = ["input", 0, 0], format = "u8", width = 64, height = 64} : () -> ()
func.func @curve() attributes {schedule = ["frame", 64, 64]} {
  %x = "kernel.tap"() {image = 1, dx = 0, dy = 0, edge = "clamp"} : () -> i32
  %float = arith.sitofp %x : i32 to f32
  %curve = "kernel.math"(%float) {function = "tan", accuracy = "fast"} : (f32) -> f32
  "kernel.store"(%curve) {image = 0} : (f32) -> ()
  return
}

// -----

// A property makes it a table for each frame.
// RUN: --passes tabulate
// CHECK: schedule = ["frame", 256, 1]
// CHECK: "kernel.property"
// CHECK: "kernel.math"
// CHECK: @gamma
"kernel.image"() {id = 0, role = ["output", 0], format = "f32", width = 64, height = 64} : () -> ()
"kernel.image"() {id = 1, role = ["input", 0, 0], format = "u8", width = 64, height = 64} : () -> ()
func.func @gamma() attributes {schedule = ["frame", 64, 64]} {
  %x = "kernel.tap"() {image = 1, dx = 0, dy = 0, edge = "clamp"} : () -> i32
  %float = arith.sitofp %x : i32 to f32
  %gamma = "kernel.property"() {clip = 0, name = "Gamma"} : () -> f32
  %curve = "kernel.math"(%float, %gamma) {function = "pow", accuracy = "fast"} : (f32, f32) -> f32
  "kernel.store"(%curve) {image = 0} : (f32) -> ()
  return
}

// -----

// The difference of two samples is a key too.
// RUN: --passes tabulate
// CHECK: schedule = ["once", 511, 1]
"kernel.image"() {id = 0, role = ["output", 0], format = "f32", width = 64, height = 64} : () -> ()
"kernel.image"() {id = 1, role = ["input", 0, 0], format = "u8", width = 64, height = 64} : () -> ()
"kernel.image"() {id = 2, role = ["input", 1, 0], format = "u8", width = 64, height = 64} : () -> ()
func.func @difference() attributes {schedule = ["frame", 64, 64]} {
  %x = "kernel.tap"() {image = 1, dx = 0, dy = 0, edge = "clamp"} : () -> i32
  %y = "kernel.tap"() {image = 2, dx = 0, dy = 0, edge = "clamp"} : () -> i32
  %difference = arith.subi %x, %y : i32
  %float = arith.sitofp %difference : i32 to f32
  %curve = "kernel.math"(%float) {function = "tan", accuracy = "fast"} : (f32) -> f32
  "kernel.store"(%curve) {image = 0} : (f32) -> ()
  return
}

// -----

// One function of two keys needs one table.
// RUN: --passes tabulate
// CHECK: "kernel.math"
// CHECK-NOT: "kernel.math"
// CHECK-COUNT-2: "kernel.load"
"kernel.image"() {id = 0, role = ["output", 0], format = "f32", width = 64, height = 64} : () -> ()
"kernel.image"() {id = 1, role = ["input", 0, 0], format = "u8", width = 64, height = 64} : () -> ()
"kernel.image"() {id = 2, role = ["input", 1, 0], format = "u8", width = 64, height = 64} : () -> ()
func.func @two_keys() attributes {schedule = ["frame", 64, 64]} {
  %x = "kernel.tap"() {image = 1, dx = 0, dy = 0, edge = "clamp"} : () -> i32
  %y = "kernel.tap"() {image = 2, dx = 0, dy = 0, edge = "clamp"} : () -> i32
  %x_float = arith.sitofp %x : i32 to f32
  %y_float = arith.sitofp %y : i32 to f32
  %a = "kernel.math"(%x_float) {function = "tan", accuracy = "fast"} : (f32) -> f32
  %b = "kernel.math"(%y_float) {function = "tan", accuracy = "fast"} : (f32) -> f32
  %sum = arith.addf %a, %b : f32
  "kernel.store"(%sum) {image = 0} : (f32) -> ()
  return
}

// -----

// Cheap work, and functions of floats or of two samples, stay.
// RUN: --passes tabulate | FileCheck --implicit-check-not=buffer
// CHECK: @cheap
"kernel.image"() {id = 0, role = ["output", 0], format = "f32", width = 64, height = 64} : () -> ()
"kernel.image"() {id = 1, role = ["input", 0, 0], format = "u8", width = 64, height = 64} : () -> ()
"kernel.image"() {id = 2, role = ["input", 1, 0], format = "u8", width = 64, height = 64} : () -> ()
"kernel.image"() {id = 3, role = ["input", 2, 0], format = "f32", width = 64, height = 64} : () -> ()
"kernel.image"() {id = 4, role = ["output", 1], format = "u8", width = 64, height = 64} : () -> ()
func.func @cheap() attributes {schedule = ["frame", 64, 64]} {
  %x = "kernel.tap"() {image = 1, dx = 0, dy = 0, edge = "clamp"} : () -> i32
  %limit = arith.constant 200 : i32
  %limited = arith.minsi %x, %limit : i32
  "kernel.store"(%limited) {image = 4} : (i32) -> ()
  return
}
func.func @of_float() attributes {schedule = ["frame", 64, 64]} {
  %x = "kernel.tap"() {image = 3, dx = 0, dy = 0, edge = "clamp"} : () -> f32
  %curve = "kernel.math"(%x) {function = "tan", accuracy = "fast"} : (f32) -> f32
  "kernel.store"(%curve) {image = 0} : (f32) -> ()
  return
}
func.func @of_two() attributes {schedule = ["frame", 64, 64]} {
  %x = "kernel.tap"() {image = 1, dx = 0, dy = 0, edge = "clamp"} : () -> i32
  %y = "kernel.tap"() {image = 2, dx = 0, dy = 0, edge = "clamp"} : () -> i32
  %x_float = arith.sitofp %x : i32 to f32
  %y_float = arith.sitofp %y : i32 to f32
  %angle = "kernel.math"(%x_float, %y_float) {function = "atan2", accuracy = "fast"} : (f32, f32) -> f32
  "kernel.store"(%angle) {image = 0} : (f32) -> ()
  return
}

// -----

// A quotient that is computed anyway does not pay for a table of what follows from it.
// RUN: --passes tabulate --target avx512-vbmi | FileCheck --implicit-check-not=buffer
// CHECK: @weights
"kernel.image"() {id = 0, role = ["output", 0], format = "f32", width = 64, height = 64} : () -> ()
"kernel.image"() {id = 1, role = ["input", 0, 0], format = "u8", width = 64, height = 64} : () -> ()
"kernel.image"() {id = 2, role = ["input", 1, 0], format = "f32", width = 64, height = 64} : () -> ()
func.func @weights() attributes {schedule = ["frame", 64, 64]} {
  %mask = "kernel.tap"() {image = 1, dx = 0, dy = 0, edge = "clamp"} : () -> i32
  %y = "kernel.tap"() {image = 2, dx = 0, dy = 0, edge = "clamp"} : () -> f32
  %float = arith.sitofp %mask : i32 to f32
  %peak = arith.constant 255.0 : f32
  %one = arith.constant 1.0 : f32
  %weight = arith.divf %float, %peak : f32
  %rest = arith.subf %weight, %one : f32
  %a = arith.mulf %y, %weight : f32
  %b = arith.mulf %y, %rest : f32
  %mix = arith.subf %a, %b : f32
  "kernel.store"(%mix) {image = 0} : (f32) -> ()
  return
}

// -----

// The target's costs decide: a root is dearer than permutes of two registers, and cheaper than a gather.
// RUN: --passes tabulate --target avx512-vbmi | FileCheck --check-prefix=PERMUTES
// PERMUTES: schedule = ["once", 256, 1]
// RUN: --passes tabulate --target sse4 | FileCheck --check-prefix=GATHER --implicit-check-not=buffer
// GATHER: math.sqrt
"kernel.image"() {id = 0, role = ["output", 0], format = "f32", width = 64, height = 64} : () -> ()
"kernel.image"() {id = 1, role = ["input", 0, 0], format = "u8", width = 64, height = 64} : () -> ()
func.func @root() attributes {schedule = ["frame", 64, 64]} {
  %x = "kernel.tap"() {image = 1, dx = 0, dy = 0, edge = "clamp"} : () -> i32
  %float = arith.sitofp %x : i32 to f32
  %root = math.sqrt %float : f32
  "kernel.store"(%root) {image = 0} : (f32) -> ()
  return
}
