// A patch that meets an edge takes the edge rule. Otherwise both its rows are gathered by the same offsets.
// RUN: --passes vectorize-plan,vectorize --target avx2
// CHECK: %[[MEETS_EDGE:.*]] = "plane.any"
// CHECK-NEXT: scf.if %[[MEETS_EDGE]]
// CHECK: arith.minsi
// CHECK: else
// CHECK-NOT: arith.minsi
// CHECK: "plane.gather"(%{{.*}}, %[[OFFSETS:.*]]) {scale = 1 : i64}{{.*}}xi64>
// CHECK: "plane.gather"(%{{.*}}, %[[OFFSETS]]) {scale = 1 : i64}{{.*}}xi64>
// CHECK-NOT: "plane.gather"
"kernel.image"() {id = 0, role = ["output", 0], format = "f32", width = 64, height = 64} : () -> ()
"kernel.image"() {id = 1, role = ["input", 0, 0], format = "f32", width = 64, height = 64} : () -> ()
"kernel.image"() {id = 2, role = ["input", 1, 0], format = "u8", width = 64, height = 64} : () -> ()
func.func @near() attributes {schedule = ["frame", 64, 64]} {
  %x = "kernel.tap"() {image = 2, dx = 0, dy = 0, edge = "clamp"} : () -> i32
  %y = "kernel.tap"() {image = 2, dx = 1, dy = 0, edge = "clamp"} : () -> i32
  %step = arith.constant 1 : i32
  %left = arith.subi %x, %step : i32
  %below = arith.addi %y, %step : i32
  %a = "kernel.load"(%x, %y) {image = 1, edge = "clamp"} : (i32, i32) -> f32
  %b = "kernel.load"(%left, %below) {image = 1, edge = "clamp"} : (i32, i32) -> f32
  %c = "kernel.load"(%left, %y) {image = 1, edge = "clamp"} : (i32, i32) -> f32
  %ab = arith.addf %a, %b : f32
  %abc = arith.addf %ab, %c : f32
  "kernel.store"(%abc) {image = 0} : (f32) -> ()
  return
}

// -----

// In a run, each sample is a choice between two loads of one register.
// RUN: --passes vectorize-plan,vectorize --target avx2
// CHECK: %[[UPPER:.*]] = "plane.load"{{.*}} -> vector<8xf32>
// CHECK-NEXT: %[[LOWER:.*]] = "plane.load"{{.*}} -> vector<8xf32>
// CHECK-NEXT: arith.select %{{.*}}, %[[UPPER]], %[[LOWER]]
// CHECK: else
// CHECK: "plane.gather"
"kernel.image"() {id = 0, role = ["output", 0], format = "f32", width = 64, height = 64} : () -> ()
"kernel.image"() {id = 1, role = ["input", 0, 0], format = "f32", width = 64, height = 64} : () -> ()
func.func @shear() attributes {schedule = ["frame", 64, 64]} {
  %column = "kernel.column"() : () -> i32
  %row = "kernel.row"() : () -> i32
  %one = arith.constant 1 : i32
  %four = arith.constant 4 : i32
  %drop = arith.shrui %column, %four : i32
  %y = arith.addi %row, %drop : i32
  %below = arith.addi %y, %one : i32
  %upper = "kernel.load"(%column, %y) {image = 1, edge = "clamp"} : (i32, i32) -> f32
  %lower = "kernel.load"(%column, %below) {image = 1, edge = "clamp"} : (i32, i32) -> f32
  %sum = arith.addf %upper, %lower : f32
  "kernel.store"(%sum) {image = 0} : (f32) -> ()
  return
}
