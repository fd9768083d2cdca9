// Loads in two rows around one place are one patch. Its coordinates come from a picture, so it tries no run.
// RUN: --passes vectorize-plan
// CHECK: by = "patch", number = 0 : i64, offsets = {{\[}}[-1, 0], [0, 0], [-1, 1]], prefetch = true, run = false
// CHECK-NEXT: by = "reuse", gather = 0 : i64, sample = 2
// CHECK-NEXT: by = "reuse", gather = 0 : i64, sample = 0
"kernel.image"() {id = 0, role = ["output", 0], format = "f32", width = 64, height = 64} : () -> ()
"kernel.image"() {id = 1, role = ["input", 0, 0], format = "f32", width = 64, height = 64} : () -> ()
"kernel.image"() {id = 2, role = ["input", 1, 0], format = "u8", width = 64, height = 64} : () -> ()
func.func @near() attributes {schedule = ["frame", 64, 64]} {
  %x = "kernel.tap"() {image = 2, dx = 0, dy = 0, edge = "clamp"} : () -> i32
  %y = "kernel.tap"() {image = 2, dx = 1, dy = 0, edge = "clamp"} : () -> i32
  %step = arith.constant 1 : i32
  %left = arith.subi %x, %step : i32
  %below = arith.addi %y, %step : i32
  %a = "kernel.load"(%x, %y) {image = 1, edge = "clamp"} : (i32, i32) -> f32
  %b = "kernel.load"(%left, %below) {image = 1, edge = "clamp"} : (i32, i32) -> f32
  %c = "kernel.load"(%left, %y) {image = 1, edge = "clamp"} : (i32, i32) -> f32
  %ab = arith.addf %a, %b : f32
  %abc = arith.addf %ab, %c : f32
  "kernel.store"(%abc) {image = 0} : (f32) -> ()
  return
}

// -----

// These lie too far apart.
// RUN: --passes vectorize-plan
// CHECK-COUNT-3: by = "gather"
"kernel.image"() {id = 0, role = ["output", 0], format = "f32", width = 64, height = 64} : () -> ()
"kernel.image"() {id = 1, role = ["input", 0, 0], format = "f32", width = 64, height = 64} : () -> ()
"kernel.image"() {id = 2, role = ["input", 1, 0], format = "u8", width = 64, height = 64} : () -> ()
func.func @far() attributes {schedule = ["frame", 64, 64]} {
  %x = "kernel.tap"() {image = 2, dx = 0, dy = 0, edge = "clamp"} : () -> i32
  %y = "kernel.tap"() {image = 2, dx = 1, dy = 0, edge = "clamp"} : () -> i32
  %step = arith.constant 4 : i32
  %left = arith.subi %x, %step : i32
  %below = arith.addi %y, %step : i32
  %a = "kernel.load"(%x, %y) {image = 1, edge = "clamp"} : (i32, i32) -> f32
  %b = "kernel.load"(%left, %below) {image = 1, edge = "clamp"} : (i32, i32) -> f32
  %c = "kernel.load"(%left, %y) {image = 1, edge = "clamp"} : (i32, i32) -> f32
  %ab = arith.addf %a, %b : f32
  %abc = arith.addf %ab, %c : f32
  "kernel.store"(%abc) {image = 0} : (f32) -> ()
  return
}

// -----

// Coordinates that come from the geometry try a run, unless the target has tiles.
// RUN: --passes vectorize-plan --target avx2
// CHECK: by = "patch", {{.*}} run = true
// RUN: --passes vectorize-plan --target avx512 | FileCheck --check-prefix=TILES
// TILES-COUNT-2: by = "gather", {{.*}} tile = true
"kernel.image"() {id = 0, role = ["output", 0], format = "f32", width = 64, height = 64} : () -> ()
"kernel.image"() {id = 1, role = ["input", 0, 0], format = "f32", width = 64, height = 64} : () -> ()
func.func @shear() attributes {schedule = ["frame", 64, 64]} {
  %column = "kernel.column"() : () -> i32
  %row = "kernel.row"() : () -> i32
  %one = arith.constant 1 : i32
  %four = arith.constant 4 : i32
  %drop = arith.shrui %column, %four : i32
  %y = arith.addi %row, %drop : i32
  %below = arith.addi %y, %one : i32
  %upper = "kernel.load"(%column, %y) {image = 1, edge = "clamp"} : (i32, i32) -> f32
  %lower = "kernel.load"(%column, %below) {image = 1, edge = "clamp"} : (i32, i32) -> f32
  %sum = arith.addf %upper, %lower : f32
  "kernel.store"(%sum) {image = 0} : (f32) -> ()
  return
}
