// A load that goes down a column is read from a strip, where its rows have a pattern like any other's columns.
// RUN: --passes vectorize-plan
// CHECK-LABEL: @quarter_turn
// CHECK: by = "strip", check = "nothing", pattern = array<i64: 0, -1, -2, -3,

// A strip that served only one row would cost more than the gathers.
// CHECK-LABEL: @leaps
// CHECK: by = "gather"

// A column that comes from a picture may do the same.
// CHECK-LABEL: @unforeseen
// CHECK: by = "scalar"
// CHECK: by = "gather"

// A target with no shuffles has no strips.
// RUN: --passes vectorize-plan --target portable | FileCheck --check-prefix=PORTABLE --implicit-check-not=strip
// PORTABLE: by = "gather"
"kernel.image"() {id = 0, role = ["output", 0], format = "u8", width = 256, height = 256} : () -> ()
"kernel.image"() {id = 1, role = ["input", 0, 0], format = "u8", width = 256, height = 256} : () -> ()
func.func @quarter_turn() attributes {schedule = ["frame", 256, 256]} {
  %column = "kernel.column"() : () -> i32
  %row = "kernel.row"() : () -> i32
  %last = arith.constant 255 : i32
  %y = arith.subi %last, %column : i32
  %sample = "kernel.load"(%row, %y) {image = 1, edge = "clamp"} : (i32, i32) -> i8
  "kernel.store"(%sample) {image = 0} : (i8) -> ()
  return
}
func.func @leaps() attributes {schedule = ["frame", 256, 256]} {
  %column = "kernel.column"() : () -> i32
  %row = "kernel.row"() : () -> i32
  %step = arith.constant 67 : i32
  %last = arith.constant 255 : i32
  %far = arith.muli %row, %step : i32
  %x = arith.andi %far, %last : i32
  %sample = "kernel.load"(%x, %column) {image = 1, edge = "clamp"} : (i32, i32) -> i8
  "kernel.store"(%sample) {image = 0} : (i8) -> ()
  return
}
func.func @unforeseen() attributes {schedule = ["frame", 256, 256]} {
  %column = "kernel.column"() : () -> i32
  %row = "kernel.row"() : () -> i32
  %x = "kernel.load"(%row, %row) {image = 1, edge = "clamp"} : (i32, i32) -> i32
  %sample = "kernel.load"(%x, %column) {image = 1, edge = "clamp"} : (i32, i32) -> i8
  "kernel.store"(%sample) {image = 0} : (i8) -> ()
  return
}
