// A costly function of neighbours in a row is computed once for each pixel of the row.
// RUN: --passes share-taps
// CHECK: format = "f32", height = 1 {{.*}} role = ["buffer"]
// CHECK: func.func {{.*}} ["row"
// CHECK: kernel.math
// CHECK: func.func {{.*}} ["frame"
// CHECK-NOT: kernel.math
"kernel.image"() {id = 0, role = ["output", 0], format = "f32", width = 64, height = 64} : () -> ()
"kernel.image"() {id = 1, role = ["input", 0, 0], format = "f32", width = 64, height = 64} : () -> ()
func.func @slope() attributes {schedule = ["frame", 64, 64]} {
  %a = "kernel.tap"() {image = 1, dx = -1, dy = 0, edge = "clamp"} : () -> f32
  %b = "kernel.tap"() {image = 1, dx = 1, dy = 0, edge = "clamp"} : () -> f32
  %log_a = "kernel.math"(%a) {function = "log", accuracy = "fast"} : (f32) -> f32
  %log_b = "kernel.math"(%b) {function = "log", accuracy = "fast"} : (f32) -> f32
  %slope = arith.subf %log_a, %log_b : f32
  "kernel.store"(%slope) {image = 0} : (f32) -> ()
  return
}

// -----

// Over many rows, it is worth a buffer of the whole frame.
// RUN: --passes share-taps
// CHECK: format = "f32", height = 64 {{.*}} role = ["buffer"]
// CHECK: kernel.math
// CHECK: func.func
// CHECK-NOT: kernel.math
"kernel.image"() {id = 0, role = ["output", 0], format = "f32", width = 64, height = 64} : () -> ()
"kernel.image"() {id = 1, role = ["input", 0, 0], format = "f32", width = 64, height = 64} : () -> ()
func.func @column() attributes {schedule = ["frame", 64, 64]} {
  %nn = "kernel.tap"() {image = 1, dx = 0, dy = -2, edge = "clamp"} : () -> f32
  %n = "kernel.tap"() {image = 1, dx = 0, dy = -1, edge = "clamp"} : () -> f32
  %c = "kernel.tap"() {image = 1, dx = 0, dy = 0, edge = "clamp"} : () -> f32
  %s = "kernel.tap"() {image = 1, dx = 0, dy = 1, edge = "clamp"} : () -> f32
  %ss = "kernel.tap"() {image = 1, dx = 0, dy = 2, edge = "clamp"} : () -> f32
  %log_nn = "kernel.math"(%nn) {function = "log", accuracy = "fast"} : (f32) -> f32
  %log_n = "kernel.math"(%n) {function = "log", accuracy = "fast"} : (f32) -> f32
  %log_c = "kernel.math"(%c) {function = "log", accuracy = "fast"} : (f32) -> f32
  %log_s = "kernel.math"(%s) {function = "log", accuracy = "fast"} : (f32) -> f32
  %log_ss = "kernel.math"(%ss) {function = "log", accuracy = "fast"} : (f32) -> f32
  %0 = arith.addf %log_nn, %log_n : f32
  %1 = arith.addf %0, %log_c : f32
  %2 = arith.addf %1, %log_s : f32
  %3 = arith.addf %2, %log_ss : f32
  "kernel.store"(%3) {image = 0} : (f32) -> ()
  return
}

// -----

// These differ at an edge: in the rule, in the column that they see, and in how far apart their taps land.
// RUN: --passes share-taps | FileCheck --implicit-check-not=buffer
// CHECK-COUNT-6: kernel.math
"kernel.image"() {id = 0, role = ["output", 0], format = "f32", width = 64, height = 64} : () -> ()
"kernel.image"() {id = 1, role = ["input", 0, 0], format = "f32", width = 64, height = 64} : () -> ()
func.func @two_rules() attributes {schedule = ["frame", 64, 64]} {
  %a = "kernel.tap"() {image = 1, dx = -2, dy = 0, edge = "mirror"} : () -> f32
  %b = "kernel.tap"() {image = 1, dx = 2, dy = 0, edge = "clamp"} : () -> f32
  %log_a = "kernel.math"(%a) {function = "log", accuracy = "fast"} : (f32) -> f32
  %log_b = "kernel.math"(%b) {function = "log", accuracy = "fast"} : (f32) -> f32
  %slope = arith.subf %log_a, %log_b : f32
  "kernel.store"(%slope) {image = 0} : (f32) -> ()
  return
}
func.func @with_column() attributes {schedule = ["frame", 64, 64]} {
  %column = "kernel.column"() : () -> i32
  %x = arith.sitofp %column : i32 to f32
  %w = "kernel.tap"() {image = 1, dx = -1, dy = 0, edge = "clamp"} : () -> f32
  %e = "kernel.tap"() {image = 1, dx = 1, dy = 0, edge = "clamp"} : () -> f32
  %a = arith.addf %w, %x : f32
  %b = arith.addf %e, %x : f32
  %log_a = "kernel.math"(%a) {function = "log", accuracy = "fast"} : (f32) -> f32
  %log_b = "kernel.math"(%b) {function = "log", accuracy = "fast"} : (f32) -> f32
  %slope = arith.subf %log_a, %log_b : f32
  "kernel.store"(%slope) {image = 0} : (f32) -> ()
  return
}
func.func @two_offsets() attributes {schedule = ["frame", 64, 64]} {
  %w = "kernel.tap"() {image = 1, dx = -1, dy = 0, edge = "clamp"} : () -> f32
  %c = "kernel.tap"() {image = 1, dx = 0, dy = 0, edge = "clamp"} : () -> f32
  %e = "kernel.tap"() {image = 1, dx = 1, dy = 0, edge = "clamp"} : () -> f32
  %ee = "kernel.tap"() {image = 1, dx = 2, dy = 0, edge = "clamp"} : () -> f32
  %a = arith.addf %w, %c : f32
  %b = arith.addf %e, %ee : f32
  %log_a = "kernel.math"(%a) {function = "log", accuracy = "fast"} : (f32) -> f32
  %log_b = "kernel.math"(%b) {function = "log", accuracy = "fast"} : (f32) -> f32
  %slope = arith.subf %log_a, %log_b : f32
  "kernel.store"(%slope) {image = 0} : (f32) -> ()
  return
}
