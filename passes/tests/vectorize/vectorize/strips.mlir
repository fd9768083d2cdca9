// A row that needs other columns than the strip holds fills it, in tiles of two squares. Then it reads a plain run.
// RUN: --passes vectorize-plan,vectorize --target avx2 | FileCheck --implicit-check-not=plane.gather
// CHECK: %[[MOVED:.*]] = arith.cmpi ne
// CHECK-NEXT: scf.if %[[MOVED]]
// CHECK-COUNT-8: "plane.load"{{.*}} -> vector<4xf32>
// CHECK-COUNT-4: vector.shuffle {{.*}} [0, 1, 2, 3, 4, 5, 6, 7]
// CHECK: vector.shuffle {{.*}} [0, 8, 1, 9, 4, 12, 5, 13]
// CHECK-NEXT: vector.shuffle {{.*}} [2, 10, 3, 11, 6, 14, 7, 15]
// CHECK-COUNT-4: "plane.store"{{.*}} (vector<8xf32>,
// CHECK: %[[RUN:.*]] = "plane.load"{{.*}} -> vector
// CHECK: "plane.store"(%[[RUN]],
"kernel.image"() {id = 0, role = ["output", 0], format = "f32", width = 64, height = 64} : () -> ()
"kernel.image"() {id = 1, role = ["input", 0, 0], format = "f32", width = 64, height = 64} : () -> ()
func.func @transpose() attributes {schedule = ["frame", 64, 64]} {
  %column = "kernel.column"() : () -> i32
  %row = "kernel.row"() : () -> i32
  %sample = "kernel.load"(%row, %column) {image = 1, edge = "clamp"} : (i32, i32) -> f32
  "kernel.store"(%sample) {image = 0} : (f32) -> ()
  return
}
