// Fractions that are rounded without floats.

// The mean of two samples needs no wider lanes.
// RUN: -e 'x x[1,0] + 2 /' --format GRAY16 --until round-in-integers | FileCheck --check-prefix=MEAN
// MEAN-NOT: kernel.quantize
// MEAN: kernel.average
// MEAN-NOT: kernel.quantize

// Halves go to even.
// RUN: -e 'x 3 * x[1,0] + 4 /' --format GRAY8 --until round-in-integers | FileCheck --check-prefix=SHIFT
// SHIFT-NOT: kernel.quantize
// SHIFT: arith.shrsi
// SHIFT: arith.andi
// SHIFT: arith.shrsi
// SHIFT-NOT: kernel.quantize

// In 32-bit lanes the floats cost less.
// RUN: -e 'x 3 * x[1,0] + 4 /' --format GRAY16 --until round-in-integers | FileCheck --check-prefix=WIDE
// WIDE: kernel.quantize

// An odd divisor leaves no halves.
// RUN: -e 'x x[1,0] + x[2,0] + 3 /' --format GRAY8 --until round-in-integers | FileCheck --check-prefix=ODD
// ODD-NOT: kernel.quantize
// ODD: arith.muli
// ODD: arith.shrui
// ODD-NOT: kernel.quantize

// An even one does, and no line rounds those to even.
// RUN: -e 'x x[1,0] + x[2,0] + 6 /' --format GRAY8 --until round-in-integers | FileCheck --check-prefix=EVEN
// EVEN: kernel.quantize

// An inexact factor, which is tried on every sample.
// RUN: -e 'x 0.859 * 16 +' --format GRAY8 --until round-in-integers | FileCheck --check-prefix=LINE
// LINE-NOT: kernel.quantize
// LINE: arith.shrui
// LINE-NOT: kernel.quantize

// A weighted mean of 8-bit samples has 16 bits.
// RUN: -e 'x 255 x[2,0] - * x[1,0] x[2,0] * + 255 /' --format GRAY8 --until round-in-integers | FileCheck --check-prefix=MIX
// MIX-NOT: kernel.quantize
// MIX: arith.shrui
// MIX-NOT: kernel.quantize

// A parabola is no line.
// RUN: -e 'x 0.06 * dup *' --format GRAY8 --until round-in-integers | FileCheck --check-prefix=CURVE
// CURVE: kernel.quantize
