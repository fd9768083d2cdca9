// RUN: --passes rpn-to-pixel

// CHECK-LABEL: @shuffles_leave_no_op
// CHECK-NEXT: %[[N:.*]] = "pixel.frame"
// CHECK-NEXT: %[[X:.*]] = "pixel.position"
// CHECK-NEXT: %[[D:.*]] = "pixel.apply"(%[[X]], %[[N]]) {operator = "-"}
// CHECK-NEXT: "pixel.result"(%[[D]])
func.func @shuffles_leave_no_op() {
  "rpn.frame"() : () -> ()
  "rpn.position"() {axis = "x"} : () -> ()
  "rpn.dup"() {depth = 1} : () -> ()
  "rpn.drop"() {count = 1} : () -> ()
  "rpn.swap"() {depth = 1} : () -> ()
  "rpn.apply"() {operator = "-"} : () -> ()
  "rpn.result"() : () -> ()
  return
}

// CHECK-LABEL: @the_least_is_on_top
// CHECK: %[[SORTED:.*]]:2 = "pixel.sort"
// CHECK-NEXT: "pixel.result"(%[[SORTED]]#1)
func.func @the_least_is_on_top() {
  "rpn.frame"() : () -> ()
  "rpn.position"() {axis = "x"} : () -> ()
  "rpn.sort"() {count = 2} : () -> ()
  "rpn.drop"() {count = 1} : () -> ()
  "rpn.result"() : () -> ()
  return
}

// CHECK-LABEL: @whole_literal_power_multiplies
// CHECK: %[[V:.*]] = "pixel.as_float"
// CHECK-NEXT: %[[SQUARE:.*]] = "pixel.apply"(%[[V]], %[[V]]) {operator = "*"}
// CHECK-NEXT: "pixel.apply"(%[[SQUARE]], %[[V]]) {operator = "*"}
// CHECK-NEXT: "pixel.number"() {value = 3.3
// CHECK-NEXT: {operator = "pow"}
func.func @whole_literal_power_multiplies() {
  "rpn.frame"() : () -> ()
  "rpn.power"() {value = 3.0 : f32} : () -> ()
  "rpn.power"() {value = 33.0 : f32} : () -> ()
  "rpn.result"() : () -> ()
  return
}

// The loop reads slot 1 and changes neither slot.
// CHECK-LABEL: @a_block_touches_only_its_own_slots
// CHECK: "pixel.set"({{.*}}) {variable = ["slot0",
// CHECK-NEXT: "pixel.set"({{.*}}) {variable = ["slot1",
// CHECK: ^bb1:
// CHECK-NEXT: %[[TOP:.*]] = "pixel.get"() {variable = ["slot1",
// CHECK-NEXT: %[[TAKEN:.*]] = "pixel.truth"(%[[TOP]])
// CHECK-NEXT: "pixel.jump_back"(%[[TAKEN]])
// CHECK-NEXT: cf.cond_br %[[TAKEN]], ^bb1, ^bb2
// CHECK: ^bb2:
// CHECK-NEXT: "pixel.get"() {variable = ["slot0",
// CHECK-NEXT: "pixel.result"
func.func @a_block_touches_only_its_own_slots() {
  "rpn.frame"() : () -> ()
  "rpn.position"() {axis = "x"} : () -> ()
  cf.br ^again
^again:
  "rpn.label"() {name = "again"} : () -> ()
  "rpn.dup"() {depth = 0} : () -> ()
  %taken = "rpn.test"() {label = "again"} : () -> i1
  cf.cond_br %taken, ^again, ^done
^done:
  "rpn.drop"() {count = 1} : () -> ()
  "rpn.result"() : () -> ()
  return
}

// CHECK-LABEL: @a_forward_jump_is_not_counted
// CHECK-NOT: jump_back
func.func @a_forward_jump_is_not_counted() {
  "rpn.frame"() : () -> ()
  %taken = "rpn.test"() {label = "end"} : () -> i1
  cf.cond_br %taken, ^end, ^end
^end:
  return
}
