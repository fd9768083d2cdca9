// RUN: --passes structurize

"kernel.image"() {id = 0, role = ["buffer"], format = "u32", width = 8, height = 8} : () -> ()
"kernel.image"() {id = 1, role = ["output", 0], format = "u32", width = 8, height = 8} : () -> ()

// CHECK-LABEL: @a_counted_loop_carries_only_what_changes
// CHECK: %[[R:.*]]:2 = scf.while (%[[I:[^ ]*]] = %arg0) : (i32) -> (i32, i32)
// CHECK-NEXT: %[[NEXT:.*]] = arith.addi %[[I]], %arg1
// CHECK-NEXT: %[[MORE:.*]] = arith.cmpi slt, %[[NEXT]], %arg2
// CHECK-NEXT: scf.condition(%[[MORE]]) %[[NEXT]], %[[NEXT]] : i32, i32
// CHECK: return %[[R]]#1
func.func @a_counted_loop_carries_only_what_changes(%start: i32, %step: i32, %end: i32) -> i32 {
  cf.br ^loop(%start, %step, %start : i32, i32, i32)
^loop(%i: i32, %same: i32, %unused: i32):
  %next = arith.addi %i, %same : i32
  %square = arith.muli %unused, %unused : i32
  %more = arith.cmpi slt, %next, %end : i32
  cf.cond_br %more, ^loop(%next, %same, %square : i32, i32, i32), ^done
^done:
  return %next : i32
}

// CHECK-LABEL: @a_while_loop_is_rotated
// CHECK: %[[ENTERS:.*]] = arith.cmpi slt, %arg0, %arg2
// CHECK-NEXT: scf.if %[[ENTERS]]
// CHECK-NEXT: scf.while (%[[I:[^ ]*]] = %arg0)
// CHECK-NEXT: %[[NEXT:.*]] = arith.addi %[[I]], %arg1
// CHECK-NOT: scf.if
// CHECK: %[[MORE:.*]] = arith.cmpi slt, %[[NEXT]], %arg2
// CHECK-NEXT: scf.condition(%[[MORE]]) %[[NEXT]]
func.func @a_while_loop_is_rotated(%start: i32, %step: i32, %end: i32) -> i32 {
  cf.br ^test(%start : i32)
^test(%i: i32):
  %more = arith.cmpi slt, %i, %end : i32
  cf.cond_br %more, ^body, ^done
^body:
  "kernel.store"(%i) {image = 0} : (i32) -> ()
  %next = arith.addi %i, %step : i32
  cf.br ^test(%next : i32)
^done:
  return %i : i32
}

// The step does not depend on whether the loop was left, so the counter is the same in every lane.
// CHECK-LABEL: @a_break_leaves_the_counter_plain
// CHECK: scf.while (%[[I:[^ ]*]] = %arg0)
// CHECK: %[[NEXT:.*]] = arith.addi %[[I]], %arg1
// CHECK: scf.condition(%{{.*}}) %[[NEXT]], %[[I]] : i32, i32
func.func @a_break_leaves_the_counter_plain(%start: i32, %step: i32, %end: i32) -> i32 {
  cf.br ^loop(%start : i32)
^loop(%i: i32):
  %sample = "kernel.load"(%i, %i) {image = 0, edge = "clamp"} : (i32, i32) -> i32
  %found = arith.cmpi eq, %sample, %end : i32
  cf.cond_br %found, ^done, ^rest
^rest:
  "kernel.store"(%i) {image = 1} : (i32) -> ()
  %next = arith.addi %i, %step : i32
  %more = arith.cmpi slt, %next, %end : i32
  cf.cond_br %more, ^loop(%next : i32), ^done
^done:
  return %i : i32
}

// One flag says which entrance is next, and neither block is copied.
// CHECK-LABEL: @two_entrances
// CHECK-NOT: kernel.store
// CHECK: scf.while ({{.*}}) : (i1, i32) ->
// CHECK-NOT: scf.while
// CHECK-COUNT-2: kernel.store
// CHECK-NOT: kernel.store
// CHECK: return
func.func @two_entrances(%c: i1, %x: i32, %end: i32) -> i32 {
  cf.cond_br %c, ^first(%x : i32), ^second(%end : i32)
^first(%a: i32):
  "kernel.store"(%a) {image = 0} : (i32) -> ()
  %doubled = arith.addi %a, %a : i32
  cf.br ^second(%doubled : i32)
^second(%b: i32):
  "kernel.store"(%b) {image = 1} : (i32) -> ()
  %more = arith.cmpi slt, %b, %end : i32
  cf.cond_br %more, ^first(%b : i32), ^done
^done:
  return %b : i32
}

// CHECK-LABEL: @no_way_out
// CHECK: %[[TRUE:.*]] = arith.constant true
// CHECK: scf.while : () -> ()
// CHECK-NEXT: scf.condition(%[[TRUE]])
// CHECK: return
func.func @no_way_out() {
  cf.br ^loop
^loop:
  cf.br ^loop
}
