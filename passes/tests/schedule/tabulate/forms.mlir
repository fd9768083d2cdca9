// Functions that need no table. The logarithm passes 5 between 148 and 149.
// RUN: --passes tabulate | FileCheck --implicit-check-not=buffer --implicit-check-not=f32
"kernel.image"() {id = 0, role = ["output", 0], format = "u8", width = 64, height = 64} : () -> ()
"kernel.image"() {id = 1, role = ["input", 0, 0], format = "u8", width = 64, height = 64} : () -> ()

// CHECK-LABEL: @threshold(
// CHECK: [[FIRST:%.*]] = arith.constant 149 : i32
// CHECK: arith.cmpi sge, {{.*}}, [[FIRST]]
func.func @threshold() attributes {schedule = ["frame", 64, 64]} {
  %x = "kernel.tap"() {dx = 0, dy = 0, edge = "clamp", image = 1} : () -> i32
  %float = arith.sitofp %x : i32 to f32
  %curve = "kernel.math"(%float) {function = "log", accuracy = "fast"} : (f32) -> f32
  %level = arith.constant 5.0 : f32
  %is_above = arith.cmpf ogt, %curve, %level : f32
  %white = arith.constant 255 : i32
  %black = arith.constant 0 : i32
  %rounded = arith.select %is_above, %white, %black : i32
  "kernel.store"(%rounded) {image = 0} : (i32) -> ()
  return
}

// CHECK-LABEL: @line(
// CHECK: arith.muli
// CHECK: arith.shrui
func.func @line() attributes {schedule = ["frame", 64, 64]} {
  %x = "kernel.tap"() {dx = 0, dy = 0, edge = "clamp", image = 1} : () -> i32
  %float = arith.sitofp %x : i32 to f32
  %curve = "kernel.math"(%float) {function = "log", accuracy = "fast"} : (f32) -> f32
  %back = "kernel.math"(%curve) {function = "exp", accuracy = "fast"} : (f32) -> f32
  %gain = arith.constant 0.6 : f32
  %scaled = arith.mulf %back, %gain : f32
  %rounded = "kernel.quantize"(%scaled) {bits = 8} : (f32) -> i32
  "kernel.store"(%rounded) {image = 0} : (i32) -> ()
  return
}

// -----

// A threshold that the frame decides cannot be tried beforehand.
// RUN: --passes tabulate
// CHECK: schedule = ["frame", 256, 1]
"kernel.image"() {id = 0, role = ["output", 0], format = "u8", width = 64, height = 64} : () -> ()
"kernel.image"() {id = 1, role = ["input", 0, 0], format = "u8", width = 64, height = 64} : () -> ()
func.func @by_property() attributes {schedule = ["frame", 64, 64]} {
  %x = "kernel.tap"() {dx = 0, dy = 0, edge = "clamp", image = 1} : () -> i32
  %float = arith.sitofp %x : i32 to f32
  %curve = "kernel.math"(%float) {function = "log", accuracy = "fast"} : (f32) -> f32
  %level = "kernel.property"() {clip = 0, name = "Level"} : () -> f32
  %is_above = arith.cmpf ogt, %curve, %level : f32
  %white = arith.constant 255 : i32
  %black = arith.constant 0 : i32
  %rounded = arith.select %is_above, %white, %black : i32
  "kernel.store"(%rounded) {image = 0} : (i32) -> ()
  return
}
