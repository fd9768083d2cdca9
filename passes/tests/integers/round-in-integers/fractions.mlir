// Fractions that are rounded without floats.
// RUN: --passes round-in-integers

"kernel.image"() {id = 0, role = ["output", 0], format = "u16", width = 64, height = 16} : () -> ()
"kernel.image"() {id = 1, role = ["input", 0, 0], format = "u16", width = 64, height = 16} : () -> ()
"kernel.image"() {id = 2, role = ["output", 1], format = "u8", width = 64, height = 16} : () -> ()
"kernel.image"() {id = 3, role = ["input", 1, 0], format = "u8", width = 64, height = 16} : () -> ()

// The mean of two samples needs no wider lanes.
// CHECK-LABEL: @mean(
// CHECK-NOT: kernel.quantize
// CHECK: kernel.average
// CHECK-NOT: kernel.quantize
func.func @mean() attributes {schedule = ["frame", 64, 16]} {
  %x = "kernel.tap"() {dx = 0, dy = 0, edge = "clamp", image = 1} : () -> i32
  %y = "kernel.tap"() {dx = 1, dy = 0, edge = "clamp", image = 1} : () -> i32
  %sum = arith.addi %x, %y : i32
  %sum_f = arith.sitofp %sum : i32 to f32
  %f0_5 = arith.constant 0.5 : f32
  %product = arith.mulf %sum_f, %f0_5 : f32
  %rounded = "kernel.quantize"(%product) {bits = 16} : (f32) -> i32
  "kernel.store"(%rounded) {image = 0} : (i32) -> ()
  return
}

// Halves go to even.
// CHECK-LABEL: @quarters(
// CHECK-NOT: kernel.quantize
// CHECK: arith.shrsi
// CHECK: arith.andi
// CHECK: arith.shrsi
// CHECK-NOT: kernel.quantize
func.func @quarters() attributes {schedule = ["frame", 64, 16]} {
  %x = "kernel.tap"() {dx = 0, dy = 0, edge = "clamp", image = 3} : () -> i32
  %c5 = arith.constant 5 : i32
  %product = arith.muli %x, %c5 : i32
  %y = "kernel.tap"() {dx = 1, dy = 0, edge = "clamp", image = 3} : () -> i32
  %sum = arith.addi %product, %y : i32
  %f0_25 = arith.constant 0.25 : f32
  %sum_f = arith.sitofp %sum : i32 to f32
  %product2 = arith.mulf %sum_f, %f0_25 : f32
  %rounded = "kernel.quantize"(%product2) {bits = 8} : (f32) -> i32
  "kernel.store"(%rounded) {image = 2} : (i32) -> ()
  return
}

// In 32-bit lanes the floats cost less.
// CHECK-LABEL: @wide_quarters(
// CHECK: kernel.quantize
func.func @wide_quarters() attributes {schedule = ["frame", 64, 16]} {
  %x = "kernel.tap"() {dx = 0, dy = 0, edge = "clamp", image = 1} : () -> i32
  %c5 = arith.constant 5 : i32
  %product = arith.muli %x, %c5 : i32
  %y = "kernel.tap"() {dx = 1, dy = 0, edge = "clamp", image = 1} : () -> i32
  %sum = arith.addi %product, %y : i32
  %sum_f = arith.sitofp %sum : i32 to f32
  %f0_25 = arith.constant 0.25 : f32
  %product2 = arith.mulf %sum_f, %f0_25 : f32
  %rounded = "kernel.quantize"(%product2) {bits = 16} : (f32) -> i32
  "kernel.store"(%rounded) {image = 0} : (i32) -> ()
  return
}

// An odd divisor leaves no halves.
// CHECK-LABEL: @odd_divisor(
// CHECK-NOT: kernel.quantize
// CHECK: arith.muli
// CHECK: arith.shrui
// CHECK-NOT: kernel.quantize
func.func @odd_divisor() attributes {schedule = ["frame", 64, 16]} {
  %x = "kernel.tap"() {dx = 0, dy = 0, edge = "clamp", image = 3} : () -> i32
  %y = "kernel.tap"() {dx = 1, dy = 0, edge = "clamp", image = 3} : () -> i32
  %sum = arith.addi %x, %y : i32
  %z = "kernel.tap"() {dx = 2, dy = 0, edge = "clamp", image = 3} : () -> i32
  %sum2 = arith.addi %sum, %z : i32
  %sum2_f = arith.sitofp %sum2 : i32 to f32
  %f3 = arith.constant 3.0 : f32
  %quotient = arith.divf %sum2_f, %f3 : f32
  %rounded = "kernel.quantize"(%quotient) {bits = 8} : (f32) -> i32
  "kernel.store"(%rounded) {image = 2} : (i32) -> ()
  return
}

// An even one does. One line rounds them up and another down, and the even result is taken.
// CHECK-LABEL: @even_divisor(
// CHECK-COUNT-2: arith.shrui
// CHECK: arith.maxsi
// CHECK-NOT: kernel.quantize
func.func @even_divisor() attributes {schedule = ["frame", 64, 16]} {
  %x = "kernel.tap"() {dx = 0, dy = 0, edge = "clamp", image = 3} : () -> i32
  %y = "kernel.tap"() {dx = 1, dy = 0, edge = "clamp", image = 3} : () -> i32
  %sum = arith.addi %x, %y : i32
  %z = "kernel.tap"() {dx = 2, dy = 0, edge = "clamp", image = 3} : () -> i32
  %sum2 = arith.addi %sum, %z : i32
  %sum2_f = arith.sitofp %sum2 : i32 to f32
  %f6 = arith.constant 6.0 : f32
  %quotient = arith.divf %sum2_f, %f6 : f32
  %rounded = "kernel.quantize"(%quotient) {bits = 8} : (f32) -> i32
  "kernel.store"(%rounded) {image = 2} : (i32) -> ()
  return
}

// An inexact factor, which is tried on every sample.
// CHECK-LABEL: @line(
// CHECK-NOT: kernel.quantize
// CHECK: arith.shrui
// CHECK-NOT: kernel.quantize
func.func @line() attributes {schedule = ["frame", 64, 16]} {
  %x = "kernel.tap"() {dx = 0, dy = 0, edge = "clamp", image = 3} : () -> i32
  %x_f = arith.sitofp %x : i32 to f32
  %f0_859 = arith.constant 0.859 : f32
  %product = arith.mulf %x_f, %f0_859 : f32
  %f16 = arith.constant 16.0 : f32
  %sum = arith.addf %product, %f16 : f32
  %rounded = "kernel.quantize"(%sum) {bits = 8} : (f32) -> i32
  "kernel.store"(%rounded) {image = 2} : (i32) -> ()
  return
}

// A weighted mean of 8-bit samples has 16 bits.
// CHECK-LABEL: @weighted_mean(
// CHECK-NOT: kernel.quantize
// CHECK: arith.shrui
// CHECK-NOT: kernel.quantize
func.func @weighted_mean() attributes {schedule = ["frame", 64, 16]} {
  %x = "kernel.tap"() {dx = 0, dy = 0, edge = "clamp", image = 3} : () -> i32
  %y = "kernel.tap"() {dx = 2, dy = 0, edge = "clamp", image = 3} : () -> i32
  %f255 = arith.constant 255.0 : f32
  %c255 = arith.constant 255 : i32
  %difference = arith.subi %c255, %y : i32
  %product = arith.muli %x, %difference : i32
  %z = "kernel.tap"() {dx = 1, dy = 0, edge = "clamp", image = 3} : () -> i32
  %product2 = arith.muli %z, %y : i32
  %sum = arith.addi %product, %product2 : i32
  %sum_f = arith.sitofp %sum : i32 to f32
  %quotient = arith.divf %sum_f, %f255 : f32
  %rounded = "kernel.quantize"(%quotient) {bits = 8} : (f32) -> i32
  "kernel.store"(%rounded) {image = 2} : (i32) -> ()
  return
}

// A parabola is no line.
// CHECK-LABEL: @parabola(
// CHECK: kernel.quantize
func.func @parabola() attributes {schedule = ["frame", 64, 16]} {
  %x = "kernel.tap"() {dx = 0, dy = 0, edge = "clamp", image = 3} : () -> i32
  %x_f = arith.sitofp %x : i32 to f32
  %f0_06 = arith.constant 0.06 : f32
  %product = arith.mulf %x_f, %f0_06 : f32
  %product2 = arith.mulf %product, %product : f32
  %rounded = "kernel.quantize"(%product2) {bits = 8} : (f32) -> i32
  "kernel.store"(%rounded) {image = 2} : (i32) -> ()
  return
}
