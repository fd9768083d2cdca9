// A column that follows from the pixel's own has a pattern. What must be checked depends on what is known of it.
// RUN: --passes vectorize-plan
// CHECK-LABEL: @flip
// CHECK: by = "shuffle", check = "nothing", pattern = array<i64: 0, -1, -2, -3,
// CHECK-LABEL: @scroll
// CHECK: by = "shuffle", check = "ends", pattern = array<i64: 0, 1, 2, 3,
// CHECK-LABEL: @moving_blocks
// CHECK: by = "shuffle", check = "lanes", pattern = array<i64: 0, 0, 0, 0, 4, 4,
// CHECK-LABEL: @wrap
// CHECK: by = "shuffle", check = "ends", pattern = array<i64: 0, 1, 2, 3,
// CHECK-LABEL: @uniform
// CHECK: "kernel.load"{{.*}} plan = {by = "scalar"}

// A target with no shuffles takes only a plain run.
// RUN: --passes vectorize-plan --target portable | FileCheck --check-prefix=PORTABLE
// PORTABLE-LABEL: @flip
// PORTABLE: by = "gather"
// PORTABLE-LABEL: @scroll
// PORTABLE: by = "shuffle"
"kernel.image"() {id = 0, role = ["output", 0], format = "f32", width = 64, height = 64} : () -> ()
"kernel.image"() {id = 1, role = ["input", 0, 0], format = "f32", width = 64, height = 64} : () -> ()
func.func @flip() attributes {schedule = ["frame", 64, 64]} {
  %column = "kernel.column"() : () -> i32
  %row = "kernel.row"() : () -> i32
  %last = arith.constant 63 : i32
  %x = arith.subi %last, %column : i32
  %sample = "kernel.load"(%x, %row) {image = 1, edge = "clamp"} : (i32, i32) -> f32
  "kernel.store"(%sample) {image = 0} : (f32) -> ()
  return
}
func.func @scroll() attributes {schedule = ["frame", 64, 64]} {
  %column = "kernel.column"() : () -> i32
  %row = "kernel.row"() : () -> i32
  %frame = "kernel.frame"() {limit = 1000} : () -> i32
  %x = arith.addi %column, %frame : i32
  %sample = "kernel.load"(%x, %row) {image = 1, edge = "clamp"} : (i32, i32) -> f32
  "kernel.store"(%sample) {image = 0} : (f32) -> ()
  return
}
func.func @moving_blocks() attributes {schedule = ["frame", 64, 64]} {
  %column = "kernel.column"() : () -> i32
  %row = "kernel.row"() : () -> i32
  %frame = "kernel.frame"() {limit = 1000} : () -> i32
  %mask = arith.constant -4 : i32
  %block = arith.andi %column, %mask : i32
  %x = arith.addi %block, %frame : i32
  %sample = "kernel.load"(%x, %row) {image = 1, edge = "clamp"} : (i32, i32) -> f32
  "kernel.store"(%sample) {image = 0} : (f32) -> ()
  return
}
func.func @wrap() attributes {schedule = ["frame", 64, 64]} {
  %column = "kernel.column"() : () -> i32
  %row = "kernel.row"() : () -> i32
  %frame = "kernel.frame"() {limit = 1000} : () -> i32
  %period = arith.constant 60 : i32
  %moved = arith.addi %column, %frame : i32
  %x = arith.remui %moved, %period : i32
  %sample = "kernel.load"(%x, %row) {image = 1, edge = "clamp"} : (i32, i32) -> f32
  "kernel.store"(%sample) {image = 0} : (f32) -> ()
  return
}
func.func @uniform() attributes {schedule = ["frame", 64, 64]} {
  %x = "kernel.frame"() {limit = 1000} : () -> i32
  %row = "kernel.row"() : () -> i32
  %sample = "kernel.load"(%x, %row) {image = 1, edge = "clamp"} : (i32, i32) -> f32
  "kernel.store"(%sample) {image = 0} : (f32) -> ()
  return
}

// -----

// Two neighbours take one gather, where the target can part them again.
// RUN: --passes vectorize-plan
// CHECK: plan = {by = "gather", neighbour = 1 : i64, number = 0 : i64,
// CHECK-NEXT: plan = {by = "reuse", gather = 0 : i64, sample = 1 : i64}
// RUN: --passes vectorize-plan --target sse4 | FileCheck --check-prefix=APART
// APART: plan = {by = "gather", number = 0
// APART-NEXT: plan = {by = "gather", number = 1

// Coordinates that come from a picture would fit a tile only by chance.
// RUN: --passes vectorize-plan --target avx512 | FileCheck --check-prefix=NO-TILE
// NO-TILE: tile = false
"kernel.image"() {id = 0, role = ["output", 0], format = "f32", width = 64, height = 64} : () -> ()
"kernel.image"() {id = 1, role = ["input", 0, 0], format = "f32", width = 64, height = 64} : () -> ()
"kernel.image"() {id = 2, role = ["input", 1, 0], format = "u8", width = 64, height = 64} : () -> ()
func.func @interpolate() attributes {schedule = ["frame", 64, 64]} {
  %x = "kernel.tap"() {image = 2, dx = 0, dy = 0, edge = "clamp"} : () -> i32
  %y = "kernel.tap"() {image = 2, dx = 1, dy = 0, edge = "clamp"} : () -> i32
  %one = arith.constant 1 : i32
  %next = arith.addi %x, %one : i32
  %left = "kernel.load"(%x, %y) {image = 1, edge = "clamp"} : (i32, i32) -> f32
  %right = "kernel.load"(%next, %y) {image = 1, edge = "clamp"} : (i32, i32) -> f32
  %sum = arith.addf %left, %right : f32
  "kernel.store"(%sum) {image = 0} : (f32) -> ()
  return
}

// -----

// Those that come from the geometry try one, if a permute reaches across it. A slanted path is prefetched.
// RUN: --passes vectorize-plan --target avx512 | FileCheck -DTILE=true
// RUN: --passes vectorize-plan --target avx2 | FileCheck -DTILE=false
// CHECK: by = "gather", number = 0 : i64, prefetch = true, tile = [[TILE]]
"kernel.image"() {id = 0, role = ["output", 0], format = "f32", width = 64, height = 64} : () -> ()
"kernel.image"() {id = 1, role = ["input", 0, 0], format = "f32", width = 64, height = 64} : () -> ()
func.func @shear() attributes {schedule = ["frame", 64, 64]} {
  %column = "kernel.column"() : () -> i32
  %row = "kernel.row"() : () -> i32
  %four = arith.constant 4 : i32
  %drop = arith.shrui %column, %four : i32
  %y = arith.addi %row, %drop : i32
  %sample = "kernel.load"(%column, %y) {image = 1, edge = "clamp"} : (i32, i32) -> f32
  "kernel.store"(%sample) {image = 0} : (f32) -> ()
  return
}

// -----

// A small table is permuted, on a target that has permutes.
// RUN: --passes vectorize-plan --target avx2
// CHECK: plan = {by = "permute", lane_bits = 8 : i64}
// RUN: --passes vectorize-plan --target sse4 | FileCheck --check-prefix=GATHER
// GATHER: by = "gather"
"kernel.image"() {id = 0, role = ["output", 0], format = "u8", width = 64, height = 64} : () -> ()
"kernel.image"() {id = 1, role = ["input", 0, 0], format = "u8", width = 64, height = 64} : () -> ()
"kernel.image"() {id = 2, role = ["buffer"], format = "u8", width = 256, height = 1} : () -> ()
func.func @fill() attributes {schedule = ["once", 256, 1]} {
  %column = "kernel.column"() : () -> i32
  %entry = arith.trunci %column : i32 to i8
  "kernel.store"(%entry) {image = 2} : (i8) -> ()
  return
}
func.func @look_up() attributes {schedule = ["frame", 64, 64]} {
  %x = "kernel.tap"() {image = 1, dx = 0, dy = 0, edge = "clamp"} : () -> i32
  %zero = arith.constant 0 : i32
  %entry = "kernel.load"(%x, %zero) {image = 2, edge = "clamp"} : (i32, i32) -> i8
  "kernel.store"(%entry) {image = 0} : (i8) -> ()
  return
}

// -----

// A large one is gathered.
// RUN: --passes vectorize-plan --target avx512-vbmi
// CHECK: by = "gather"
"kernel.image"() {id = 0, role = ["output", 0], format = "u8", width = 64, height = 64} : () -> ()
"kernel.image"() {id = 1, role = ["input", 0, 0], format = "u16", width = 64, height = 64} : () -> ()
"kernel.image"() {id = 2, role = ["buffer"], format = "u8", width = 65536, height = 1} : () -> ()
func.func @fill() attributes {schedule = ["once", 65536, 1]} {
  %column = "kernel.column"() : () -> i32
  %entry = arith.trunci %column : i32 to i8
  "kernel.store"(%entry) {image = 2} : (i8) -> ()
  return
}
func.func @look_up() attributes {schedule = ["frame", 64, 64]} {
  %x = "kernel.tap"() {image = 1, dx = 0, dy = 0, edge = "clamp"} : () -> i32
  %zero = arith.constant 0 : i32
  %entry = "kernel.load"(%x, %zero) {image = 2, edge = "clamp"} : (i32, i32) -> i8
  "kernel.store"(%entry) {image = 0} : (i8) -> ()
  return
}
