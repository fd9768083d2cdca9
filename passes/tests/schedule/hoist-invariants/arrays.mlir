// An array that is filled alike for all pixels is a table.
// RUN: --passes hoist-invariants
// CHECK: format = "f32", height = 1 : i64, id = 2 : i64, role = ["buffer"], width = 300
// CHECK: @invariants{{.*}} ["frame", 1, 1]
// CHECK: kernel.set_element
// CHECK: @pixels
// CHECK-NOT: array
// CHECK: %[[COLUMN:.*]] = "kernel.column"
// CHECK: "kernel.load"(%[[COLUMN]], {{.*}} image = 2
"kernel.image"() {id = 0, role = ["input", 0, 0], format = "f32", width = 64, height = 16} : () -> ()
"kernel.image"() {id = 1, role = ["output", 0], format = "f32", width = 64, height = 16} : () -> ()
func.func @pixels() attributes {schedule = ["frame", 64, 16]} {
  %two = arith.constant 2.0 : f32
  "kernel.allocate"() {array = "a", size = 300} : () -> ()
  %frame = "kernel.frame"() {limit = 256} : () -> i32
  "kernel.set_element"(%two, %frame) {array = "a"} : (f32, i32) -> ()
  %column = "kernel.column"() : () -> i32
  %result = "kernel.element"(%column) {array = "a"} : (i32) -> f32
  "kernel.store"(%result) {image = 1} : (f32) -> ()
  return
}

// -----

// This one is read before its last write.
// RUN: --passes hoist-invariants
// CHECK-NOT: @invariants
// CHECK: @pixels
// CHECK: kernel.element
"kernel.image"() {id = 0, role = ["input", 0, 0], format = "f32", width = 64, height = 16} : () -> ()
"kernel.image"() {id = 1, role = ["output", 0], format = "f32", width = 64, height = 16} : () -> ()
func.func @pixels() attributes {schedule = ["frame", 64, 16]} {
  %two = arith.constant 2.0 : f32
  "kernel.allocate"() {array = "a", size = 300} : () -> ()
  %column = "kernel.column"() : () -> i32
  %result = "kernel.element"(%column) {array = "a"} : (i32) -> f32
  %frame = "kernel.frame"() {limit = 256} : () -> i32
  "kernel.set_element"(%two, %frame) {array = "a"} : (f32, i32) -> ()
  "kernel.store"(%result) {image = 1} : (f32) -> ()
  return
}

// -----

// This one holds a sample.
// RUN: --passes hoist-invariants
// CHECK-NOT: @invariants
// CHECK: @pixels
// CHECK: kernel.element
"kernel.image"() {id = 0, role = ["input", 0, 0], format = "f32", width = 64, height = 16} : () -> ()
"kernel.image"() {id = 1, role = ["output", 0], format = "f32", width = 64, height = 16} : () -> ()
func.func @pixels() attributes {schedule = ["frame", 64, 16]} {
  %x = "kernel.tap"() {image = 0, dx = 0, dy = 0, edge = "clamp"} : () -> f32
  "kernel.allocate"() {array = "a", size = 300} : () -> ()
  %frame = "kernel.frame"() {limit = 256} : () -> i32
  "kernel.set_element"(%x, %frame) {array = "a"} : (f32, i32) -> ()
  %column = "kernel.column"() : () -> i32
  %result = "kernel.element"(%column) {array = "a"} : (i32) -> f32
  "kernel.store"(%result) {image = 1} : (f32) -> ()
  return
}
