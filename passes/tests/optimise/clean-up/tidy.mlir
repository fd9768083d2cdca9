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
