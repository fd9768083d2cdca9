// The narrowest type fills a register.
// RUN: --passes vectorize-plan --target avx512 | FileCheck -DLANES=64
// RUN: --passes vectorize-plan --target avx2 | FileCheck -DLANES=32
// RUN: --passes vectorize-plan --target sse4 | FileCheck -DLANES=16

// Where lanes have one width, it is that of a float.
// RUN: --passes vectorize-plan --target portable | FileCheck -DLANES=4
// CHECK: lanes = [[LANES]] :
"kernel.image"() {id = 0, role = ["output", 0], format = "u8", width = 64, height = 64} : () -> ()
"kernel.image"() {id = 1, role = ["input", 0, 0], format = "u8", width = 64, height = 64} : () -> ()
func.func @bytes() attributes {schedule = ["frame", 64, 64]} {
  %x = "kernel.tap"() {image = 1, dx = 0, dy = 0, edge = "clamp"} : () -> i8
  %y = "kernel.tap"() {image = 1, dx = 1, dy = 0, edge = "clamp"} : () -> i8
  %max = arith.maxui %x, %y : i8
  "kernel.store"(%max) {image = 0} : (i8) -> ()
  return
}

// -----

// No vector is wider than the plane.
// RUN: --passes vectorize-plan
// CHECK: interior = {{\[}}[0, 4], [3, 7]], lanes = 4 :
"kernel.image"() {id = 0, role = ["output", 0], format = "f32", width = 7, height = 3} : () -> ()
"kernel.image"() {id = 1, role = ["input", 0, 0], format = "f32", width = 7, height = 3} : () -> ()
func.func @copy() attributes {schedule = ["frame", 7, 3]} {
  %x = "kernel.tap"() {image = 1, dx = 0, dy = 0, edge = "clamp"} : () -> f32
  "kernel.store"(%x) {image = 0} : (f32) -> ()
  return
}

// -----

// A long chain of results is interleaved with others.
// RUN: --passes vectorize-plan --target avx2
// CHECK: lanes = 32 :
"kernel.image"() {id = 0, role = ["output", 0], format = "f32", width = 64, height = 64} : () -> ()
"kernel.image"() {id = 1, role = ["input", 0, 0], format = "f32", width = 64, height = 64} : () -> ()
func.func @chain() attributes {schedule = ["frame", 64, 64]} {
  %0 = "kernel.tap"() {image = 1, dx = 0, dy = 0, edge = "clamp"} : () -> f32
  %1 = arith.mulf %0, %0 : f32
  %2 = arith.mulf %1, %1 : f32
  %3 = arith.mulf %2, %2 : f32
  %4 = arith.mulf %3, %3 : f32
  %5 = arith.mulf %4, %4 : f32
  %6 = arith.mulf %5, %5 : f32
  %7 = arith.mulf %6, %6 : f32
  %8 = arith.mulf %7, %7 : f32
  %9 = arith.mulf %8, %8 : f32
  %10 = arith.mulf %9, %9 : f32
  "kernel.store"(%10) {image = 0} : (f32) -> ()
  return
}

// -----

// What only moves a large plane does so by half a line of the cache, even where a register holds a whole one.
// RUN: --passes vectorize-plan --target avx512
// CHECK: lanes = 32 :
"kernel.image"() {id = 0, role = ["output", 0], format = "u8", width = 1920, height = 1080} : () -> ()
"kernel.image"() {id = 1, role = ["input", 0, 0], format = "u8", width = 1920, height = 1080} : () -> ()
func.func @copy() attributes {schedule = ["frame", 1920, 1080]} {
  %x = "kernel.tap"() {image = 1, dx = 0, dy = 0, edge = "clamp"} : () -> i8
  "kernel.store"(%x) {image = 0} : (i8) -> ()
  return
}

// -----

// A gather outweighs the ops around it, and still the lanes fill the register that is stored.
// RUN: --passes vectorize-plan --target avx2
// CHECK: lanes = 16 :
"kernel.image"() {id = 0, role = ["output", 0], format = "u16", width = 64, height = 64} : () -> ()
"kernel.image"() {id = 1, role = ["input", 0, 0], format = "u16", width = 64, height = 64} : () -> ()
"kernel.image"() {id = 2, role = ["input", 1, 0], format = "f32", width = 65536, height = 1} : () -> ()
func.func @curve() attributes {schedule = ["frame", 64, 64]} {
  %x = "kernel.tap"() {image = 1, dx = 0, dy = 0, edge = "clamp"} : () -> i32
  %zero = arith.constant 0 : i32
  %entry = "kernel.load"(%x, %zero) {image = 2, edge = "clamp"} : (i32, i32) -> f32
  %float = arith.sitofp %x : i32 to f32
  %sum = arith.addf %entry, %float : f32
  %whole = "kernel.quantize"(%sum) {bits = 16} : (f32) -> i32
  %sample = "kernel.pack"(%whole) : (i32) -> i16
  "kernel.store"(%sample) {image = 0} : (i16) -> ()
  return
}

// -----

// A dynamic array has no lanes.
// RUN: --passes vectorize-plan
// CHECK: lanes = 1 :
"kernel.image"() {id = 0, role = ["output", 0], format = "f32", width = 64, height = 64} : () -> ()
func.func @dynamic() attributes {schedule = ["frame", 64, 64]} {
  %size = "kernel.column"() : () -> i32
  %has_room = "kernel.resize"(%size) {array = "a"} : (i32) -> i1
  return
}
