// Rows that are computed together are not streamed if they start within 64 bytes of one place in their pages.
// RUN: --passes vectorize
// CHECK: %[[IN_PAGE:.*]] = arith.andi %{{.*}}, %c4095_i64
// CHECK: arith.cmpi ult, %[[IN_PAGE]], %c129_i64
// CHECK: "plane.stream"
"kernel.image"() {id = 0, role = ["output", 0], format = "f32", width = 4096, height = 2160} : () -> ()
"kernel.image"() {id = 1, role = ["input", 0, 0], format = "f32", width = 4096, height = 2160} : () -> ()
func.func @two_rows() attributes {schedule = ["frame", 4096, 2160]} {
  %x = "kernel.tap"() {image = 1, dx = 0, dy = 0, edge = "clamp"} : () -> f32
  "kernel.store"(%x) {image = 0} : (f32) -> ()
  "kernel.store_below"(%x) {image = 0, dy = 1} : (f32) -> ()
  return
}

// -----

// The last 8 of 1918 floats start in the line at byte 7616, so a streamed vector starts at 7584 or before.
// That line is fetched ahead of the row.
// RUN: --passes vectorize
// CHECK: "plane.prefetch"(%{{.*}}, %c7616_i64)
// CHECK: %[[CLEAR:.*]] = arith.cmpi slt, %{{.*}}, %c7585_i64
// CHECK: %[[BOTH:.*]] = arith.andi %{{.*}}, %[[CLEAR]]
// CHECK: scf.if %[[BOTH]]
// CHECK-NEXT: "plane.stream"
"kernel.image"() {id = 0, role = ["output", 0], format = "f32", width = 1918, height = 1080} : () -> ()
"kernel.image"() {id = 1, role = ["input", 0, 0], format = "f32", width = 1918, height = 1080} : () -> ()
func.func @copy() attributes {schedule = ["frame", 1918, 1080]} {
  %x = "kernel.tap"() {image = 1, dx = 0, dy = 0, edge = "clamp"} : () -> f32
  "kernel.store"(%x) {image = 0} : (f32) -> ()
  return
}
