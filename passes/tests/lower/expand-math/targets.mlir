// RUN: --passes expand-math --target avx2 | FileCheck --check-prefixes=CHECK,FUSED,PLAIN --implicit-check-not=kernel.math
// RUN: --passes expand-math --target avx512 | FileCheck --check-prefixes=CHECK,FUSED,AVX512 --implicit-check-not=kernel.math
// RUN: --passes expand-math --target sse4 | FileCheck --check-prefixes=CHECK,SSE,PLAIN --implicit-check-not=math.fma

// CHECK-LABEL: @log
// AVX512: kernel.mantissa
// AVX512: kernel.exponent
// PLAIN: arith.shrsi
func.func @log(%x: f32) -> f32 {
  %r = "kernel.math"(%x) {function = "log", accuracy = "fast"} : (f32) -> f32
  return %r : f32
}

// CHECK-LABEL: @fast_exp
// FUSED-NOT: f64
// AVX512: kernel.scale
// PLAIN: arith.shli
func.func @fast_exp(%x: f32) -> f32 {
  %r = "kernel.math"(%x) {function = "exp", accuracy = "fast"} : (f32) -> f32
  return %r : f32
}

// CHECK-LABEL: @precise_sin
// CHECK: arith.extf
// CHECK: arith.truncf
func.func @precise_sin(%x: f32) -> f32 {
  %r = "kernel.math"(%x) {function = "sin", accuracy = "precise"} : (f32) -> f32
  return %r : f32
}

// CHECK-LABEL: @fma
// FUSED-NEXT: math.fma
// SSE: arith.mulf {{.*}} : f64
// SSE: arith.ori
// SSE: arith.truncf
func.func @fma(%a: f32, %b: f32, %c: f32) -> f32 {
  %r = math.fma %a, %b, %c : f32
  return %r : f32
}

// CHECK-LABEL: @round
// CHECK-NEXT: arith.constant 0.49999997
// CHECK-NEXT: math.copysign
// CHECK-NEXT: arith.addf
// CHECK-NEXT: math.trunc
func.func @round(%x: f32) -> f32 {
  %r = math.round %x : f32
  return %r : f32
}
