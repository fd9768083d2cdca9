// Divisions that become products, and products that are fused.

// Only the nearest whole number matters, and no quotient is near a half.
// RUN: -e 'x x[1,0] + x[2,0] + 3 /' --format GRAY16 --until cheapen-floats | FileCheck --check-prefix=ROUGH
// ROUGH-NOT: {{divf|fma}}
// ROUGH: arith.mulf
// ROUGH-NEXT: kernel.quantize

// Whole numbers move no quotient nearer to a half, and the product joins their sum.
// RUN: -e 'x 512 < x y * 1023 / 1023 x z * 1023 / - ?' --format GRAY10 --until cheapen-floats | FileCheck --check-prefix=MOVED
// MOVED-NOT: {{divf|fma}}
// MOVED: math.fma
// MOVED-NOT: {{divf|fma}}
// MOVED: arith.select

// A fraction does, and so does a sum that is large enough to be rounded coarsely.
// RUN: -e 'x y * 255 / 0.3 +' --format GRAY8 --until cheapen-floats | FileCheck --check-prefix=EXACT
// RUN: -e 'x y * 255 / z +' --format GRAY8,GRAY8,GRAY16 --output-format GRAY16 --until cheapen-floats | FileCheck --check-prefix=EXACT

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
