// Divisions that become products, and products that are fused.

// Only the nearest whole number matters, and no quotient is near a half.
// RUN: -e 'x x[1,0] + x[2,0] + 3 /' --format GRAY16 --until cheapen-floats | FileCheck --check-prefix=ROUGH
// ROUGH-NOT: {{divf|fma}}
// ROUGH: arith.mulf
// ROUGH-NEXT: kernel.quantize

// The remainder corrects the product.
// RUN: -e 'x x[1,0] * 65535 /' --format GRAY16 --until cheapen-floats | FileCheck --check-prefix=EXACT
// EXACT-NOT: arith.divf
// EXACT-COUNT-2: math.fma
// EXACT-NOT: arith.divf

// A float sample may be infinite or denormal.
// RUN: -e 'x 41 /' --format GRAYS --until cheapen-floats | FileCheck --check-prefix=ANY
// ANY: arith.divf

// The product needs no rounding.
// RUN: -e 'x 3 * x[1,0] 0.1 * +' --format GRAY16 --until cheapen-floats | FileCheck --check-prefix=FUSED
// FUSED: math.fma

// These do.
// RUN: -e 'x 0.3 * x[1,0] 0.1 * +' --format GRAY16 --until cheapen-floats | FileCheck --check-prefix=ROUNDED
// ROUNDED-NOT: math.fma
// ROUNDED: arith.addf
