// Terms of one weight share a product.
// RUN: --passes regroup-sums

"kernel.image"() {id = 0, role = ["output", 0], format = "u16", width = 64, height = 16} : () -> ()
"kernel.image"() {id = 1, role = ["input", 0, 0], format = "u16", width = 64, height = 16} : () -> ()

// Signs do not matter.
// CHECK-LABEL: @one_weight(
// CHECK-NOT: arith.muli
// CHECK: arith.subi
// CHECK: arith.addi
// CHECK: arith.muli
// CHECK-NOT: arith.muli
func.func @one_weight() attributes {schedule = ["frame", 64, 16]} {
  %x = "kernel.tap"() {dx = 0, dy = 0, edge = "clamp", image = 1} : () -> i32
  %c6 = arith.constant 6 : i32
  %product = arith.muli %x, %c6 : i32
  %y = "kernel.tap"() {dx = 1, dy = 0, edge = "clamp", image = 1} : () -> i32
  %c_6 = arith.constant -6 : i32
  %product2 = arith.muli %y, %c_6 : i32
  %sum = arith.addi %product, %product2 : i32
  %z = "kernel.tap"() {dx = 0, dy = 5, edge = "clamp", image = 1} : () -> i32
  %product3 = arith.muli %z, %c6 : i32
  %sum2 = arith.addi %sum, %product3 : i32
  %abs = math.absi %sum2 : i32
  %c65535 = arith.constant 65535 : i32
  %min = arith.minsi %abs, %c65535 : i32
  "kernel.store"(%min) {image = 0} : (i32) -> ()
  return
}

// Equal terms merge.
// CHECK-LABEL: @equal_terms(
// CHECK-NOT: arith.{{addi|subi}}
// CHECK: kernel.store
func.func @equal_terms() attributes {schedule = ["frame", 64, 16]} {
  %x = "kernel.tap"() {dx = 1, dy = 0, edge = "clamp", image = 1} : () -> i32
  "kernel.store"(%x) {image = 0} : (i32) -> ()
  return
}

// Coordinates keep their shape.
// CHECK-LABEL: @coordinates(
// CHECK-COUNT-2: arith.muli
// CHECK: kernel.load
func.func @coordinates() attributes {schedule = ["frame", 64, 16]} {
  %column = "kernel.column"() : () -> i32
  %c3 = arith.constant 3 : i32
  %product = arith.muli %column, %c3 : i32
  %frame = "kernel.frame"() {limit = 131072} : () -> i32
  %product2 = arith.muli %frame, %c3 : i32
  %sum = arith.addi %product, %product2 : i32
  %row = "kernel.row"() : () -> i32
  %sample = "kernel.load"(%sum, %row) {edge = "clamp", image = 1} : (i32, i32) -> i32
  "kernel.store"(%sample) {image = 0} : (i32) -> ()
  return
}
