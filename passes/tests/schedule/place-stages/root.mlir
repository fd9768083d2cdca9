// Computed coordinates may need any row.

// RUN: --passes place-stages
// CHECK: @producer() attributes {schedule = ["frame", 64, 64]}
"kernel.image"() {id = 0, role = ["input", 0, 0], format = "f32", width = 64, height = 64} : () -> ()
"kernel.image"() {id = 1, role = ["buffer"], format = "f32", width = 64, height = 64} : () -> ()
"kernel.image"() {id = 2, role = ["output", 0], format = "f32", width = 64, height = 64} : () -> ()
func.func @producer() attributes {schedule = ["frame", 64, 64]} {
  %x = "kernel.tap"() {image = 0, dx = 0, dy = 0, edge = "clamp"} : () -> f32
  %r = math.sqrt %x : f32
  "kernel.store"(%r) {image = 1} : (f32) -> ()
  return
}
func.func @consumer() attributes {schedule = ["frame", 64, 64]} {
  %x = "kernel.column"() : () -> i32
  %r = "kernel.load"(%x, %x) {image = 1, edge = "clamp"} : (i32, i32) -> f32
  "kernel.store"(%r) {image = 2} : (f32) -> ()
  return
}

// -----

// The two consumers of the first stage go down the plane at different times.

// RUN: --passes place-stages
// CHECK: @first() attributes {schedule = ["frame", 64, 64]}
// CHECK: @second() attributes {schedule = ["frame", 64, 64]}
"kernel.image"() {id = 0, role = ["input", 0, 0], format = "f32", width = 64, height = 64} : () -> ()
"kernel.image"() {id = 1, role = ["buffer"], format = "f32", width = 64, height = 64} : () -> ()
"kernel.image"() {id = 2, role = ["buffer"], format = "f32", width = 64, height = 64} : () -> ()
"kernel.image"() {id = 3, role = ["output", 0], format = "f32", width = 64, height = 64} : () -> ()
func.func @first() attributes {schedule = ["frame", 64, 64]} {
  %a = "kernel.tap"() {image = 0, dx = 0, dy = -1, edge = "clamp"} : () -> f32
  %b = "kernel.tap"() {image = 0, dx = 0, dy = 1, edge = "clamp"} : () -> f32
  %r = arith.addf %a, %b : f32
  "kernel.store"(%r) {image = 1} : (f32) -> ()
  return
}
func.func @second() attributes {schedule = ["frame", 64, 64]} {
  %a = "kernel.tap"() {image = 1, dx = 0, dy = -1, edge = "clamp"} : () -> f32
  %b = "kernel.tap"() {image = 1, dx = 0, dy = 1, edge = "clamp"} : () -> f32
  %r = arith.addf %a, %b : f32
  "kernel.store"(%r) {image = 2} : (f32) -> ()
  return
}
func.func @third() attributes {schedule = ["frame", 64, 64]} {
  %a = "kernel.tap"() {image = 1, dx = 0, dy = 1, edge = "clamp"} : () -> f32
  %x = "kernel.column"() : () -> i32
  %b = "kernel.load"(%x, %x) {image = 2, edge = "clamp"} : (i32, i32) -> f32
  %r = arith.addf %a, %b : f32
  "kernel.store"(%r) {image = 3} : (f32) -> ()
  return
}

// -----

// A stage that may fail must do so before the next one starts.

// RUN: --passes place-stages
// CHECK: @producer() attributes {schedule = ["frame", 64, 64]}
"kernel.image"() {id = 0, role = ["input", 0, 0], format = "f32", width = 64, height = 64} : () -> ()
"kernel.image"() {id = 1, role = ["buffer"], format = "f32", width = 64, height = 64} : () -> ()
"kernel.image"() {id = 2, role = ["output", 0], format = "f32", width = 64, height = 64} : () -> ()
func.func @producer() attributes {schedule = ["frame", 64, 64]} {
  %x = "kernel.tap"() {image = 0, dx = 0, dy = 0, edge = "clamp"} : () -> f32
  %y = "kernel.row"() : () -> i32
  %nan = arith.cmpf uno, %x, %x : f32
  "kernel.fail_if"(%nan, %y) {message = "row {}"} : (i1, i32) -> ()
  "kernel.store"(%x) {image = 1} : (f32) -> ()
  return
}
func.func @consumer() attributes {schedule = ["frame", 64, 64]} {
  %x = "kernel.tap"() {image = 1, dx = 0, dy = 0, edge = "clamp"} : () -> f32
  %r = math.sqrt %x : f32
  "kernel.store"(%r) {image = 2} : (f32) -> ()
  return
}

// -----

// A ring for such a tap would be as large as the plane.

// RUN: --passes place-stages
// CHECK: @producer() attributes {schedule = ["frame", 64, 640]}
"kernel.image"() {id = 0, role = ["input", 0, 0], format = "f32", width = 64, height = 640} : () -> ()
"kernel.image"() {id = 1, role = ["buffer"], format = "f32", width = 64, height = 640} : () -> ()
"kernel.image"() {id = 2, role = ["output", 0], format = "f32", width = 64, height = 640} : () -> ()
func.func @producer() attributes {schedule = ["frame", 64, 640]} {
  %x = "kernel.tap"() {image = 0, dx = 0, dy = 0, edge = "clamp"} : () -> f32
  %r = math.sqrt %x : f32
  "kernel.store"(%r) {image = 1} : (f32) -> ()
  return
}
func.func @consumer() attributes {schedule = ["frame", 64, 640]} {
  %a = "kernel.tap"() {image = 1, dx = 0, dy = -300, edge = "clamp"} : () -> f32
  %b = "kernel.tap"() {image = 1, dx = 0, dy = 300, edge = "clamp"} : () -> f32
  %r = arith.addf %a, %b : f32
  "kernel.store"(%r) {image = 2} : (f32) -> ()
  return
}
