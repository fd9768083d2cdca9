// RUN: --passes expand-ranks | FileCheck --implicit-check-not=kernel.m --implicit-check-not=arith.m --implicit-check-not=arith.cmp

// The operands are swapped, so that a NaN is moved and not lost.
// CHECK-LABEL: @floats
// CHECK-NEXT: %[[LOW:.*]] = "kernel.min"(%arg1, %arg0)
// CHECK-NEXT: %[[HIGH:.*]] = "kernel.max"(%arg0, %arg1)
// CHECK-NEXT: return %[[LOW]], %[[HIGH]]
func.func @floats(%a: f32, %b: f32) -> (f32, f32) {
  %r:2 = "kernel.sort"(%a, %b) : (f32, f32) -> (f32, f32)
  return %r#0, %r#1 : f32, f32
}

// CHECK-LABEL: @median_takes_four_operations
// CHECK-COUNT-4: arith.m{{in|ax}}si
func.func @median_takes_four_operations(%a: i32, %b: i32, %c: i32) -> i32 {
  %r:3 = "kernel.sort"(%a, %b, %c) : (i32, i32, i32) -> (i32, i32, i32)
  return %r#1 : i32
}

// CHECK-LABEL: @least_takes_only_minima
// CHECK-COUNT-3: arith.minsi
func.func @least_takes_only_minima(%a: i32, %b: i32, %c: i32, %d: i32) -> i32 {
  %r:4 = "kernel.sort"(%a, %b, %c, %d) : (i32, i32, i32, i32) -> (i32, i32, i32, i32)
  return %r#0 : i32
}

// CHECK-LABEL: @a_tie_keeps_the_first_index
// CHECK-DAG: %[[FIRST:.*]] = arith.constant 0
// CHECK-DAG: %[[SECOND:.*]] = arith.constant 1
// CHECK: %[[SWAPS:.*]] = arith.cmpf olt, %arg1, %arg0
// CHECK-NEXT: arith.select %[[SWAPS]], %[[SECOND]], %[[FIRST]]
func.func @a_tie_keeps_the_first_index(%a: f32, %b: f32) -> i32 {
  %r:2 = "kernel.argsort"(%a, %b) : (f32, f32) -> (i32, i32)
  return %r#0 : i32
}

// CHECK-LABEL: @unused
// CHECK-NEXT: return
func.func @unused(%a: f32, %b: f32) {
  %r:2 = "kernel.sort"(%a, %b) : (f32, f32) -> (f32, f32)
  return
}
