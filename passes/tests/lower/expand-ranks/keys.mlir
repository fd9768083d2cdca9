// RUN: --passes expand-ranks --target avx2 | FileCheck --check-prefixes=CHECK,KEYS
// RUN: --passes expand-ranks --target gpu | FileCheck --check-prefixes=CHECK,GPU

// A large circuit over floats compares them as integers, where that is faster. A GPU gains nothing by it.
// CHECK-LABEL: @all_ranks
// KEYS: arith.bitcast {{.*}} f32 to i32
// KEYS-COUNT-50: arith.m{{in|ax}}si
// KEYS-NOT: arith.m{{in|ax}}si
// KEYS: arith.bitcast {{.*}} i32 to f32
// GPU-NOT: arith.bitcast
// GPU-COUNT-50: "kernel.m{{in|ax}}"
// GPU-NOT: arith.bitcast
func.func @all_ranks(%a: f32, %b: f32, %c: f32, %d: f32, %e: f32, %f: f32, %g: f32, %h: f32, %i: f32)
    -> (f32, f32, f32, f32, f32, f32, f32, f32, f32) {
  %sorted:9 = "kernel.sort"(%a, %b, %c, %d, %e, %f, %g, %h, %i)
    : (f32, f32, f32, f32, f32, f32, f32, f32, f32) -> (f32, f32, f32, f32, f32, f32, f32, f32, f32)
  return %sorted#0, %sorted#1, %sorted#2, %sorted#3, %sorted#4, %sorted#5, %sorted#6, %sorted#7, %sorted#8
    : f32, f32, f32, f32, f32, f32, f32, f32, f32
}

// A median of nine would not repay the conversions.
// CHECK-LABEL: @median
// CHECK-NOT: arith.bitcast
// CHECK-COUNT-30: "kernel.m{{in|ax}}"
// CHECK-NOT: arith.bitcast
func.func @median(%a: f32, %b: f32, %c: f32, %d: f32, %e: f32, %f: f32, %g: f32, %h: f32, %i: f32) -> f32 {
  %sorted:9 = "kernel.sort"(%a, %b, %c, %d, %e, %f, %g, %h, %i)
    : (f32, f32, f32, f32, f32, f32, f32, f32, f32) -> (f32, f32, f32, f32, f32, f32, f32, f32, f32)
  return %sorted#4 : f32
}
