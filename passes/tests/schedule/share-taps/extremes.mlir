// The maximum of each column of a window is found once.
// RUN: --passes share-taps
// CHECK: format = "u8", height = 1 {{.*}} role = ["buffer"]
// CHECK: func.func {{.*}} ["row"
// CHECK-COUNT-4: arith.maxsi
// CHECK-NOT: arith.maxsi
// CHECK: func.func {{.*}} ["frame"
// CHECK-COUNT-2: arith.maxsi
// CHECK-NOT: arith.maxsi
"kernel.image"() {id = 0, role = ["output", 0], format = "u8", width = 64, height = 64} : () -> ()
"kernel.image"() {id = 1, role = ["input", 0, 0], format = "u8", width = 64, height = 64} : () -> ()
func.func @dilate() attributes {schedule = ["frame", 64, 64]} {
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
  %0 = arith.maxsi %nnw, %nn : i32
  %1 = arith.maxsi %0, %nne : i32
  %2 = arith.maxsi %1, %nw : i32
  %3 = arith.maxsi %2, %n : i32
  %4 = arith.maxsi %3, %ne : i32
  %5 = arith.maxsi %4, %w : i32
  %6 = arith.maxsi %5, %c : i32
  %7 = arith.maxsi %6, %e : i32
  %8 = arith.maxsi %7, %sw : i32
  %9 = arith.maxsi %8, %s : i32
  %10 = arith.maxsi %9, %se : i32
  %11 = arith.maxsi %10, %ssw : i32
  %12 = arith.maxsi %11, %ss : i32
  %13 = arith.maxsi %12, %sse : i32
  "kernel.store"(%13) {image = 0} : (i32) -> ()
  return
}

// -----

// Floats keep the order written, in a branch that only a NaN, a -0 or an infinity takes.
// RUN: --passes share-taps
// CHECK: func.func {{.*}} ["row"
// CHECK: arith.cmpf uno
// CHECK: func.func {{.*}} ["frame"
// CHECK-COUNT-5: kernel.tap
// CHECK-NOT: kernel.tap
// CHECK: scf.if
// CHECK-COUNT-24: kernel.max
"kernel.image"() {id = 0, role = ["output", 0], format = "f32", width = 64, height = 64} : () -> ()
"kernel.image"() {id = 1, role = ["input", 0, 0], format = "f32", width = 64, height = 64} : () -> ()
func.func @dilate() attributes {schedule = ["frame", 64, 64]} {
  %nnww = "kernel.tap"() {image = 1, dx = -2, dy = -2, edge = "clamp"} : () -> f32
  %nnw = "kernel.tap"() {image = 1, dx = -1, dy = -2, edge = "clamp"} : () -> f32
  %nn = "kernel.tap"() {image = 1, dx = 0, dy = -2, edge = "clamp"} : () -> f32
  %nne = "kernel.tap"() {image = 1, dx = 1, dy = -2, edge = "clamp"} : () -> f32
  %nnee = "kernel.tap"() {image = 1, dx = 2, dy = -2, edge = "clamp"} : () -> f32
  %nww = "kernel.tap"() {image = 1, dx = -2, dy = -1, edge = "clamp"} : () -> f32
  %nw = "kernel.tap"() {image = 1, dx = -1, dy = -1, edge = "clamp"} : () -> f32
  %n = "kernel.tap"() {image = 1, dx = 0, dy = -1, edge = "clamp"} : () -> f32
  %ne = "kernel.tap"() {image = 1, dx = 1, dy = -1, edge = "clamp"} : () -> f32
  %nee = "kernel.tap"() {image = 1, dx = 2, dy = -1, edge = "clamp"} : () -> f32
  %ww = "kernel.tap"() {image = 1, dx = -2, dy = 0, edge = "clamp"} : () -> f32
  %w = "kernel.tap"() {image = 1, dx = -1, dy = 0, edge = "clamp"} : () -> f32
  %c = "kernel.tap"() {image = 1, dx = 0, dy = 0, edge = "clamp"} : () -> f32
  %e = "kernel.tap"() {image = 1, dx = 1, dy = 0, edge = "clamp"} : () -> f32
  %ee = "kernel.tap"() {image = 1, dx = 2, dy = 0, edge = "clamp"} : () -> f32
  %sww = "kernel.tap"() {image = 1, dx = -2, dy = 1, edge = "clamp"} : () -> f32
  %sw = "kernel.tap"() {image = 1, dx = -1, dy = 1, edge = "clamp"} : () -> f32
  %s = "kernel.tap"() {image = 1, dx = 0, dy = 1, edge = "clamp"} : () -> f32
  %se = "kernel.tap"() {image = 1, dx = 1, dy = 1, edge = "clamp"} : () -> f32
  %see = "kernel.tap"() {image = 1, dx = 2, dy = 1, edge = "clamp"} : () -> f32
  %ssww = "kernel.tap"() {image = 1, dx = -2, dy = 2, edge = "clamp"} : () -> f32
  %ssw = "kernel.tap"() {image = 1, dx = -1, dy = 2, edge = "clamp"} : () -> f32
  %ss = "kernel.tap"() {image = 1, dx = 0, dy = 2, edge = "clamp"} : () -> f32
  %sse = "kernel.tap"() {image = 1, dx = 1, dy = 2, edge = "clamp"} : () -> f32
  %ssee = "kernel.tap"() {image = 1, dx = 2, dy = 2, edge = "clamp"} : () -> f32
  %0 = "kernel.max"(%nnww, %nnw) : (f32, f32) -> f32
  %1 = "kernel.max"(%0, %nn) : (f32, f32) -> f32
  %2 = "kernel.max"(%1, %nne) : (f32, f32) -> f32
  %3 = "kernel.max"(%2, %nnee) : (f32, f32) -> f32
  %4 = "kernel.max"(%3, %nww) : (f32, f32) -> f32
  %5 = "kernel.max"(%4, %nw) : (f32, f32) -> f32
  %6 = "kernel.max"(%5, %n) : (f32, f32) -> f32
  %7 = "kernel.max"(%6, %ne) : (f32, f32) -> f32
  %8 = "kernel.max"(%7, %nee) : (f32, f32) -> f32
  %9 = "kernel.max"(%8, %ww) : (f32, f32) -> f32
  %10 = "kernel.max"(%9, %w) : (f32, f32) -> f32
  %11 = "kernel.max"(%10, %c) : (f32, f32) -> f32
  %12 = "kernel.max"(%11, %e) : (f32, f32) -> f32
  %13 = "kernel.max"(%12, %ee) : (f32, f32) -> f32
  %14 = "kernel.max"(%13, %sww) : (f32, f32) -> f32
  %15 = "kernel.max"(%14, %sw) : (f32, f32) -> f32
  %16 = "kernel.max"(%15, %s) : (f32, f32) -> f32
  %17 = "kernel.max"(%16, %se) : (f32, f32) -> f32
  %18 = "kernel.max"(%17, %see) : (f32, f32) -> f32
  %19 = "kernel.max"(%18, %ssww) : (f32, f32) -> f32
  %20 = "kernel.max"(%19, %ssw) : (f32, f32) -> f32
  %21 = "kernel.max"(%20, %ss) : (f32, f32) -> f32
  %22 = "kernel.max"(%21, %sse) : (f32, f32) -> f32
  %23 = "kernel.max"(%22, %ssee) : (f32, f32) -> f32
  "kernel.store"(%23) {image = 0} : (f32) -> ()
  return
}
