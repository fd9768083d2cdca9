// RUN: --passes structurize

// CHECK-LABEL: @straight_code_is_not_touched
// CHECK-NEXT: arith.negf
// CHECK-NEXT: return
func.func @straight_code_is_not_touched(%x: f32) {
  %unused = arith.negf %x : f32
  return
}

// CHECK-LABEL: @a_cheap_diamond_is_a_select
// CHECK-DAG: %[[A:.*]] = arith.negf
// CHECK-DAG: %[[B:.*]] = math.absf
// CHECK-NEXT: %[[R:.*]] = arith.select %arg0, %[[A]], %[[B]]
// CHECK-NEXT: return %[[R]]
func.func @a_cheap_diamond_is_a_select(%c: i1, %x: f32) -> f32 {
  cf.cond_br %c, ^then, ^else
^else:
  %b = math.absf %x : f32
  cf.br ^join(%b : f32)
^then:
  %a = arith.negf %x : f32
  cf.br ^join(%a : f32)
^join(%r: f32):
  return %r : f32
}

// CHECK-LABEL: @a_costly_arm_stays_under_its_condition
// CHECK-NEXT: %[[R:.*]] = scf.if %arg0 -> (f32)
// CHECK-NEXT:   scf.yield %arg1
// CHECK-NEXT: } else {
// CHECK-NEXT:   arith.remf
// CHECK: return %[[R]]
func.func @a_costly_arm_stays_under_its_condition(%c: i1, %x: f32) -> f32 {
  cf.cond_br %c, ^join(%x : f32), ^costly
^costly:
  %a = arith.remf %x, %x : f32
  cf.br ^join(%a : f32)
^join(%r: f32):
  return %r : f32
}

// CHECK-LABEL: @two_ways_into_a_block_are_one_condition
// CHECK: %[[EITHER:.*]] = arith.ori
// CHECK-NEXT: scf.if %[[EITHER]]
// CHECK-NEXT: arith.remf
// CHECK-NOT: arith.remf
// CHECK: return
func.func @two_ways_into_a_block_are_one_condition(%a: i1, %b: i1, %x: f32) -> f32 {
  cf.cond_br %a, ^second, ^costly
^second:
  cf.cond_br %b, ^join(%x : f32), ^costly
^costly:
  %y = arith.remf %x, %x : f32
  cf.br ^join(%y : f32)
^join(%r: f32):
  return %r : f32
}

// CHECK-LABEL: @both_edges_to_one_block
// CHECK-NEXT: arith.select %arg0, %arg1, %arg2
func.func @both_edges_to_one_block(%c: i1, %x: f32, %y: f32) -> f32 {
  cf.cond_br %c, ^join(%x : f32), ^join(%y : f32)
^join(%r: f32):
  return %r : f32
}

// CHECK-LABEL: @unreachable_blocks_go
// CHECK-NEXT: return %arg0
func.func @unreachable_blocks_go(%x: f32) -> f32 {
  cf.br ^end(%x : f32)
^dead:
  %y = arith.negf %x : f32
  cf.br ^end(%y : f32)
^end(%r: f32):
  return %r : f32
}
