// Floats that a bound on their error keeps away from every half.
// RUN: --passes round-in-integers

"kernel.image"() {id = 0, role = ["output", 0], format = "u8", width = 64, height = 64} : () -> ()
"kernel.image"() {id = 1, role = ["input", 0, 0], format = "u8", width = 64, height = 64} : () -> ()

// The sum is a whole number of 255ths. Only its corners show that it has 16 bits.
// CHECK-LABEL: @blend(
// CHECK-NOT: f32
// CHECK: arith.andi
// CHECK: arith.shrui
// CHECK-NOT: f32
func.func @blend() attributes {schedule = ["frame", 64, 64]} {
  %x = "kernel.tap"() {dx = 0, dy = 0, edge = "clamp", image = 1} : () -> i32
  %y = "kernel.tap"() {dx = 1, dy = 0, edge = "clamp", image = 1} : () -> i32
  %z = "kernel.tap"() {dx = 2, dy = 0, edge = "clamp", image = 1} : () -> i32
  %difference = arith.subi %y, %x : i32
  %product = arith.muli %difference, %z : i32
  %product_f = arith.sitofp %product : i32 to f32
  %peak = arith.constant 255.0 : f32
  %step = arith.divf %product_f, %peak : f32
  %x_f = arith.sitofp %x : i32 to f32
  %sum = arith.addf %x_f, %step : f32
  %rounded = "kernel.quantize"(%sum) {bits = 8} : (f32) -> i32
  "kernel.store"(%rounded) {image = 0} : (i32) -> ()
  return
}

// These weights are fifths, but for an error that is too small to count.
// CHECK-LABEL: @fifths(
// CHECK-NOT: f32
// CHECK: return
func.func @fifths() attributes {schedule = ["frame", 64, 64]} {
  %x = "kernel.tap"() {dx = 0, dy = 0, edge = "clamp", image = 1} : () -> i32
  %y = "kernel.tap"() {dx = 1, dy = 0, edge = "clamp", image = 1} : () -> i32
  %x_f = arith.sitofp %x : i32 to f32
  %y_f = arith.sitofp %y : i32 to f32
  %a = arith.constant 0.2 : f32
  %b = arith.constant 0.8 : f32
  %left = arith.mulf %x_f, %a : f32
  %right = arith.mulf %y_f, %b : f32
  %sum = arith.addf %left, %right : f32
  %rounded = "kernel.quantize"(%sum) {bits = 8} : (f32) -> i32
  "kernel.store"(%rounded) {image = 0} : (i32) -> ()
  return
}

// Tenths can be halves, and then the errors of float32 decide.
// CHECK-LABEL: @tenths(
// CHECK: kernel.quantize
func.func @tenths() attributes {schedule = ["frame", 64, 64]} {
  %x = "kernel.tap"() {dx = 0, dy = 0, edge = "clamp", image = 1} : () -> i32
  %y = "kernel.tap"() {dx = 1, dy = 0, edge = "clamp", image = 1} : () -> i32
  %x_f = arith.sitofp %x : i32 to f32
  %y_f = arith.sitofp %y : i32 to f32
  %a = arith.constant 0.3 : f32
  %b = arith.constant 0.7 : f32
  %left = arith.mulf %x_f, %a : f32
  %right = arith.mulf %y_f, %b : f32
  %sum = arith.addf %left, %right : f32
  %rounded = "kernel.quantize"(%sum) {bits = 8} : (f32) -> i32
  "kernel.store"(%rounded) {image = 0} : (i32) -> ()
  return
}

// Fifths can be whole, so rounding them down is as doubtful.
// CHECK-LABEL: @truncated_fifths(
// CHECK: arith.fptosi
func.func @truncated_fifths() attributes {schedule = ["frame", 64, 64]} {
  %x = "kernel.tap"() {dx = 0, dy = 0, edge = "clamp", image = 1} : () -> i32
  %y = "kernel.tap"() {dx = 1, dy = 0, edge = "clamp", image = 1} : () -> i32
  %x_f = arith.sitofp %x : i32 to f32
  %y_f = arith.sitofp %y : i32 to f32
  %a = arith.constant 0.2 : f32
  %b = arith.constant 0.8 : f32
  %left = arith.mulf %x_f, %a : f32
  %right = arith.mulf %y_f, %b : f32
  %sum = arith.addf %left, %right : f32
  %rounded = arith.fptosi %sum : f32 to i32
  "kernel.store"(%rounded) {image = 0} : (i32) -> ()
  return
}

// A large term leaves float32 too few digits for the fifths.
// CHECK-LABEL: @large_error(
// CHECK: kernel.quantize
func.func @large_error() attributes {schedule = ["frame", 64, 64]} {
  %x = "kernel.tap"() {dx = 0, dy = 0, edge = "clamp", image = 1} : () -> i32
  %y = "kernel.tap"() {dx = 1, dy = 0, edge = "clamp", image = 1} : () -> i32
  %x_f = arith.sitofp %x : i32 to f32
  %y_f = arith.sitofp %y : i32 to f32
  %a = arith.constant 0.2 : f32
  %b = arith.constant 0.8 : f32
  %left = arith.mulf %x_f, %a : f32
  %right = arith.mulf %y_f, %b : f32
  %sum = arith.addf %left, %right : f32
  %large = arith.constant 4000000.0 : f32
  %up = arith.addf %sum, %large : f32
  %down = arith.subf %up, %large : f32
  %rounded = "kernel.quantize"(%down) {bits = 8} : (f32) -> i32
  "kernel.store"(%rounded) {image = 0} : (i32) -> ()
  return
}
