// The lanes that each op is given.
// RUN: --passes narrow

"kernel.image"() {id = 0, role = ["output", 0], format = "u8", width = 64, height = 16} : () -> ()
"kernel.image"() {id = 1, role = ["input", 0, 0], format = "u8", width = 64, height = 16} : () -> ()
"kernel.image"() {id = 2, role = ["output", 1], format = "u10", width = 64, height = 16} : () -> ()
"kernel.image"() {id = 3, role = ["input", 1, 0], format = "u10", width = 64, height = 16} : () -> ()

// Extremes stay in the lanes of the samples.
// CHECK-LABEL: @bytes(
// CHECK-NOT: i32
// CHECK: arith.maxui {{.*}} : i8
// CHECK-NOT: i32
func.func @bytes() attributes {schedule = ["frame", 64, 16]} {
  %x = "kernel.tap"() {dx = 0, dy = 0, edge = "clamp", image = 1} : () -> i32
  %y = "kernel.tap"() {dx = 1, dy = 0, edge = "clamp", image = 1} : () -> i32
  %max = arith.maxsi %x, %y : i32
  "kernel.store"(%max) {image = 0} : (i32) -> ()
  return
}

// Samples of 10 bits can be compared with a sign.
// CHECK-LABEL: @ten_bits(
// CHECK: arith.maxsi {{.*}} : i16
func.func @ten_bits() attributes {schedule = ["frame", 64, 16]} {
  %x = "kernel.tap"() {dx = 0, dy = 0, edge = "clamp", image = 3} : () -> i32
  %y = "kernel.tap"() {dx = 1, dy = 0, edge = "clamp", image = 3} : () -> i32
  %max = arith.maxsi %x, %y : i32
  "kernel.store"(%max) {image = 2} : (i32) -> ()
  return
}

// A sum is widened as far as it needs, and packed again.
// CHECK-LABEL: @widened_sum(
// CHECK-NOT: i32
// CHECK: arith.subi {{.*}} : i16
// CHECK: "kernel.pack"{{.*}} (i16) -> i8
func.func @widened_sum() attributes {schedule = ["frame", 64, 16]} {
  %x = "kernel.tap"() {dx = 0, dy = 0, edge = "clamp", image = 1} : () -> i32
  %y = "kernel.tap"() {dx = 1, dy = 0, edge = "clamp", image = 1} : () -> i32
  %c3 = arith.constant 3 : i32
  %product = arith.muli %x, %c3 : i32
  %c5 = arith.constant 5 : i32
  %product2 = arith.muli %y, %c5 : i32
  %difference = arith.subi %product, %product2 : i32
  %c0 = arith.constant 0 : i32
  %max = arith.maxsi %difference, %c0 : i32
  %c255 = arith.constant 255 : i32
  %min = arith.minsi %max, %c255 : i32
  "kernel.store"(%min) {image = 0} : (i32) -> ()
  return
}

// Only the low bits of this sum are used.
// CHECK-LABEL: @low_bits(
// CHECK-NOT: i16
// CHECK: arith.addi {{.*}} : i8
func.func @low_bits() attributes {schedule = ["frame", 64, 16]} {
  %x = "kernel.tap"() {dx = 0, dy = 0, edge = "clamp", image = 1} : () -> i32
  %y = "kernel.tap"() {dx = 1, dy = 0, edge = "clamp", image = 1} : () -> i32
  %sum = arith.addi %x, %y : i32
  %c255 = arith.constant 255 : i32
  %bits = arith.andi %sum, %c255 : i32
  "kernel.store"(%bits) {image = 0} : (i32) -> ()
  return
}

// The upper half of a product needs no wider lanes.
// CHECK-LABEL: @upper_half(
// CHECK-NOT: i32
// CHECK: "kernel.mul_high_unsigned"{{.*}} -> i16
func.func @upper_half() attributes {schedule = ["frame", 64, 16]} {
  %x = "kernel.tap"() {dx = 0, dy = 0, edge = "clamp", image = 1} : () -> i32
  %y = "kernel.tap"() {dx = 1, dy = 0, edge = "clamp", image = 1} : () -> i32
  %z = "kernel.tap"() {dx = 2, dy = 0, edge = "clamp", image = 1} : () -> i32
  %sum = arith.addi %x, %y : i32
  %sum2 = arith.addi %sum, %z : i32
  %c1 = arith.constant 1 : i32
  %sum3 = arith.addi %sum2, %c1 : i32
  %c43691 = arith.constant 43691 : i32
  %product = arith.muli %sum3, %c43691 : i32
  %c17 = arith.constant 17 : i32
  %shrui = arith.shrui %product, %c17 : i32
  "kernel.store"(%shrui) {image = 0} : (i32) -> ()
  return
}

// Coordinates stay as they are.
// CHECK-LABEL: @coordinates(
// CHECK: arith.addi {{.*}} : i32
// CHECK: "kernel.load"{{.*}} -> i8
func.func @coordinates() attributes {schedule = ["frame", 64, 16]} {
  %column = "kernel.column"() : () -> i32
  %frame = "kernel.frame"() {limit = 131072} : () -> i32
  %sum = arith.addi %column, %frame : i32
  %row = "kernel.row"() : () -> i32
  %sample = "kernel.load"(%sum, %row) {edge = "clamp", image = 1} : (i32, i32) -> i32
  "kernel.store"(%sample) {image = 0} : (i32) -> ()
  return
}
