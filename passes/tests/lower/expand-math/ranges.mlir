// RUN: --passes expand-math --target avx2

// CHECK-LABEL: @log_of_anything_tests_its_operand
// CHECK-COUNT-3: arith.select
func.func @log_of_anything_tests_its_operand(%x: f32) -> f32 {
  %r = "kernel.math"(%x) {function = "log", accuracy = "fast"} : (f32) -> f32
  return %r : f32
}

// CHECK-LABEL: @pow_of_a_moderate_base_tests_nothing
// CHECK-NOT: arith.cmpf
// CHECK: return
func.func @pow_of_a_moderate_base_tests_nothing(%x: f32) -> f32 {
  %low = arith.constant 0.5 : f32
  %high = arith.constant 9.0 : f32
  %exponent = arith.constant 2.2 : f32
  %below = "kernel.min"(%x, %high) : (f32, f32) -> f32
  %within = "kernel.max"(%below, %low) : (f32, f32) -> f32
  %r = "kernel.math"(%within, %exponent) {function = "pow", accuracy = "fast"} : (f32, f32) -> f32
  return %r : f32
}

// CHECK-LABEL: @a_huge_quotient_needs_a_loop
// CHECK: scf.while
func.func @a_huge_quotient_needs_a_loop(%x: f32, %y: f32) -> f32 {
  %r = arith.remf %x, %y : f32
  return %r : f32
}

// CHECK-LABEL: @a_small_quotient_takes_one_step
// CHECK-NOT: scf.while
// CHECK: math.fma
func.func @a_small_quotient_takes_one_step(%sample: i16) -> f32 {
  %x = arith.sitofp %sample : i16 to f32
  %y = arith.constant 0.7 : f32
  %r = arith.remf %x, %y : f32
  return %r : f32
}
