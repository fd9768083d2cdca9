// The plan is followed, although the planner would choose none of it for so small a plane.
// RUN: --passes vectorize
// CHECK: "plane.prefetch"
// CHECK: "plane.load"{{.*}} -> vector<64xf32>
// CHECK: "plane.stream"
// CHECK: "plane.fence"
"kernel.image"() {id = 0, role = ["output", 0], format = "f32", width = 64, height = 64} : () -> ()
"kernel.image"() {id = 1, role = ["input", 0, 0], format = "f32", width = 64, height = 64} : () -> ()
func.func @copy() attributes {schedule = ["frame", 64, 64],
    plan = {lanes = 64, reach = [0, 0], interior = [[0, 64]], borders = [], prefetch = [[1, 0]]}} {
  %x = "kernel.tap"() {image = 1, dx = 0, dy = 0, edge = "clamp", plan = {by = "contiguous"}} : () -> f32
  "kernel.store"(%x) {image = 0, plan = {by = "stream"}} : (f32) -> ()
  return
}

// -----

// A function with a plan needs one for each of its accesses.
// RUN: --passes vectorize
// CHECK: error: `kernel.tap` has no valid plan
"kernel.image"() {id = 0, role = ["output", 0], format = "f32", width = 64, height = 64} : () -> ()
"kernel.image"() {id = 1, role = ["input", 0, 0], format = "f32", width = 64, height = 64} : () -> ()
func.func @copy() attributes {schedule = ["frame", 64, 64],
    plan = {lanes = 64, reach = [0, 0], interior = [[0, 64]], borders = [], prefetch = [[1, 0]]}} {
  %x = "kernel.tap"() {image = 1, dx = 0, dy = 0, edge = "clamp"} : () -> f32
  "kernel.store"(%x) {image = 0, plan = {by = "store"}} : (f32) -> ()
  return
}

// -----

// RUN: --passes vectorize
// CHECK: error: `kernel.store` has no valid plan
"kernel.image"() {id = 0, role = ["output", 0], format = "f32", width = 64, height = 64} : () -> ()
"kernel.image"() {id = 1, role = ["input", 0, 0], format = "f32", width = 64, height = 64} : () -> ()
func.func @copy() attributes {schedule = ["frame", 64, 64],
    plan = {lanes = 64, reach = [0, 0], interior = [[0, 64]], borders = [], prefetch = [[1, 0]]}} {
  %x = "kernel.tap"() {image = 1, dx = 0, dy = 0, edge = "clamp", plan = {by = "contiguous"}} : () -> f32
  "kernel.store"(%x) {image = 0, plan = {by = "gather"}} : (f32) -> ()
  return
}

// -----

// A plan that was read back from the IR gives what a new one gives.
// RUN: --passes vectorize --target avx512
// RUN: --passes vectorize-plan,vectorize --target avx512
// CHECK: arith.maxui {{.*}} : vector<64xi8>
"kernel.image"() {id = 0, role = ["output", 0], format = "u8", width = 64, height = 64} : () -> ()
"kernel.image"() {id = 1, role = ["input", 0, 0], format = "u8", width = 64, height = 64} : () -> ()
func.func @bytes() attributes {schedule = ["frame", 64, 64]} {
  %x = "kernel.tap"() {image = 1, dx = 0, dy = 0, edge = "clamp"} : () -> i8
  %y = "kernel.tap"() {image = 1, dx = 1, dy = 0, edge = "clamp"} : () -> i8
  %max = arith.maxui %x, %y : i8
  "kernel.store"(%max) {image = 0} : (i8) -> ()
  return
}
