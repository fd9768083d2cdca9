// Extremes and sums of integers go along the row in registers. A sum of floats keeps its order, so it goes by columns,
// as does a total that not every pixel takes.
// RUN: --passes vectorize-plan --target avx2
// CHECK: name = "Bytes", plan = {by = "pairs"}
// CHECK: name = "Columns", plan = {by = "vector"}
// CHECK: name = "Least", plan = {by = "vector"}
// CHECK: name = "Floats", plan = {by = "columns"}
// CHECK: name = "Some", plan = {by = "columns"}
"kernel.image"() {id = 0, role = ["input", 0, 0], format = "u8", width = 640, height = 64} : () -> ()
"kernel.image"() {id = 1, role = ["input", 1, 0], format = "f32", width = 640, height = 64} : () -> ()
"kernel.accumulator"() {name = "Bytes", reduction = "sum"} : () -> ()
"kernel.accumulator"() {name = "Columns", reduction = "mean"} : () -> ()
"kernel.accumulator"() {name = "Least", reduction = "min"} : () -> ()
"kernel.accumulator"() {name = "Floats", reduction = "sum"} : () -> ()
"kernel.accumulator"() {name = "Some", reduction = "max"} : () -> ()
func.func @totals() attributes {schedule = ["frame", 640, 64]} {
  %byte = "kernel.tap"() {image = 0, dx = 0, dy = 0, edge = "clamp"} : () -> i8
  %float = "kernel.tap"() {image = 1, dx = 0, dy = 0, edge = "clamp"} : () -> f32
  %column = "kernel.column"() : () -> i32
  "kernel.reduce"(%byte) {name = "Bytes"} : (i8) -> ()
  "kernel.reduce"(%column) {name = "Columns"} : (i32) -> ()
  "kernel.reduce"(%float) {name = "Least"} : (f32) -> ()
  "kernel.reduce"(%float) {name = "Floats"} : (f32) -> ()
  %is_nan = arith.cmpf uno, %float, %float : f32
  scf.if %is_nan {
    "kernel.reduce"(%byte) {name = "Some"} : (i8) -> ()
  } else {
  }
  return
}
