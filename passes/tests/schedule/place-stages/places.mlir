// One use at the same pixel: inline.

// RUN: --passes place-stages
// CHECK: @producer() attributes {schedule = ["frame", 64, 64, "inline"]}
// CHECK: @consumer() attributes {schedule = ["frame", 64, 64]}
"kernel.image"() {id = 0, role = ["input", 0, 0], format = "f32", width = 64, height = 64} : () -> ()
"kernel.image"() {id = 1, role = ["buffer"], format = "f32", width = 64, height = 64} : () -> ()
"kernel.image"() {id = 2, role = ["output", 0], format = "f32", width = 64, height = 64} : () -> ()
func.func @producer() attributes {schedule = ["frame", 64, 64]} {
  %a = "kernel.tap"() {image = 0, dx = 0, dy = -1, edge = "clamp"} : () -> f32
  %b = "kernel.tap"() {image = 0, dx = 0, dy = 1, edge = "clamp"} : () -> f32
  %r = arith.addf %a, %b : f32
  "kernel.store"(%r) {image = 1} : (f32) -> ()
  return
}
func.func @consumer() attributes {schedule = ["frame", 64, 64]} {
  %x = "kernel.tap"() {image = 1, dx = 0, dy = 0, edge = "clamp"} : () -> f32
  %r = math.sqrt %x : f32
  "kernel.store"(%r) {image = 2} : (f32) -> ()
  return
}

// -----

// Costly work under a stencil: rows.

// RUN: --passes place-stages
// CHECK: @producer() attributes {schedule = ["frame", 64, 64, "rows"]}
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
  %a = "kernel.tap"() {image = 1, dx = 0, dy = -1, edge = "clamp"} : () -> f32
  %b = "kernel.tap"() {image = 1, dx = 0, dy = 1, edge = "clamp"} : () -> f32
  %r = arith.addf %a, %b : f32
  "kernel.store"(%r) {image = 2} : (f32) -> ()
  return
}

// -----

// Work that is cheaper than a ring is repeated for each tap.

// RUN: --passes place-stages
// CHECK: @producer() attributes {schedule = ["frame", 64, 64, "inline"]}
"kernel.image"() {id = 0, role = ["input", 0, 0], format = "f32", width = 64, height = 64} : () -> ()
"kernel.image"() {id = 1, role = ["buffer"], format = "f32", width = 64, height = 64} : () -> ()
"kernel.image"() {id = 2, role = ["output", 0], format = "f32", width = 64, height = 64} : () -> ()
func.func @producer() attributes {schedule = ["frame", 64, 64]} {
  %x = "kernel.tap"() {image = 0, dx = 0, dy = 0, edge = "clamp"} : () -> f32
  %r = arith.negf %x : f32
  "kernel.store"(%r) {image = 1} : (f32) -> ()
  return
}
func.func @consumer() attributes {schedule = ["frame", 64, 64]} {
  %a = "kernel.tap"() {image = 1, dx = 0, dy = -1, edge = "clamp"} : () -> f32
  %b = "kernel.tap"() {image = 1, dx = 0, dy = 1, edge = "clamp"} : () -> f32
  %r = arith.addf %a, %b : f32
  "kernel.store"(%r) {image = 2} : (f32) -> ()
  return
}

// -----

// The edge rule would move the pixel, but not its column.

// RUN: --passes place-stages
// CHECK: @producer() attributes {schedule = ["frame", 64, 64, "rows"]}
"kernel.image"() {id = 0, role = ["input", 0, 0], format = "f32", width = 64, height = 64} : () -> ()
"kernel.image"() {id = 1, role = ["buffer"], format = "f32", width = 64, height = 64} : () -> ()
"kernel.image"() {id = 2, role = ["output", 0], format = "f32", width = 64, height = 64} : () -> ()
func.func @producer() attributes {schedule = ["frame", 64, 64]} {
  %x = "kernel.column"() : () -> i32
  %r = arith.sitofp %x : i32 to f32
  "kernel.store"(%r) {image = 1} : (f32) -> ()
  return
}
func.func @consumer() attributes {schedule = ["frame", 64, 64]} {
  %a = "kernel.tap"() {image = 1, dx = 0, dy = -1, edge = "clamp"} : () -> f32
  %b = "kernel.tap"() {image = 1, dx = 0, dy = 1, edge = "clamp"} : () -> f32
  %r = arith.addf %a, %b : f32
  "kernel.store"(%r) {image = 2} : (f32) -> ()
  return
}

// -----

// Both sides of a diamond end up in one function, and so its top is used only once.

// RUN: --passes place-stages
// CHECK: @top() attributes {schedule = ["frame", 64, 64, "inline"]}
// CHECK: @side() attributes {schedule = ["frame", 64, 64, "inline"]}
"kernel.image"() {id = 0, role = ["input", 0, 0], format = "f32", width = 64, height = 64} : () -> ()
"kernel.image"() {id = 1, role = ["buffer"], format = "f32", width = 64, height = 64} : () -> ()
"kernel.image"() {id = 2, role = ["buffer"], format = "f32", width = 64, height = 64} : () -> ()
"kernel.image"() {id = 3, role = ["output", 0], format = "f32", width = 64, height = 64} : () -> ()
func.func @top() attributes {schedule = ["frame", 64, 64]} {
  %x = "kernel.tap"() {image = 0, dx = 0, dy = 0, edge = "clamp"} : () -> f32
  %r = math.sqrt %x : f32
  "kernel.store"(%r) {image = 1} : (f32) -> ()
  return
}
func.func @side() attributes {schedule = ["frame", 64, 64]} {
  %x = "kernel.tap"() {image = 1, dx = 0, dy = 0, edge = "clamp"} : () -> f32
  %r = math.sqrt %x : f32
  "kernel.store"(%r) {image = 2} : (f32) -> ()
  return
}
func.func @bottom() attributes {schedule = ["frame", 64, 64]} {
  %a = "kernel.tap"() {image = 1, dx = 0, dy = 0, edge = "clamp"} : () -> f32
  %b = "kernel.tap"() {image = 2, dx = 0, dy = 0, edge = "clamp"} : () -> f32
  %r = arith.addf %a, %b : f32
  "kernel.store"(%r) {image = 3} : (f32) -> ()
  return
}

// -----

// Only a store rounds to float16.

// RUN: --passes place-stages
// CHECK: @producer() attributes {schedule = ["frame", 64, 64, "rows"]}
"kernel.image"() {id = 0, role = ["input", 0, 0], format = "f32", width = 64, height = 64} : () -> ()
"kernel.image"() {id = 1, role = ["buffer"], format = "f16", width = 64, height = 64} : () -> ()
"kernel.image"() {id = 2, role = ["output", 0], format = "f32", width = 64, height = 64} : () -> ()
func.func @producer() attributes {schedule = ["frame", 64, 64]} {
  %x = "kernel.tap"() {image = 0, dx = 0, dy = 0, edge = "clamp"} : () -> f32
  %r = math.sqrt %x : f32
  "kernel.store"(%r) {image = 1} : (f32) -> ()
  return
}
func.func @consumer() attributes {schedule = ["frame", 64, 64]} {
  %x = "kernel.tap"() {image = 1, dx = 0, dy = 0, edge = "clamp"} : () -> f32
  %r = math.sqrt %x : f32
  "kernel.store"(%r) {image = 2} : (f32) -> ()
  return
}
