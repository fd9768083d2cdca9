// With mirrored edges, 15 taps along a row are 5 taps of symmetric groups of 3. The centre's own rule is no matter.
// RUN: --passes share-taps
// CHECK: func.func {{.*}} ["row", 64, 64]
// CHECK-NEXT: "kernel.tap"() {dx = -1
// CHECK-NEXT: "kernel.tap"() {dx = 0
// CHECK-NEXT: "kernel.tap"() {dx = 1
// CHECK: func.func @run
// CHECK-NEXT: "kernel.tap"() {dx = -6 {{.*}} image = 2
// CHECK-COUNT-4: "kernel.tap"() {{.*}} image = 2
// CHECK-NOT: kernel.tap
"kernel.image"() {id = 0, role = ["output", 0], format = "u8", width = 64, height = 64} : () -> ()
"kernel.image"() {id = 1, role = ["input", 0, 0], format = "u8", width = 64, height = 64} : () -> ()
func.func @run() attributes {schedule = ["frame", 64, 64]} {
  %t0 = "kernel.tap"() {dx = -7, dy = 0, edge = "mirror", image = 1} : () -> i32
  %t1 = "kernel.tap"() {dx = -6, dy = 0, edge = "mirror", image = 1} : () -> i32
  %t2 = "kernel.tap"() {dx = -5, dy = 0, edge = "mirror", image = 1} : () -> i32
  %t3 = "kernel.tap"() {dx = -4, dy = 0, edge = "mirror", image = 1} : () -> i32
  %t4 = "kernel.tap"() {dx = -3, dy = 0, edge = "mirror", image = 1} : () -> i32
  %t5 = "kernel.tap"() {dx = -2, dy = 0, edge = "mirror", image = 1} : () -> i32
  %t6 = "kernel.tap"() {dx = -1, dy = 0, edge = "mirror", image = 1} : () -> i32
  %t7 = "kernel.tap"() {dx = 0, dy = 0, edge = "clamp", image = 1} : () -> i32
  %t8 = "kernel.tap"() {dx = 1, dy = 0, edge = "mirror", image = 1} : () -> i32
  %t9 = "kernel.tap"() {dx = 2, dy = 0, edge = "mirror", image = 1} : () -> i32
  %t10 = "kernel.tap"() {dx = 3, dy = 0, edge = "mirror", image = 1} : () -> i32
  %t11 = "kernel.tap"() {dx = 4, dy = 0, edge = "mirror", image = 1} : () -> i32
  %t12 = "kernel.tap"() {dx = 5, dy = 0, edge = "mirror", image = 1} : () -> i32
  %t13 = "kernel.tap"() {dx = 6, dy = 0, edge = "mirror", image = 1} : () -> i32
  %t14 = "kernel.tap"() {dx = 7, dy = 0, edge = "mirror", image = 1} : () -> i32
  %s1 = arith.addi %t0, %t1 : i32
  %s2 = arith.addi %s1, %t2 : i32
  %s3 = arith.addi %s2, %t3 : i32
  %s4 = arith.addi %s3, %t4 : i32
  %s5 = arith.addi %s4, %t5 : i32
  %s6 = arith.addi %s5, %t6 : i32
  %s7 = arith.addi %s6, %t7 : i32
  %s8 = arith.addi %s7, %t8 : i32
  %s9 = arith.addi %s8, %t9 : i32
  %s10 = arith.addi %s9, %t10 : i32
  %s11 = arith.addi %s10, %t11 : i32
  %s12 = arith.addi %s11, %t12 : i32
  %s13 = arith.addi %s12, %t13 : i32
  %s14 = arith.addi %s13, %t14 : i32
  "kernel.store"(%s14) {image = 0} : (i32) -> ()
  return
}

// -----

// With clamped edges, each side would need groups of its own, which so short a run does not repay.
// RUN: --passes share-taps | FileCheck --implicit-check-not=buffer
// CHECK-COUNT-15: kernel.tap
"kernel.image"() {id = 0, role = ["output", 0], format = "u8", width = 64, height = 64} : () -> ()
"kernel.image"() {id = 1, role = ["input", 0, 0], format = "u8", width = 64, height = 64} : () -> ()
func.func @run() attributes {schedule = ["frame", 64, 64]} {
  %t0 = "kernel.tap"() {dx = -7, dy = 0, edge = "clamp", image = 1} : () -> i32
  %t1 = "kernel.tap"() {dx = -6, dy = 0, edge = "clamp", image = 1} : () -> i32
  %t2 = "kernel.tap"() {dx = -5, dy = 0, edge = "clamp", image = 1} : () -> i32
  %t3 = "kernel.tap"() {dx = -4, dy = 0, edge = "clamp", image = 1} : () -> i32
  %t4 = "kernel.tap"() {dx = -3, dy = 0, edge = "clamp", image = 1} : () -> i32
  %t5 = "kernel.tap"() {dx = -2, dy = 0, edge = "clamp", image = 1} : () -> i32
  %t6 = "kernel.tap"() {dx = -1, dy = 0, edge = "clamp", image = 1} : () -> i32
  %t7 = "kernel.tap"() {dx = 0, dy = 0, edge = "clamp", image = 1} : () -> i32
  %t8 = "kernel.tap"() {dx = 1, dy = 0, edge = "clamp", image = 1} : () -> i32
  %t9 = "kernel.tap"() {dx = 2, dy = 0, edge = "clamp", image = 1} : () -> i32
  %t10 = "kernel.tap"() {dx = 3, dy = 0, edge = "clamp", image = 1} : () -> i32
  %t11 = "kernel.tap"() {dx = 4, dy = 0, edge = "clamp", image = 1} : () -> i32
  %t12 = "kernel.tap"() {dx = 5, dy = 0, edge = "clamp", image = 1} : () -> i32
  %t13 = "kernel.tap"() {dx = 6, dy = 0, edge = "clamp", image = 1} : () -> i32
  %t14 = "kernel.tap"() {dx = 7, dy = 0, edge = "clamp", image = 1} : () -> i32
  %s1 = arith.maxsi %t0, %t1 : i32
  %s2 = arith.maxsi %s1, %t2 : i32
  %s3 = arith.maxsi %s2, %t3 : i32
  %s4 = arith.maxsi %s3, %t4 : i32
  %s5 = arith.maxsi %s4, %t5 : i32
  %s6 = arith.maxsi %s5, %t6 : i32
  %s7 = arith.maxsi %s6, %t7 : i32
  %s8 = arith.maxsi %s7, %t8 : i32
  %s9 = arith.maxsi %s8, %t9 : i32
  %s10 = arith.maxsi %s9, %t10 : i32
  %s11 = arith.maxsi %s10, %t11 : i32
  %s12 = arith.maxsi %s11, %t12 : i32
  %s13 = arith.maxsi %s12, %t13 : i32
  %s14 = arith.maxsi %s13, %t14 : i32
  "kernel.store"(%s14) {image = 0} : (i32) -> ()
  return
}
