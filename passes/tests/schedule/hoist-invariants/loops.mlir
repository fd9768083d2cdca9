// A loop over constants runs once, and the pixels read its result.
// RUN: --passes hoist-invariants
// CHECK: @invariants{{.*}} ["once", 1, 1]
// CHECK: %[[LOOP:.*]]:2 = scf.while
// CHECK: "kernel.scatter"(%[[LOOP]]#1, {{.*}}) {image = 2
// CHECK: @pixels
// CHECK-NOT: scf.while
// CHECK: %[[READ:.*]] = "kernel.load"{{.*}} image = 2
// CHECK-NEXT: arith.mulf %{{.*}}, %[[READ]]
"kernel.image"() {id = 0, role = ["input", 0, 0], format = "f32", width = 64, height = 16} : () -> ()
"kernel.image"() {id = 1, role = ["output", 0], format = "f32", width = 64, height = 16} : () -> ()
func.func @pixels() attributes {schedule = ["frame", 64, 16]} {
  %x = "kernel.tap"() {image = 0, dx = 0, dy = 0, edge = "clamp"} : () -> f32
  %two = arith.constant 2.0 : f32
  %end = arith.constant 1.0e6 : f32
  %loop:2 = scf.while (%v = %two) : (f32) -> (f32, f32) {
    %next = arith.addf %v, %two : f32
    %more = arith.cmpf olt, %next, %end : f32
    scf.condition(%more) %next, %next : f32, f32
  } do {
  ^bb0(%again: f32, %exit: f32):
    scf.yield %again : f32
  }
  %result = arith.mulf %x, %loop#1 : f32
  "kernel.store"(%result) {image = 1} : (f32) -> ()
  return
}

// -----

// One that reads a property runs for each frame.
// RUN: --passes hoist-invariants
// CHECK: @invariants{{.*}} ["frame", 1, 1]
// CHECK: scf.while
// CHECK: @pixels
// CHECK-NOT: {{scf.while|kernel.property}}
"kernel.image"() {id = 0, role = ["input", 0, 0], format = "f32", width = 64, height = 16} : () -> ()
"kernel.image"() {id = 1, role = ["output", 0], format = "f32", width = 64, height = 16} : () -> ()
func.func @pixels() attributes {schedule = ["frame", 64, 16]} {
  %x = "kernel.tap"() {image = 0, dx = 0, dy = 0, edge = "clamp"} : () -> f32
  %two = arith.constant 2.0 : f32
  %end = "kernel.property"() {clip = 0, name = "End"} : () -> f32
  %loop:2 = scf.while (%v = %two) : (f32) -> (f32, f32) {
    %next = arith.addf %v, %two : f32
    %more = arith.cmpf olt, %next, %end : f32
    scf.condition(%more) %next, %next : f32, f32
  } do {
  ^bb0(%again: f32, %exit: f32):
    scf.yield %again : f32
  }
  %result = arith.mulf %x, %loop#1 : f32
  "kernel.store"(%result) {image = 1} : (f32) -> ()
  return
}

// -----

// So does one that may fail, for it is the frame that must fail.
// RUN: --passes hoist-invariants
// CHECK: @invariants{{.*}} ["frame", 1, 1]
// CHECK: kernel.fail_if
// CHECK: @pixels
// CHECK-NOT: kernel.fail_if
"kernel.image"() {id = 0, role = ["input", 0, 0], format = "f32", width = 64, height = 16} : () -> ()
"kernel.image"() {id = 1, role = ["output", 0], format = "f32", width = 64, height = 16} : () -> ()
func.func @pixels() attributes {schedule = ["frame", 64, 16]} {
  %x = "kernel.tap"() {image = 0, dx = 0, dy = 0, edge = "clamp"} : () -> f32
  %two = arith.constant 2.0 : f32
  %end = arith.constant 1.0e6 : f32
  %zero = arith.constant 0 : i32
  %loop:2 = scf.while (%v = %two) : (f32) -> (f32, f32) {
    %next = arith.addf %v, %two : f32
    %more = arith.cmpf olt, %next, %end : f32
    "kernel.fail_if"(%more, %zero) {message = "in the loop"} : (i1, i32) -> ()
    scf.condition(%more) %next, %next : f32, f32
  } do {
  ^bb0(%again: f32, %exit: f32):
    scf.yield %again : f32
  }
  %result = arith.mulf %x, %loop#1 : f32
  "kernel.store"(%result) {image = 1} : (f32) -> ()
  return
}

// -----

// The length of this one depends on the pixel.
// RUN: --passes hoist-invariants
// CHECK-NOT: @invariants
// CHECK: @pixels
// CHECK: scf.while
"kernel.image"() {id = 0, role = ["input", 0, 0], format = "f32", width = 64, height = 16} : () -> ()
"kernel.image"() {id = 1, role = ["output", 0], format = "f32", width = 64, height = 16} : () -> ()
func.func @pixels() attributes {schedule = ["frame", 64, 16]} {
  %x = "kernel.tap"() {image = 0, dx = 0, dy = 0, edge = "clamp"} : () -> f32
  %two = arith.constant 2.0 : f32
  %loop:2 = scf.while (%v = %two) : (f32) -> (f32, f32) {
    %next = arith.addf %v, %two : f32
    %more = arith.cmpf olt, %next, %x : f32
    scf.condition(%more) %next, %next : f32, f32
  } do {
  ^bb0(%again: f32, %exit: f32):
    scf.yield %again : f32
  }
  %result = arith.mulf %x, %loop#1 : f32
  "kernel.store"(%result) {image = 1} : (f32) -> ()
  return
}

// -----

// A fault may not overtake an earlier one.
// RUN: --passes hoist-invariants
// CHECK-NOT: @invariants
// CHECK: @pixels
// CHECK: scf.while
"kernel.image"() {id = 0, role = ["input", 0, 0], format = "f32", width = 64, height = 16} : () -> ()
"kernel.image"() {id = 1, role = ["output", 0], format = "f32", width = 64, height = 16} : () -> ()
func.func @pixels() attributes {schedule = ["frame", 64, 16]} {
  %x = "kernel.tap"() {image = 0, dx = 0, dy = 0, edge = "clamp"} : () -> f32
  %two = arith.constant 2.0 : f32
  %end = arith.constant 1.0e6 : f32
  %zero = arith.constant 0 : i32
  %dark = arith.cmpf olt, %x, %two : f32
  "kernel.fail_if"(%dark, %zero) {message = "first"} : (i1, i32) -> ()
  %loop:2 = scf.while (%v = %two) : (f32) -> (f32, f32) {
    %next = arith.addf %v, %two : f32
    %more = arith.cmpf olt, %next, %end : f32
    "kernel.fail_if"(%more, %zero) {message = "in the loop"} : (i1, i32) -> ()
    scf.condition(%more) %next, %next : f32, f32
  } do {
  ^bb0(%again: f32, %exit: f32):
    scf.yield %again : f32
  }
  %result = arith.mulf %x, %loop#1 : f32
  "kernel.store"(%result) {image = 1} : (f32) -> ()
  return
}

// -----

// A loop takes the condition of its branch with it, and the work that varies stays in the branch.
// RUN: --passes hoist-invariants
// CHECK: @invariants
// CHECK: scf.if
// CHECK-NEXT: scf.while
// CHECK: @pixels
// CHECK-NOT: scf.while
// CHECK: scf.if
// CHECK-NOT: scf.while
// CHECK: arith.mulf
"kernel.image"() {id = 0, role = ["input", 0, 0], format = "f32", width = 64, height = 16} : () -> ()
"kernel.image"() {id = 1, role = ["output", 0], format = "f32", width = 64, height = 16} : () -> ()
func.func @pixels() attributes {schedule = ["frame", 64, 16]} {
  %x = "kernel.tap"() {image = 0, dx = 0, dy = 0, edge = "clamp"} : () -> f32
  %two = arith.constant 2.0 : f32
  %end = "kernel.property"() {clip = 0, name = "End"} : () -> f32
  %wanted = arith.cmpf ogt, %end, %two : f32
  %result = scf.if %wanted -> f32 {
    %loop:2 = scf.while (%v = %two) : (f32) -> (f32, f32) {
      %next = arith.addf %v, %two : f32
      %more = arith.cmpf olt, %next, %end : f32
      scf.condition(%more) %next, %next : f32, f32
    } do {
    ^bb0(%again: f32, %exit: f32):
      scf.yield %again : f32
    }
    %product = arith.mulf %x, %loop#1 : f32
    scf.yield %product : f32
  } else {
    scf.yield %x : f32
  }
  "kernel.store"(%result) {image = 1} : (f32) -> ()
  return
}
