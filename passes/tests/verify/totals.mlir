// One function takes each total, at the root, before any reads it.

// RUN: --passes clean-up
// CHECK: error: `kernel.total` names the total `A`, which is not declared
func.func @f() attributes {schedule = ["frame", 8, 8]} {
  %a = "kernel.total"() {name = "A"} : () -> f32
  return
}

// -----

// RUN: --passes clean-up
// CHECK: error: `kernel.total` reads the total `A`, which its own function takes
"kernel.accumulator"() {name = "A", reduction = "sum"} : () -> ()
func.func @f() attributes {schedule = ["frame", 8, 8]} {
  %x = "kernel.column"() : () -> i32
  "kernel.reduce"(%x) {name = "A"} : (i32) -> ()
  %a = "kernel.total"() {name = "A"} : () -> f32
  return
}

// -----

// RUN: --passes clean-up
// CHECK: error: `kernel.reduce` takes the total `A`, which is already taken or read
"kernel.accumulator"() {name = "A", reduction = "sum"} : () -> ()
func.func @f() attributes {schedule = ["frame", 8, 8]} {
  %a = "kernel.total"() {name = "A"} : () -> f32
  "kernel.reduce"(%a) {name = "A"} : (f32) -> ()
  return
}

// -----

// RUN: --passes clean-up
// CHECK: error: `kernel.reduce` must be at the root, and run for each frame
"kernel.accumulator"() {name = "A", reduction = "sum"} : () -> ()
func.func @f() attributes {schedule = ["once", 8, 8]} {
  %x = "kernel.column"() : () -> i32
  "kernel.reduce"(%x) {name = "A"} : (i32) -> ()
  return
}
