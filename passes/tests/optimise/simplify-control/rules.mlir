// RUN: --passes simplify-control

"kernel.image"() {id = 0, role = ["input", 0, 0], format = "u8", width = 8, height = 8} : () -> ()
"kernel.image"() {id = 1, role = ["output", 0], format = "f32", width = 8, height = 8} : () -> ()

// CHECK-LABEL: @a_constant_branch_is_its_arm
// CHECK-NEXT: "kernel.store"(%arg1)
// CHECK-NEXT: return
func.func @a_constant_branch_is_its_arm(%a: f32, %b: f32) {
  %false = arith.constant false
  scf.if %false {
    "kernel.store"(%a) {image = 1} : (f32) -> ()
  } else {
    "kernel.store"(%b) {image = 1} : (f32) -> ()
  }
  return
}

// CHECK-LABEL: @a_check_keeps_the_condition_of_its_arm
// CHECK-NEXT: %[[BOTH:.*]] = arith.andi %arg0, %arg1
// CHECK-NEXT: "kernel.fail_if"(%[[BOTH]], %arg2)
// CHECK-NEXT: return
func.func @a_check_keeps_the_condition_of_its_arm(%c: i1, %bad: i1, %detail: i32) {
  scf.if %c {
    "kernel.fail_if"(%bad, %detail) {message = "no"} : (i1, i32) -> ()
  } else {
    scf.yield
  }
  return
}

// CHECK-LABEL: @a_read_of_an_array_stays_guarded
// CHECK-NEXT: kernel.allocate
// CHECK-NEXT: scf.if
// CHECK-NEXT: kernel.element
func.func @a_read_of_an_array_stays_guarded(%c: i1, %index: i32, %x: f32) -> f32 {
  "kernel.allocate"() {array = "a", size = 4} : () -> ()
  %r = scf.if %c -> f32 {
    %element = "kernel.element"(%index) {array = "a"} : (i32) -> f32
    scf.yield %element : f32
  } else {
    scf.yield %x : f32
  }
  return %r : f32
}

// CHECK-LABEL: @the_next_turn_assumes_the_condition
// CHECK-DAG: %[[ONE:.*]] = arith.constant 1 : i32
// CHECK: scf.while (%[[N:[^ ]*]] = %arg0)
// CHECK: %[[STEP:.*]] = arith.extui
// CHECK-NEXT: %[[COUNT:.*]] = arith.addi %[[N]], %[[STEP]]
// CHECK-NEXT: %[[NEXT:.*]] = arith.addi %[[N]], %[[ONE]]
// CHECK-NEXT: scf.condition(%{{.*}}) %[[NEXT]], %[[COUNT]]
func.func @the_next_turn_assumes_the_condition(%start: i32, %end: i32) -> i32 {
  %r:2 = scf.while (%n = %start) : (i32) -> (i32, i32) {
    %sample = "kernel.load"(%n, %n) {image = 0, edge = "clamp"} : (i32, i32) -> i32
    %more = arith.cmpi slt, %sample, %end : i32
    %step = arith.extui %more : i1 to i32
    %count = arith.addi %n, %step : i32
    scf.condition(%more) %count, %count : i32, i32
  } do {
  ^bb0(%next: i32, %exit: i32):
    scf.yield %next : i32
  }
  return %r#1 : i32
}

// CHECK-LABEL: @invariants_precede_the_loop
// CHECK-NEXT: %[[STEP:.*]] = arith.muli %arg1, %arg1
// CHECK-NEXT: scf.while
// CHECK: return %[[STEP]]
func.func @invariants_precede_the_loop(%start: i32, %root: i32) -> i32 {
  %r:2 = scf.while (%n = %start) : (i32) -> (i32, i32) {
    %step = arith.muli %root, %root : i32
    %sum = arith.addi %n, %step : i32
    %more = arith.cmpi slt, %sum, %root : i32
    scf.condition(%more) %sum, %step : i32, i32
  } do {
  ^bb0(%next: i32, %exit: i32):
    scf.yield %next : i32
  }
  return %r#1 : i32
}

// CHECK-LABEL: @a_loop_of_one_turn_is_its_body
// CHECK-NEXT: %[[R:.*]] = arith.negf %arg0
// CHECK-NEXT: return %[[R]]
func.func @a_loop_of_one_turn_is_its_body(%x: f32) -> f32 {
  %false = arith.constant false
  %r:2 = scf.while (%v = %x) : (f32) -> (f32, f32) {
    %negated = arith.negf %v : f32
    scf.condition(%false) %negated, %negated : f32, f32
  } do {
  ^bb0(%next: f32, %exit: f32):
    scf.yield %next : f32
  }
  return %r#1 : f32
}
