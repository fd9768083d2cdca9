// A fixed length, with no check of loop_limit left.
// RUN: --passes unroll | FileCheck --implicit-check-not=scf. --implicit-check-not=fail_if
// CHECK-COUNT-3: arith.mulf
// CHECK-NOT: arith.mulf
"kernel.image"() {format = "f32", height = 16, id = 0, role = ["output", 0], width = 64} : () -> ()
"kernel.image"() {format = "f32", height = 16, id = 1, role = ["input", 0, 0], width = 64} : () -> ()
func.func @stage0() attributes {schedule = ["frame", 64, 16]} {
  %c1048576 = arith.constant 1048576 : i32
  %x = "kernel.tap"() {dx = 0, dy = 0, edge = "clamp", image = 1} : () -> f32
  %f0 = arith.constant 0.0 : f32
  %c0 = arith.constant 0 : i32
  %f1_5 = arith.constant 1.5 : f32
  %f1 = arith.constant 1.0 : f32
  %f3 = arith.constant 3.0 : f32
  %c1 = arith.constant 1 : i32
  %loop:4 = scf.while (%carried = %f0, %carried2 = %x, %carried3 = %c1048576) : (f32, f32, i32) -> (f32, f32, i32, f32) {
    %holds = arith.cmpi slt, %carried3, %c0 : i32
    "kernel.fail_if"(%holds, %c0) {message = "fault"} : (i1, i32) -> ()
    %product = arith.mulf %carried2, %f1_5 : f32
    %sum = arith.addf %carried, %f1 : f32
    %holds2 = arith.cmpf olt, %sum, %f3 : f32
    %difference = arith.subi %carried3, %c1 : i32
    scf.condition(%holds2) %sum, %product, %difference, %product : f32, f32, i32, f32
  } do {
  ^bb0(%v: f32, %v2: f32, %v3: i32, %v4: f32):
    scf.yield %v, %v2, %v3 : f32, f32, i32
  }
  "kernel.store"(%loop#3) {image = 0} : (f32) -> ()
  return
}

// -----

// The inner length is the outer counter: 1 + 2 + 3 turns.
// RUN: --passes unroll | FileCheck --implicit-check-not=scf.
// CHECK-COUNT-6: arith.mulf
// CHECK-NOT: arith.mulf
"kernel.image"() {format = "f32", height = 16, id = 0, role = ["output", 0], width = 64} : () -> ()
"kernel.image"() {format = "f32", height = 16, id = 1, role = ["input", 0, 0], width = 64} : () -> ()
func.func @stage0() attributes {schedule = ["frame", 64, 16]} {
  %c1048576 = arith.constant 1048576 : i32
  %x = "kernel.tap"() {dx = 0, dy = 0, edge = "clamp", image = 1} : () -> f32
  %f1 = arith.constant 1.0 : f32
  %c0 = arith.constant 0 : i32
  %f0 = arith.constant 0.0 : f32
  %f1_5 = arith.constant 1.5 : f32
  %c1 = arith.constant 1 : i32
  %f3 = arith.constant 3.0 : f32
  %loop:4 = scf.while (%carried = %f1, %carried2 = %x, %carried3 = %c1048576) : (f32, f32, i32) -> (f32, f32, i32, f32) {
    %holds = arith.cmpi slt, %carried3, %c0 : i32
    "kernel.fail_if"(%holds, %c0) {message = "fault"} : (i1, i32) -> ()
    %loop2:5 = scf.while (%carried4 = %carried2, %carried5 = %f0, %carried6 = %carried3) : (f32, f32, i32) -> (f32, f32, i32, i32, f32) {
      %holds2 = arith.cmpi slt, %carried6, %c0 : i32
      "kernel.fail_if"(%holds2, %c0) {message = "fault"} : (i1, i32) -> ()
      %product = arith.mulf %carried4, %f1_5 : f32
      %sum = arith.addf %carried5, %f1 : f32
      %holds3 = arith.cmpf olt, %sum, %carried : f32
      %difference = arith.subi %carried6, %c1 : i32
      scf.condition(%holds3) %product, %sum, %difference, %carried6, %product : f32, f32, i32, i32, f32
    } do {
    ^bb0(%v: f32, %v2: f32, %v3: i32, %v4: i32, %v5: f32):
      scf.yield %v, %v2, %v3 : f32, f32, i32
    }
    %sum2 = arith.addf %carried, %f1 : f32
    %holds4 = arith.cmpf ole, %sum2, %f3 : f32
    %difference2 = arith.subi %loop2#3, %c1 : i32
    scf.condition(%holds4) %sum2, %loop2#4, %difference2, %loop2#4 : f32, f32, i32, f32
  } do {
  ^bb0(%v6: f32, %v7: f32, %v8: i32, %v9: f32):
    scf.yield %v6, %v7, %v8 : f32, f32, i32
  }
  "kernel.store"(%loop#3) {image = 0} : (f32) -> ()
  return
}

// -----

// Only the inner loop fits the budget.
// RUN: --passes unroll
// CHECK: scf.while
// CHECK-NOT: scf.while
// CHECK-COUNT-4: arith.mulf
// CHECK-NOT: scf.while
"kernel.image"() {format = "f32", height = 16, id = 0, role = ["output", 0], width = 64} : () -> ()
"kernel.image"() {format = "f32", height = 16, id = 1, role = ["input", 0, 0], width = 64} : () -> ()
func.func @stage0() attributes {schedule = ["frame", 64, 16]} {
  %c1048576 = arith.constant 1048576 : i32
  %x = "kernel.tap"() {dx = 0, dy = 0, edge = "clamp", image = 1} : () -> f32
  %f0 = arith.constant 0.0 : f32
  %c0 = arith.constant 0 : i32
  %f1_5 = arith.constant 1.5 : f32
  %f1 = arith.constant 1.0 : f32
  %f4 = arith.constant 4.0 : f32
  %c1 = arith.constant 1 : i32
  %f5000 = arith.constant 5000.0 : f32
  %loop:4 = scf.while (%carried = %f0, %carried2 = %x, %carried3 = %c1048576) : (f32, f32, i32) -> (f32, f32, i32, f32) {
    %holds = arith.cmpi slt, %carried3, %c0 : i32
    "kernel.fail_if"(%holds, %c0) {message = "fault"} : (i1, i32) -> ()
    %loop2:5 = scf.while (%carried4 = %carried2, %carried5 = %f0, %carried6 = %carried3) : (f32, f32, i32) -> (f32, f32, i32, i32, f32) {
      %holds2 = arith.cmpi slt, %carried6, %c0 : i32
      "kernel.fail_if"(%holds2, %c0) {message = "fault"} : (i1, i32) -> ()
      %product = arith.mulf %carried4, %f1_5 : f32
      %sum = arith.addf %carried5, %f1 : f32
      %holds3 = arith.cmpf olt, %sum, %f4 : f32
      %difference = arith.subi %carried6, %c1 : i32
      scf.condition(%holds3) %product, %sum, %difference, %carried6, %product : f32, f32, i32, i32, f32
    } do {
    ^bb0(%v: f32, %v2: f32, %v3: i32, %v4: i32, %v5: f32):
      scf.yield %v, %v2, %v3 : f32, f32, i32
    }
    %sum2 = arith.addf %carried, %f1 : f32
    %holds4 = arith.cmpf olt, %sum2, %f5000 : f32
    %difference2 = arith.subi %loop2#3, %c1 : i32
    scf.condition(%holds4) %sum2, %loop2#4, %difference2, %loop2#4 : f32, f32, i32, f32
  } do {
  ^bb0(%v6: f32, %v7: f32, %v8: i32, %v9: f32):
    scf.yield %v6, %v7, %v8 : f32, f32, i32
  }
  "kernel.store"(%loop#3) {image = 0} : (f32) -> ()
  return
}

// -----

// The length depends on the pixel.
// RUN: --passes unroll
// CHECK: scf.while
"kernel.image"() {format = "f32", height = 16, id = 0, role = ["output", 0], width = 64} : () -> ()
"kernel.image"() {format = "f32", height = 16, id = 1, role = ["input", 0, 0], width = 64} : () -> ()
func.func @stage0() attributes {schedule = ["frame", 64, 16]} {
  %c1048576 = arith.constant 1048576 : i32
  %x = "kernel.tap"() {dx = 0, dy = 0, edge = "clamp", image = 1} : () -> f32
  %f0 = arith.constant 0.0 : f32
  %c0 = arith.constant 0 : i32
  %f1_5 = arith.constant 1.5 : f32
  %f1 = arith.constant 1.0 : f32
  %c1 = arith.constant 1 : i32
  %loop:4 = scf.while (%carried = %f0, %carried2 = %x, %carried3 = %c1048576) : (f32, f32, i32) -> (f32, f32, i32, f32) {
    %holds = arith.cmpi slt, %carried3, %c0 : i32
    "kernel.fail_if"(%holds, %c0) {message = "fault"} : (i1, i32) -> ()
    %product = arith.mulf %carried2, %f1_5 : f32
    %sum = arith.addf %carried, %f1 : f32
    %holds2 = arith.cmpf olt, %sum, %x : f32
    %difference = arith.subi %carried3, %c1 : i32
    scf.condition(%holds2) %sum, %product, %difference, %product : f32, f32, i32, f32
  } do {
  ^bb0(%v: f32, %v2: f32, %v3: i32, %v4: f32):
    scf.yield %v, %v2, %v3 : f32, f32, i32
  }
  "kernel.store"(%loop#3) {image = 0} : (f32) -> ()
  return
}

// -----

// Four turns take three jumps back, which a limit of three allows and a limit of two does not.
// RUN: --passes unroll
// CHECK-NOT: fail_if
"kernel.image"() {format = "f32", height = 16, id = 0, role = ["output", 0], width = 64} : () -> ()
"kernel.image"() {format = "f32", height = 16, id = 1, role = ["input", 0, 0], width = 64} : () -> ()
func.func @stage0() attributes {schedule = ["frame", 64, 16]} {
  %c3 = arith.constant 3 : i32
  %x = "kernel.tap"() {dx = 0, dy = 0, edge = "clamp", image = 1} : () -> f32
  %f0 = arith.constant 0.0 : f32
  %c0 = arith.constant 0 : i32
  %f1_5 = arith.constant 1.5 : f32
  %f1 = arith.constant 1.0 : f32
  %f4 = arith.constant 4.0 : f32
  %c1 = arith.constant 1 : i32
  %loop:4 = scf.while (%carried = %f0, %carried2 = %x, %carried3 = %c3) : (f32, f32, i32) -> (f32, f32, i32, f32) {
    %holds = arith.cmpi slt, %carried3, %c0 : i32
    "kernel.fail_if"(%holds, %c0) {message = "fault"} : (i1, i32) -> ()
    %product = arith.mulf %carried2, %f1_5 : f32
    %sum = arith.addf %carried, %f1 : f32
    %holds2 = arith.cmpf olt, %sum, %f4 : f32
    %difference = arith.subi %carried3, %c1 : i32
    scf.condition(%holds2) %sum, %product, %difference, %product : f32, f32, i32, f32
  } do {
  ^bb0(%v: f32, %v2: f32, %v3: i32, %v4: f32):
    scf.yield %v, %v2, %v3 : f32, f32, i32
  }
  "kernel.store"(%loop#3) {image = 0} : (f32) -> ()
  return
}

// -----

// RUN: --passes unroll | FileCheck --implicit-check-not=scf.
// CHECK: "kernel.fail_if"(%true
"kernel.image"() {format = "f32", height = 16, id = 0, role = ["output", 0], width = 64} : () -> ()
"kernel.image"() {format = "f32", height = 16, id = 1, role = ["input", 0, 0], width = 64} : () -> ()
func.func @stage0() attributes {schedule = ["frame", 64, 16]} {
  %c2 = arith.constant 2 : i32
  %x = "kernel.tap"() {dx = 0, dy = 0, edge = "clamp", image = 1} : () -> f32
  %f0 = arith.constant 0.0 : f32
  %c0 = arith.constant 0 : i32
  %f1_5 = arith.constant 1.5 : f32
  %f1 = arith.constant 1.0 : f32
  %f4 = arith.constant 4.0 : f32
  %c1 = arith.constant 1 : i32
  %loop:4 = scf.while (%carried = %f0, %carried2 = %x, %carried3 = %c2) : (f32, f32, i32) -> (f32, f32, i32, f32) {
    %holds = arith.cmpi slt, %carried3, %c0 : i32
    "kernel.fail_if"(%holds, %c0) {message = "fault"} : (i1, i32) -> ()
    %product = arith.mulf %carried2, %f1_5 : f32
    %sum = arith.addf %carried, %f1 : f32
    %holds2 = arith.cmpf olt, %sum, %f4 : f32
    %difference = arith.subi %carried3, %c1 : i32
    scf.condition(%holds2) %sum, %product, %difference, %product : f32, f32, i32, f32
  } do {
  ^bb0(%v: f32, %v2: f32, %v3: i32, %v4: f32):
    scf.yield %v, %v2, %v3 : f32, f32, i32
  }
  "kernel.store"(%loop#3) {image = 0} : (f32) -> ()
  return
}
