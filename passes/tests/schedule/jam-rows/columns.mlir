// Four rows of a sum of five taps need eight taps, not twenty.
// RUN: --passes jam-rows
// CHECK-COUNT-8: "kernel.tap"
// CHECK-NOT: "kernel.tap"
// CHECK: "kernel.store_below"({{.*}}) {dy = 3
"kernel.image"() {id = 0, role = ["output", 0], format = "f32", width = 64, height = 64} : () -> ()
"kernel.image"() {id = 1, role = ["input", 0, 0], format = "f32", width = 64, height = 64} : () -> ()
func.func @column() attributes {schedule = ["frame", 64, 64]} {
  %nn = "kernel.tap"() {image = 1, dx = 0, dy = -2, edge = "clamp"} : () -> f32
  %n = "kernel.tap"() {image = 1, dx = 0, dy = -1, edge = "clamp"} : () -> f32
  %c = "kernel.tap"() {image = 1, dx = 0, dy = 0, edge = "clamp"} : () -> f32
  %s = "kernel.tap"() {image = 1, dx = 0, dy = 1, edge = "clamp"} : () -> f32
  %ss = "kernel.tap"() {image = 1, dx = 0, dy = 2, edge = "clamp"} : () -> f32
  %0 = arith.addf %nn, %n : f32
  %1 = arith.addf %0, %c : f32
  %2 = arith.addf %1, %s : f32
  %3 = arith.addf %2, %ss : f32
  "kernel.store"(%3) {image = 0} : (f32) -> ()
  return
}

// -----

// The tap of the pixel itself is shared too, although it names another edge rule.
// RUN: --passes jam-rows | FileCheck --implicit-check-not=kernel.tap
// CHECK-COUNT-6: "kernel.tap"{{.*}} edge = "mirror"
"kernel.image"() {id = 0, role = ["output", 0], format = "f32", width = 64, height = 64} : () -> ()
"kernel.image"() {id = 1, role = ["input", 0, 0], format = "f32", width = 64, height = 64} : () -> ()
func.func @mirrored() attributes {schedule = ["frame", 64, 64]} {
  %n = "kernel.tap"() {image = 1, dx = 0, dy = -1, edge = "mirror"} : () -> f32
  %c = "kernel.tap"() {image = 1, dx = 0, dy = 0, edge = "clamp"} : () -> f32
  %s = "kernel.tap"() {image = 1, dx = 0, dy = 1, edge = "mirror"} : () -> f32
  %0 = arith.addf %n, %c : f32
  %1 = arith.addf %0, %s : f32
  "kernel.store"(%1) {image = 0} : (f32) -> ()
  return
}

// -----

// Rows that share no tap stay apart.
// RUN: --passes jam-rows | FileCheck --implicit-check-not=store_below
// CHECK: "kernel.store"
"kernel.image"() {id = 0, role = ["output", 0], format = "f32", width = 64, height = 64} : () -> ()
"kernel.image"() {id = 1, role = ["input", 0, 0], format = "f32", width = 64, height = 64} : () -> ()
func.func @apart() attributes {schedule = ["frame", 64, 64]} {
  %here = "kernel.tap"() {image = 1, dx = 0, dy = 0, edge = "clamp"} : () -> f32
  %far = "kernel.tap"() {image = 1, dx = 0, dy = 9, edge = "clamp"} : () -> f32
  %sum = arith.addf %here, %far : f32
  "kernel.store"(%sum) {image = 0} : (f32) -> ()
  return
}

// -----

// Rows a page apart share a set of the cache. Two at once open six of them, and four would open ten.
// RUN: --passes jam-rows
// CHECK-LABEL: @crowded
// CHECK: "kernel.store_below"({{.*}}) {dy = 1
// CHECK-NOT: "kernel.store_below"
// CHECK-LABEL: @spread
// CHECK: "kernel.store_below"({{.*}}) {dy = 3
"kernel.image"() {id = 0, role = ["output", 0], format = "f32", width = 1024, height = 64} : () -> ()
"kernel.image"() {id = 1, role = ["input", 0, 0], format = "f32", width = 1024, height = 64} : () -> ()
"kernel.image"() {id = 2, role = ["output", 1], format = "f32", width = 1000, height = 64} : () -> ()
"kernel.image"() {id = 3, role = ["input", 0, 1], format = "f32", width = 1000, height = 64} : () -> ()
func.func @crowded() attributes {schedule = ["frame", 1024, 64]} {
  %n = "kernel.tap"() {image = 1, dx = 0, dy = -1, edge = "clamp"} : () -> f32
  %c = "kernel.tap"() {image = 1, dx = 0, dy = 0, edge = "clamp"} : () -> f32
  %s = "kernel.tap"() {image = 1, dx = 0, dy = 1, edge = "clamp"} : () -> f32
  %0 = arith.addf %n, %c : f32
  %1 = arith.addf %0, %s : f32
  "kernel.store"(%1) {image = 0} : (f32) -> ()
  return
}
func.func @spread() attributes {schedule = ["frame", 1000, 64]} {
  %n = "kernel.tap"() {image = 3, dx = 0, dy = -1, edge = "clamp"} : () -> f32
  %c = "kernel.tap"() {image = 3, dx = 0, dy = 0, edge = "clamp"} : () -> f32
  %s = "kernel.tap"() {image = 3, dx = 0, dy = 1, edge = "clamp"} : () -> f32
  %0 = arith.addf %n, %c : f32
  %1 = arith.addf %0, %s : f32
  "kernel.store"(%1) {image = 2} : (f32) -> ()
  return
}
