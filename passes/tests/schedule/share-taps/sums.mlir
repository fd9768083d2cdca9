// A box 3 wide and 5 tall. Its columns are summed once, into 16-bit samples.
// RUN: --passes share-taps
// CHECK: format = "u16", height = 1 {{.*}} id = [[LINE:2]] {{.*}} role = ["buffer"]
// CHECK: func.func {{.*}} ["row", 64, 64]
// CHECK-COUNT-5: "kernel.tap"() {dx = 0
// CHECK-NOT: kernel.tap
// CHECK: "kernel.store"{{.*}} {image = [[LINE]]
// CHECK: func.func {{.*}} ["frame", 64, 64]
// CHECK-COUNT-3: "kernel.tap"() {{.*}} dy = 0 {{.*}} image = [[LINE]]
// CHECK-NOT: kernel.tap
"kernel.image"() {id = 0, role = ["output", 0], format = "u16", width = 64, height = 64} : () -> ()
"kernel.image"() {id = 1, role = ["input", 0, 0], format = "u8", width = 64, height = 64} : () -> ()
func.func @box() attributes {schedule = ["frame", 64, 64]} {
  %nnw = "kernel.tap"() {image = 1, dx = -1, dy = -2, edge = "clamp"} : () -> i32
  %nn = "kernel.tap"() {image = 1, dx = 0, dy = -2, edge = "clamp"} : () -> i32
  %nne = "kernel.tap"() {image = 1, dx = 1, dy = -2, edge = "clamp"} : () -> i32
  %nw = "kernel.tap"() {image = 1, dx = -1, dy = -1, edge = "clamp"} : () -> i32
  %n = "kernel.tap"() {image = 1, dx = 0, dy = -1, edge = "clamp"} : () -> i32
  %ne = "kernel.tap"() {image = 1, dx = 1, dy = -1, edge = "clamp"} : () -> i32
  %w = "kernel.tap"() {image = 1, dx = -1, dy = 0, edge = "clamp"} : () -> i32
  %c = "kernel.tap"() {image = 1, dx = 0, dy = 0, edge = "clamp"} : () -> i32
  %e = "kernel.tap"() {image = 1, dx = 1, dy = 0, edge = "clamp"} : () -> i32
  %sw = "kernel.tap"() {image = 1, dx = -1, dy = 1, edge = "clamp"} : () -> i32
  %s = "kernel.tap"() {image = 1, dx = 0, dy = 1, edge = "clamp"} : () -> i32
  %se = "kernel.tap"() {image = 1, dx = 1, dy = 1, edge = "clamp"} : () -> i32
  %ssw = "kernel.tap"() {image = 1, dx = -1, dy = 2, edge = "clamp"} : () -> i32
  %ss = "kernel.tap"() {image = 1, dx = 0, dy = 2, edge = "clamp"} : () -> i32
  %sse = "kernel.tap"() {image = 1, dx = 1, dy = 2, edge = "clamp"} : () -> i32
  %0 = arith.addi %nnw, %nn : i32
  %1 = arith.addi %0, %nne : i32
  %2 = arith.addi %1, %nw : i32
  %3 = arith.addi %2, %n : i32
  %4 = arith.addi %3, %ne : i32
  %5 = arith.addi %4, %w : i32
  %6 = arith.addi %5, %c : i32
  %7 = arith.addi %6, %e : i32
  %8 = arith.addi %7, %sw : i32
  %9 = arith.addi %8, %s : i32
  %10 = arith.addi %9, %se : i32
  %11 = arith.addi %10, %ssw : i32
  %12 = arith.addi %11, %ss : i32
  %13 = arith.addi %12, %sse : i32
  "kernel.store"(%13) {image = 0} : (i32) -> ()
  return
}

// -----

// A sum of floats keeps its order.
// RUN: --passes share-taps | FileCheck --implicit-check-not=buffer
// CHECK-COUNT-14: arith.addf
"kernel.image"() {id = 0, role = ["output", 0], format = "f32", width = 64, height = 64} : () -> ()
"kernel.image"() {id = 1, role = ["input", 0, 0], format = "f32", width = 64, height = 64} : () -> ()
func.func @box() attributes {schedule = ["frame", 64, 64]} {
  %nnw = "kernel.tap"() {image = 1, dx = -1, dy = -2, edge = "clamp"} : () -> f32
  %nn = "kernel.tap"() {image = 1, dx = 0, dy = -2, edge = "clamp"} : () -> f32
  %nne = "kernel.tap"() {image = 1, dx = 1, dy = -2, edge = "clamp"} : () -> f32
  %nw = "kernel.tap"() {image = 1, dx = -1, dy = -1, edge = "clamp"} : () -> f32
  %n = "kernel.tap"() {image = 1, dx = 0, dy = -1, edge = "clamp"} : () -> f32
  %ne = "kernel.tap"() {image = 1, dx = 1, dy = -1, edge = "clamp"} : () -> f32
  %w = "kernel.tap"() {image = 1, dx = -1, dy = 0, edge = "clamp"} : () -> f32
  %c = "kernel.tap"() {image = 1, dx = 0, dy = 0, edge = "clamp"} : () -> f32
  %e = "kernel.tap"() {image = 1, dx = 1, dy = 0, edge = "clamp"} : () -> f32
  %sw = "kernel.tap"() {image = 1, dx = -1, dy = 1, edge = "clamp"} : () -> f32
  %s = "kernel.tap"() {image = 1, dx = 0, dy = 1, edge = "clamp"} : () -> f32
  %se = "kernel.tap"() {image = 1, dx = 1, dy = 1, edge = "clamp"} : () -> f32
  %ssw = "kernel.tap"() {image = 1, dx = -1, dy = 2, edge = "clamp"} : () -> f32
  %ss = "kernel.tap"() {image = 1, dx = 0, dy = 2, edge = "clamp"} : () -> f32
  %sse = "kernel.tap"() {image = 1, dx = 1, dy = 2, edge = "clamp"} : () -> f32
  %0 = arith.addf %nnw, %nn : f32
  %1 = arith.addf %0, %nne : f32
  %2 = arith.addf %1, %nw : f32
  %3 = arith.addf %2, %n : f32
  %4 = arith.addf %3, %ne : f32
  %5 = arith.addf %4, %w : f32
  %6 = arith.addf %5, %c : f32
  %7 = arith.addf %6, %e : f32
  %8 = arith.addf %7, %sw : f32
  %9 = arith.addf %8, %s : f32
  %10 = arith.addf %9, %se : f32
  %11 = arith.addf %10, %ssw : f32
  %12 = arith.addf %11, %ss : f32
  %13 = arith.addf %12, %sse : f32
  "kernel.store"(%13) {image = 0} : (f32) -> ()
  return
}

// -----

// A small sum is cheaper as it is.
// RUN: --passes share-taps | FileCheck --implicit-check-not=buffer
// CHECK-COUNT-3: arith.addi
"kernel.image"() {id = 0, role = ["output", 0], format = "u16", width = 64, height = 64} : () -> ()
"kernel.image"() {id = 1, role = ["input", 0, 0], format = "u8", width = 64, height = 64} : () -> ()
func.func @corners() attributes {schedule = ["frame", 64, 64]} {
  %nw = "kernel.tap"() {image = 1, dx = -1, dy = -1, edge = "clamp"} : () -> i32
  %ne = "kernel.tap"() {image = 1, dx = 1, dy = -1, edge = "clamp"} : () -> i32
  %sw = "kernel.tap"() {image = 1, dx = -1, dy = 1, edge = "clamp"} : () -> i32
  %se = "kernel.tap"() {image = 1, dx = 1, dy = 1, edge = "clamp"} : () -> i32
  %0 = arith.addi %nw, %ne : i32
  %1 = arith.addi %0, %sw : i32
  %2 = arith.addi %1, %se : i32
  "kernel.store"(%2) {image = 0} : (i32) -> ()
  return
}
