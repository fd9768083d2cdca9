// What only one arm needs goes inside it, and what both need stays ahead.
// RUN: --passes skip-arms
// CHECK: arith.mulf
// CHECK-NOT: arith.divf
// CHECK: scf.if
// CHECK-NEXT: "kernel.tap"
// CHECK-NEXT: arith.divf
// CHECK: else
// CHECK-NEXT: scf.yield
"kernel.image"() {id = 0, role = ["output", 0], format = "f32", width = 64, height = 64} : () -> ()
"kernel.image"() {id = 1, role = ["input", 0, 0], format = "f32", width = 64, height = 64} : () -> ()
"kernel.image"() {id = 2, role = ["input", 1, 0], format = "f32", width = 64, height = 64} : () -> ()
func.func @costly() attributes {schedule = ["frame", 64, 64]} {
  %x = "kernel.tap"() {image = 1, dx = 0, dy = 0, edge = "clamp"} : () -> f32
  %y = "kernel.tap"() {image = 2, dx = 0, dy = 0, edge = "clamp"} : () -> f32
  %square = arith.mulf %x, %x : f32
  %quotient = arith.divf %square, %y : f32
  %root = math.sqrt %quotient : f32
  %fourth_root = math.sqrt %root : f32
  %half = arith.constant 0.5 : f32
  %is_bright = arith.cmpf ogt, %x, %half : f32
  %chosen = arith.select %is_bright, %fourth_root, %square : f32
  "kernel.store"(%chosen) {image = 0} : (f32) -> ()
  return
}

// -----

// A choice for the whole frame reads only the clip that it takes, however narrow its samples are.
// RUN: --passes skip-arms
// CHECK-NOT: "kernel.tap"
// CHECK: scf.if
// CHECK-NEXT: "kernel.tap"
// CHECK: else
// CHECK-NEXT: "kernel.tap"
"kernel.image"() {id = 0, role = ["output", 0], format = "u8", width = 64, height = 64} : () -> ()
"kernel.image"() {id = 1, role = ["input", 0, 0], format = "u8", width = 64, height = 64} : () -> ()
"kernel.image"() {id = 2, role = ["input", 1, 0], format = "u8", width = 64, height = 64} : () -> ()
func.func @by_frame() attributes {schedule = ["frame", 64, 64]} {
  %number = "kernel.frame"() {limit = 1000} : () -> i32
  %is_odd = arith.trunci %number : i32 to i1
  %x = "kernel.tap"() {image = 1, dx = 0, dy = 0, edge = "clamp"} : () -> i8
  %y = "kernel.tap"() {image = 2, dx = 0, dy = 0, edge = "clamp"} : () -> i8
  %chosen = arith.select %is_odd, %x, %y : i8
  "kernel.store"(%chosen) {image = 0} : (i8) -> ()
  return
}

// -----

// Cheap arms, a choice of rows, a guard against zero and a coordinate stay selects.
// RUN: --passes skip-arms | FileCheck --implicit-check-not=scf.if
// CHECK-COUNT-4: arith.select
"kernel.image"() {id = 0, role = ["output", 0], format = "f32", width = 64, height = 64} : () -> ()
"kernel.image"() {id = 1, role = ["input", 0, 0], format = "f32", width = 64, height = 64} : () -> ()
"kernel.image"() {id = 2, role = ["input", 1, 0], format = "f32", width = 64, height = 64} : () -> ()
func.func @cheap() attributes {schedule = ["frame", 64, 64]} {
  %x = "kernel.tap"() {image = 1, dx = 0, dy = 0, edge = "clamp"} : () -> f32
  %y = "kernel.tap"() {image = 2, dx = 0, dy = 0, edge = "clamp"} : () -> f32
  %is_more = arith.cmpf ogt, %x, %y : f32
  %sum = arith.addf %x, %y : f32
  %chosen = arith.select %is_more, %sum, %y : f32
  "kernel.store"(%chosen) {image = 0} : (f32) -> ()
  return
}
func.func @by_row() attributes {schedule = ["frame", 64, 64]} {
  %number = "kernel.row"() : () -> i32
  %is_odd = arith.trunci %number : i32 to i1
  %x = "kernel.tap"() {image = 1, dx = 0, dy = 0, edge = "clamp"} : () -> f32
  %y = "kernel.tap"() {image = 2, dx = 0, dy = 0, edge = "clamp"} : () -> f32
  %chosen = arith.select %is_odd, %x, %y : f32
  "kernel.store"(%chosen) {image = 0} : (f32) -> ()
  return
}
func.func @guard() attributes {schedule = ["frame", 64, 64]} {
  %x = "kernel.tap"() {image = 1, dx = 0, dy = 0, edge = "clamp"} : () -> f32
  %y = "kernel.tap"() {image = 2, dx = 0, dy = 0, edge = "clamp"} : () -> f32
  %quotient = arith.divf %x, %y : f32
  %root = math.sqrt %quotient : f32
  %fourth_root = math.sqrt %root : f32
  %zero = arith.constant 0.0 : f32
  %is_zero = arith.cmpf oeq, %y, %zero : f32
  %chosen = arith.select %is_zero, %zero, %fourth_root : f32
  "kernel.store"(%chosen) {image = 0} : (f32) -> ()
  return
}
func.func @coordinate() attributes {schedule = ["frame", 64, 64]} {
  %number = "kernel.frame"() {limit = 1000} : () -> i32
  %is_odd = arith.trunci %number : i32 to i1
  %column = "kernel.column"() : () -> i32
  %row = "kernel.row"() : () -> i32
  %last = arith.constant 63 : i32
  %flipped = arith.subi %last, %column : i32
  %x = arith.select %is_odd, %flipped, %column : i32
  %sample = "kernel.load"(%x, %row) {image = 1, edge = "clamp"} : (i32, i32) -> f32
  "kernel.store"(%sample) {image = 0} : (f32) -> ()
  return
}
