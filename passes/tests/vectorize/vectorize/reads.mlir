// A reversed row is a load and a shuffle.
// RUN: --passes vectorize-plan,vectorize | FileCheck --implicit-check-not=plane.gather
// CHECK: vector.shuffle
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

// -----

// A uniform offset is a load, and a gather only where it crosses the edge.
// RUN: --passes vectorize-plan,vectorize
// CHECK: scf.if {{.*}} -> (vector
// CHECK: "plane.load"{{.*}} -> vector
// CHECK: else
// CHECK: "plane.gather"
"kernel.image"() {id = 0, role = ["output", 0], format = "f32", width = 64, height = 64} : () -> ()
"kernel.image"() {id = 1, role = ["input", 0, 0], format = "f32", width = 64, height = 64} : () -> ()
func.func @scroll() attributes {schedule = ["frame", 64, 64]} {
  %column = "kernel.column"() : () -> i32
  %row = "kernel.row"() : () -> i32
  %frame = "kernel.frame"() {limit = 1000} : () -> i32
  %x = arith.addi %column, %frame : i32
  %sample = "kernel.load"(%x, %row) {image = 1, edge = "clamp"} : (i32, i32) -> f32
  "kernel.store"(%sample) {image = 0} : (f32) -> ()
  return
}

// -----

// Two neighbours come in one word of 64 bits.
// RUN: --passes vectorize-plan,vectorize | FileCheck --implicit-check-not=plane.gather
// CHECK: "plane.gather"{{.*}} -> vector<{{[0-9]+}}xi64>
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

// A tile is a permute for each of its three rows, and a gather if a lane strays from it.
// RUN: --passes vectorize-plan,vectorize --target avx512 | FileCheck --implicit-check-not=plane.permute
// CHECK: %[[STRAYS:.*]] = "plane.any"
// CHECK-NEXT: scf.if %[[STRAYS]]
// CHECK: "plane.gather"
// CHECK: else
// CHECK-COUNT-3: "plane.permute"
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

// A table of 256 bytes is two permutes of 128, in pieces as long as the target takes them.
// RUN: --passes vectorize-plan,vectorize --target avx512-vbmi | FileCheck -DPIECE=64 --implicit-check-not=plane.permute
// RUN: --passes vectorize-plan,vectorize --target avx2 | FileCheck -DPIECE=16 --implicit-check-not=plane.permute
// CHECK-COUNT-2: "plane.permute"({{.*}}) {modulus = 128 : i64} : ({{.*}}, vector<[[PIECE]]xi8>)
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
