// What depends on the column alone is computed once.
// RUN: --passes hoist-columns
// CHECK: schedule = ["once", 64, 1]
// CHECK: "kernel.math"
// CHECK: schedule = ["frame", 64, 64]
// CHECK-NOT: "kernel.math"
"kernel.image"() {id = 0, role = ["output", 0], format = "f32", width = 64, height = 64} : () -> ()
"kernel.image"() {id = 1, role = ["input", 0, 0], format = "f32", width = 64, height = 64} : () -> ()
func.func @wave() attributes {schedule = ["frame", 64, 64]} {
  %phase = "kernel.column"() : () -> i32
  %float = arith.sitofp %phase : i32 to f32
  %wave = "kernel.math"(%float) {function = "sin", accuracy = "fast"} : (f32) -> f32
  %x = "kernel.tap"() {image = 1, dx = 0, dy = 0, edge = "clamp"} : () -> f32
  %product = arith.mulf %x, %wave : f32
  "kernel.store"(%product) {image = 0} : (f32) -> ()
  return
}

// -----

// With the frame number, it is computed once for each frame.
// RUN: --passes hoist-columns
// CHECK: schedule = ["frame", 64, 1]
// CHECK: "kernel.frame"
// CHECK: schedule = ["frame", 64, 64]
// CHECK-NOT: "kernel.math"
"kernel.image"() {id = 0, role = ["output", 0], format = "f32", width = 64, height = 64} : () -> ()
"kernel.image"() {id = 1, role = ["input", 0, 0], format = "f32", width = 64, height = 64} : () -> ()
func.func @moving_wave() attributes {schedule = ["frame", 64, 64]} {
  %column = "kernel.column"() : () -> i32
  %frame = "kernel.frame"() {limit = 1000} : () -> i32
  %phase = arith.addi %column, %frame : i32
  %float = arith.sitofp %phase : i32 to f32
  %wave = "kernel.math"(%float) {function = "sin", accuracy = "fast"} : (f32) -> f32
  %x = "kernel.tap"() {image = 1, dx = 0, dy = 0, edge = "clamp"} : () -> f32
  %product = arith.mulf %x, %wave : f32
  "kernel.store"(%product) {image = 0} : (f32) -> ()
  return
}

// -----

// What depends on the row too stays, and so does a coordinate that is cheaper than a gather.
// RUN: --passes hoist-columns | FileCheck --implicit-check-not=buffer
// CHECK: @of_both
// CHECK: @coordinate
"kernel.image"() {id = 0, role = ["output", 0], format = "f32", width = 64, height = 64} : () -> ()
"kernel.image"() {id = 1, role = ["input", 0, 0], format = "f32", width = 64, height = 64} : () -> ()
func.func @of_both() attributes {schedule = ["frame", 64, 64]} {
  %column = "kernel.column"() : () -> i32
  %row = "kernel.row"() : () -> i32
  %phase = arith.muli %column, %row : i32
  %float = arith.sitofp %phase : i32 to f32
  %wave = "kernel.math"(%float) {function = "sin", accuracy = "fast"} : (f32) -> f32
  %x = "kernel.tap"() {image = 1, dx = 0, dy = 0, edge = "clamp"} : () -> f32
  %product = arith.mulf %x, %wave : f32
  "kernel.store"(%product) {image = 0} : (f32) -> ()
  return
}
func.func @coordinate() attributes {schedule = ["frame", 64, 64]} {
  %column = "kernel.column"() : () -> i32
  %row = "kernel.row"() : () -> i32
  %seven = arith.constant 7 : i32
  %x = arith.remui %column, %seven : i32
  %sample = "kernel.load"(%x, %row) {image = 1, edge = "clamp"} : (i32, i32) -> f32
  "kernel.store"(%sample) {image = 0} : (f32) -> ()
  return
}
