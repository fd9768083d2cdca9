// Weighted means in the lanes of their samples.
// RUN: --passes round-in-integers

"kernel.image"() {id = 0, role = ["output", 0], format = "u8", width = 64, height = 64} : () -> ()
"kernel.image"() {id = 1, role = ["input", 0, 0], format = "u16", width = 64, height = 64} : () -> ()

// CHECK-LABEL: @quarters(
// CHECK-NOT: arith.muli
// CHECK-COUNT-2: kernel.average
// CHECK: kernel.sub_sat
// CHECK-NOT: kernel.quantize
func.func @quarters() attributes {schedule = ["frame", 64, 64]} {
  %x = "kernel.tap"() {dx = 0, dy = 0, edge = "clamp", image = 1} : () -> i32
  %y = "kernel.tap"() {dx = 1, dy = 0, edge = "clamp", image = 1} : () -> i32
  %weight = arith.constant 3 : i32
  %product = arith.muli %x, %weight : i32
  %sum = arith.addi %product, %y : i32
  %sum_f = arith.sitofp %sum : i32 to f32
  %unit = arith.constant 0.25 : f32
  %mean = arith.mulf %sum_f, %unit : f32
  %rounded = "kernel.quantize"(%mean) {bits = 8} : (f32) -> i32
  "kernel.store"(%rounded) {image = 0} : (i32) -> ()
  return
}

// The averages round up by themselves.
// CHECK-LABEL: @rounded_up(
// CHECK-COUNT-3: kernel.average
// CHECK-NOT: kernel.sub_sat
func.func @rounded_up() attributes {schedule = ["frame", 64, 64]} {
  %x = "kernel.tap"() {dx = 0, dy = 0, edge = "clamp", image = 1} : () -> i32
  %y = "kernel.tap"() {dx = 1, dy = 0, edge = "clamp", image = 1} : () -> i32
  %weight = arith.constant 7 : i32
  %product = arith.muli %x, %weight : i32
  %sum = arith.addi %product, %y : i32
  %seven = arith.constant 7 : i32
  %three = arith.constant 3 : i32
  %raised = arith.addi %sum, %seven : i32
  %rounded = arith.shrsi %raised, %three : i32
  "kernel.store"(%rounded) {image = 0} : (i32) -> ()
  return
}

// Five averages cost more than wider lanes.
// CHECK-LABEL: @thirty_seconds(
// CHECK-NOT: kernel.average
func.func @thirty_seconds() attributes {schedule = ["frame", 64, 64]} {
  %x = "kernel.tap"() {dx = 0, dy = 0, edge = "clamp", image = 1} : () -> i32
  %y = "kernel.tap"() {dx = 1, dy = 0, edge = "clamp", image = 1} : () -> i32
  %weight = arith.constant 31 : i32
  %product = arith.muli %x, %weight : i32
  %sum = arith.addi %product, %y : i32
  %sum_f = arith.sitofp %sum : i32 to f32
  %unit = arith.constant 0.03125 : f32
  %mean = arith.mulf %sum_f, %unit : f32
  %rounded = "kernel.quantize"(%mean) {bits = 8} : (f32) -> i32
  "kernel.store"(%rounded) {image = 0} : (i32) -> ()
  return
}

// These weights do not add up to 1.
// CHECK-LABEL: @no_mean(
// CHECK-NOT: kernel.average
func.func @no_mean() attributes {schedule = ["frame", 64, 64]} {
  %x = "kernel.tap"() {dx = 0, dy = 0, edge = "clamp", image = 1} : () -> i32
  %y = "kernel.tap"() {dx = 1, dy = 0, edge = "clamp", image = 1} : () -> i32
  %weight = arith.constant 5 : i32
  %product = arith.muli %x, %weight : i32
  %sum = arith.addi %product, %y : i32
  %sum_f = arith.sitofp %sum : i32 to f32
  %unit = arith.constant 0.25 : f32
  %mean = arith.mulf %sum_f, %unit : f32
  %rounded = "kernel.quantize"(%mean) {bits = 8} : (f32) -> i32
  "kernel.store"(%rounded) {image = 0} : (i32) -> ()
  return
}
