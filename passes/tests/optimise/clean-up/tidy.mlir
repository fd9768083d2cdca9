// RUN: --passes clean-up

"kernel.image"() {id = 0, role = ["input", 0, 0], format = "f32", width = 8, height = 8} : () -> ()
"kernel.image"() {id = 1, role = ["output", 0], format = "f32", width = 8, height = 8} : () -> ()

// CHECK-LABEL: @constants_fold
// CHECK-NEXT: %[[SUM:.*]] = arith.constant 5.0
// CHECK-NEXT: "kernel.store"(%[[SUM]])
func.func @constants_fold() attributes {schedule = ["frame", 8, 8]} {
  %two = arith.constant 2.0 : f32
  %three = arith.constant 3.0 : f32
  %sum = arith.addf %two, %three : f32
  "kernel.store"(%sum) {image = 1} : (f32) -> ()
  return
}

// CHECK-LABEL: @equal_taps_merge_and_others_stay
// CHECK-NEXT: %[[A:.*]] = "kernel.tap"() {dx = 0
// CHECK-NEXT: %[[C:.*]] = "kernel.tap"() {dx = 1
// CHECK-NEXT: math.fma %[[A]], %[[A]], %[[C]]
func.func @equal_taps_merge_and_others_stay() attributes {schedule = ["frame", 8, 8]} {
  %a = "kernel.tap"() {image = 0, dx = 0, dy = 0, edge = "clamp"} : () -> f32
  %b = "kernel.tap"() {image = 0, dx = 0, dy = 0, edge = "clamp"} : () -> f32
  %c = "kernel.tap"() {image = 0, dx = 1, dy = 0, edge = "clamp"} : () -> f32
  %unused = arith.negf %c : f32
  %r = math.fma %a, %b, %c : f32
  "kernel.store"(%r) {image = 1} : (f32) -> ()
  return
}

// Equal values keep their order, and NaN goes last.
// CHECK-LABEL: @a_sort_of_constants_folds
// CHECK-DAG: %[[LEAST:.*]] = arith.constant -1.0
// CHECK-DAG: %[[C0:.*]] = arith.constant 0 : i32
// CHECK-DAG: %[[C1:.*]] = arith.constant 1 : i32
// CHECK-DAG: %[[C2:.*]] = arith.constant 2 : i32
// CHECK-DAG: %[[C3:.*]] = arith.constant 3 : i32
// CHECK: return %[[LEAST]], %[[C3]], %[[C1]], %[[C2]], %[[C0]]
func.func @a_sort_of_constants_folds() -> (f32, i32, i32, i32, i32) {
  %nan = arith.constant 0x7FC00000 : f32
  %two = arith.constant 2.0 : f32
  %least = arith.constant -1.0 : f32
  %values:2 = "kernel.sort"(%two, %least) : (f32, f32) -> (f32, f32)
  %order:4 = "kernel.argsort"(%nan, %two, %two, %least) : (f32, f32, f32, f32) -> (i32, i32, i32, i32)
  return %values#0, %order#0, %order#1, %order#2, %order#3 : f32, i32, i32, i32, i32
}
