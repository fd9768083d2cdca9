// The median of 25: nine exchanges sort a column, and 84 gates merge five of them.
// RUN: --passes share-taps
// CHECK-COUNT-5: role = ["buffer"]
// CHECK: func.func {{.*}} ["row"
// CHECK-COUNT-18: arith.m{{in|ax}}si
// CHECK-NOT: arith.m{{in|ax}}si
// CHECK: func.func {{.*}} ["frame"
// CHECK-COUNT-84: arith.m{{in|ax}}si
// CHECK-NOT: kernel.sort
"kernel.image"() {id = 0, role = ["output", 0], format = "u8", width = 64, height = 64} : () -> ()
"kernel.image"() {id = 1, role = ["input", 0, 0], format = "u8", width = 64, height = 64} : () -> ()
func.func @median() attributes {schedule = ["frame", 64, 64]} {
  %nnww = "kernel.tap"() {image = 1, dx = -2, dy = -2, edge = "clamp"} : () -> i32
  %nnw = "kernel.tap"() {image = 1, dx = -1, dy = -2, edge = "clamp"} : () -> i32
  %nn = "kernel.tap"() {image = 1, dx = 0, dy = -2, edge = "clamp"} : () -> i32
  %nne = "kernel.tap"() {image = 1, dx = 1, dy = -2, edge = "clamp"} : () -> i32
  %nnee = "kernel.tap"() {image = 1, dx = 2, dy = -2, edge = "clamp"} : () -> i32
  %nww = "kernel.tap"() {image = 1, dx = -2, dy = -1, edge = "clamp"} : () -> i32
  %nw = "kernel.tap"() {image = 1, dx = -1, dy = -1, edge = "clamp"} : () -> i32
  %n = "kernel.tap"() {image = 1, dx = 0, dy = -1, edge = "clamp"} : () -> i32
  %ne = "kernel.tap"() {image = 1, dx = 1, dy = -1, edge = "clamp"} : () -> i32
  %nee = "kernel.tap"() {image = 1, dx = 2, dy = -1, edge = "clamp"} : () -> i32
  %ww = "kernel.tap"() {image = 1, dx = -2, dy = 0, edge = "clamp"} : () -> i32
  %w = "kernel.tap"() {image = 1, dx = -1, dy = 0, edge = "clamp"} : () -> i32
  %c = "kernel.tap"() {image = 1, dx = 0, dy = 0, edge = "clamp"} : () -> i32
  %e = "kernel.tap"() {image = 1, dx = 1, dy = 0, edge = "clamp"} : () -> i32
  %ee = "kernel.tap"() {image = 1, dx = 2, dy = 0, edge = "clamp"} : () -> i32
  %sww = "kernel.tap"() {image = 1, dx = -2, dy = 1, edge = "clamp"} : () -> i32
  %sw = "kernel.tap"() {image = 1, dx = -1, dy = 1, edge = "clamp"} : () -> i32
  %s = "kernel.tap"() {image = 1, dx = 0, dy = 1, edge = "clamp"} : () -> i32
  %se = "kernel.tap"() {image = 1, dx = 1, dy = 1, edge = "clamp"} : () -> i32
  %see = "kernel.tap"() {image = 1, dx = 2, dy = 1, edge = "clamp"} : () -> i32
  %ssww = "kernel.tap"() {image = 1, dx = -2, dy = 2, edge = "clamp"} : () -> i32
  %ssw = "kernel.tap"() {image = 1, dx = -1, dy = 2, edge = "clamp"} : () -> i32
  %ss = "kernel.tap"() {image = 1, dx = 0, dy = 2, edge = "clamp"} : () -> i32
  %sse = "kernel.tap"() {image = 1, dx = 1, dy = 2, edge = "clamp"} : () -> i32
  %ssee = "kernel.tap"() {image = 1, dx = 2, dy = 2, edge = "clamp"} : () -> i32
  %ranks:25 = "kernel.sort"(%nnww, %nnw, %nn, %nne, %nnee, %nww, %nw, %n, %ne, %nee, %ww, %w, %c, %e, %ee, %sww, %sw, %s, %se, %see, %ssww, %ssw, %ss, %sse, %ssee)
    : (i32, i32, i32, i32, i32, i32, i32, i32, i32, i32, i32, i32, i32, i32, i32, i32, i32, i32, i32, i32, i32, i32, i32, i32, i32)
    -> (i32, i32, i32, i32, i32, i32, i32, i32, i32, i32, i32, i32, i32, i32, i32, i32, i32, i32, i32, i32, i32, i32, i32, i32, i32)
  "kernel.store"(%ranks#12) {image = 0} : (i32) -> ()
  return
}

// -----

// The median of 9 would save less than its buffers cost.
// RUN: --passes share-taps | FileCheck --implicit-check-not=buffer
// CHECK: kernel.sort
"kernel.image"() {id = 0, role = ["output", 0], format = "u8", width = 64, height = 64} : () -> ()
"kernel.image"() {id = 1, role = ["input", 0, 0], format = "u8", width = 64, height = 64} : () -> ()
func.func @median() attributes {schedule = ["frame", 64, 64]} {
  %nw = "kernel.tap"() {image = 1, dx = -1, dy = -1, edge = "clamp"} : () -> i32
  %n = "kernel.tap"() {image = 1, dx = 0, dy = -1, edge = "clamp"} : () -> i32
  %ne = "kernel.tap"() {image = 1, dx = 1, dy = -1, edge = "clamp"} : () -> i32
  %w = "kernel.tap"() {image = 1, dx = -1, dy = 0, edge = "clamp"} : () -> i32
  %c = "kernel.tap"() {image = 1, dx = 0, dy = 0, edge = "clamp"} : () -> i32
  %e = "kernel.tap"() {image = 1, dx = 1, dy = 0, edge = "clamp"} : () -> i32
  %sw = "kernel.tap"() {image = 1, dx = -1, dy = 1, edge = "clamp"} : () -> i32
  %s = "kernel.tap"() {image = 1, dx = 0, dy = 1, edge = "clamp"} : () -> i32
  %se = "kernel.tap"() {image = 1, dx = 1, dy = 1, edge = "clamp"} : () -> i32
  %ranks:9 = "kernel.sort"(%nw, %n, %ne, %w, %c, %e, %sw, %s, %se)
    : (i32, i32, i32, i32, i32, i32, i32, i32, i32)
    -> (i32, i32, i32, i32, i32, i32, i32, i32, i32)
  "kernel.store"(%ranks#4) {image = 0} : (i32) -> ()
  return
}
