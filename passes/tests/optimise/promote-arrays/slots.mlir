// RUN: --passes promote-arrays

// CHECK-LABEL: @unwritten_elements_are_zero_and_take_no_room
// CHECK-NEXT: %[[ZERO:.*]] = arith.constant 0.0
// CHECK-NEXT: return %arg0, %[[ZERO]], %[[ZERO]]
func.func @unwritten_elements_are_zero_and_take_no_room(%x: f32) -> (f32, f32, f32) {
  %one = arith.constant 1 : i32
  %far = arith.constant 99999 : i32
  "kernel.allocate"() {array = "a", size = 100000} : () -> ()
  "kernel.set_element"(%x, %far) {array = "a"} : (f32, i32) -> ()
  %written = "kernel.element"(%far) {array = "a"} : (i32) -> f32
  %unwritten = "kernel.element"(%one) {array = "a"} : (i32) -> f32
  "kernel.allocate"() {array = "a", size = 100000} : () -> ()
  %cleared = "kernel.element"(%far) {array = "a"} : (i32) -> f32
  return %written, %unwritten, %cleared : f32, f32, f32
}

// CHECK-LABEL: @a_write_in_one_arm
// CHECK: %[[R:.*]] = arith.select %arg0, %arg1, %cst
// CHECK-NEXT: return %[[R]]
func.func @a_write_in_one_arm(%c: i1, %x: f32) -> f32 {
  %zero = arith.constant 0 : i32
  "kernel.allocate"() {array = "a", size = 1} : () -> ()
  scf.if %c {
    "kernel.set_element"(%x, %zero) {array = "a"} : (f32, i32) -> ()
  } else {
    scf.yield
  }
  %r = "kernel.element"(%zero) {array = "a"} : (i32) -> f32
  return %r : f32
}

// CHECK-LABEL: @a_loop_carries_what_it_writes
// CHECK: %[[R:.*]]:2 = scf.while (%[[SUM:[^ ]*]] = %cst)
// CHECK-NEXT: arith.addf %[[SUM]], %arg0
// CHECK: return %[[R]]#1
func.func @a_loop_carries_what_it_writes(%x: f32, %end: f32) -> f32 {
  %zero = arith.constant 0 : i32
  "kernel.allocate"() {array = "a", size = 1} : () -> ()
  scf.while : () -> () {
    %old = "kernel.element"(%zero) {array = "a"} : (i32) -> f32
    %new = arith.addf %old, %x : f32
    "kernel.set_element"(%new, %zero) {array = "a"} : (f32, i32) -> ()
    %more = arith.cmpf olt, %new, %end : f32
    scf.condition(%more)
  } do {
    scf.yield
  }
  %r = "kernel.element"(%zero) {array = "a"} : (i32) -> f32
  return %r : f32
}

// CHECK-LABEL: @a_computed_read_of_few_elements_selects
// CHECK-NOT: kernel.
// CHECK: %[[HIT:.*]] = arith.cmpi eq, %arg1, %c2_i32
// CHECK-NEXT: arith.select %[[HIT]], %arg0, %cst
func.func @a_computed_read_of_few_elements_selects(%x: f32, %index: i32) -> f32 {
  %two = arith.constant 2 : i32
  "kernel.allocate"() {array = "a", size = 4} : () -> ()
  "kernel.set_element"(%x, %two) {array = "a"} : (f32, i32) -> ()
  %r = "kernel.element"(%index) {array = "a"} : (i32) -> f32
  return %r : f32
}

// CHECK-LABEL: @a_computed_write_needs_memory
// CHECK: kernel.allocate
// CHECK-NEXT: kernel.set_element
// CHECK-NEXT: kernel.element
func.func @a_computed_write_needs_memory(%x: f32, %index: i32) -> f32 {
  %two = arith.constant 2 : i32
  "kernel.allocate"() {array = "a", size = 4} : () -> ()
  "kernel.set_element"(%x, %index) {array = "a"} : (f32, i32) -> ()
  %r = "kernel.element"(%two) {array = "a"} : (i32) -> f32
  return %r : f32
}
