// Each row is added apart, and its middle last.
// RUN: --passes regroup-sums
// CHECK: %[[NW:.*]] = "kernel.tap"() {dx = -1 : i64, dy = -1
// CHECK: %[[N:.*]] = "kernel.tap"() {dx = 0 : i64, dy = -1
// CHECK: %[[NE:.*]] = "kernel.tap"() {dx = 1 : i64, dy = -1
// CHECK: %[[W:.*]] = "kernel.tap"() {dx = -1 : i64, dy = 0
// CHECK: %[[E:.*]] = "kernel.tap"() {dx = 1 : i64, dy = 0
// CHECK: %[[CORNERS:.*]] = arith.addi %[[NW]], %[[NE]]
// CHECK: %[[ABOVE:.*]] = arith.addi %[[CORNERS]], %[[N]]
// CHECK: %[[BESIDE:.*]] = arith.addi %[[W]], %[[E]]
// CHECK: arith.addi %[[ABOVE]], %[[BESIDE]]
"kernel.image"() {id = 0, role = ["output", 0], format = "u16", width = 64, height = 64} : () -> ()
"kernel.image"() {id = 1, role = ["input", 0, 0], format = "u8", width = 64, height = 64} : () -> ()
func.func @two_rows() attributes {schedule = ["frame", 64, 64]} {
  %nw = "kernel.tap"() {image = 1, dx = -1, dy = -1, edge = "clamp"} : () -> i32
  %n = "kernel.tap"() {image = 1, dx = 0, dy = -1, edge = "clamp"} : () -> i32
  %ne = "kernel.tap"() {image = 1, dx = 1, dy = -1, edge = "clamp"} : () -> i32
  %w = "kernel.tap"() {image = 1, dx = -1, dy = 0, edge = "clamp"} : () -> i32
  %e = "kernel.tap"() {image = 1, dx = 1, dy = 0, edge = "clamp"} : () -> i32
  %0 = arith.addi %nw, %n : i32
  %1 = arith.addi %0, %ne : i32
  %2 = arith.addi %1, %w : i32
  %3 = arith.addi %2, %e : i32
  "kernel.store"(%3) {image = 0} : (i32) -> ()
  return
}
