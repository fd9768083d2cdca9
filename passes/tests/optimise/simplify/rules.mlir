// Each rule that needs a guard, where it fires and where it must not.

// An integer sample is never -0.
// RUN: -e 'x 0 + abs 1 * floor' --format GRAY8 --until simplify | FileCheck --check-prefix=ZERO
// ZERO-NOT: {{addf|absf|mulf|floor}}
// ZERO: kernel.store

// A float sample may be -0.
// RUN: -e 'x 0 + abs' --format GRAYS --until simplify | FileCheck --check-prefix=SIGNED
// SIGNED: arith.addf
// SIGNED: math.absf

// The reciprocal of a power of two is exact.
// RUN: -e 'x 4 /' --format GRAYS --until simplify | FileCheck --check-prefix=HALF
// HALF: arith.constant 2.500000e-01
// HALF: arith.mulf

// That of 3 is not.
// RUN: -e 'x 3 /' --format GRAYS --until simplify | FileCheck --check-prefix=THIRD
// THIRD: arith.divf

// A float sample may be infinite.
// RUN: -e 'x x -' --format GRAYS --until simplify | FileCheck --check-prefix=SELF
// SELF: arith.subf

// A weight of -1 is a subtraction.
// RUN: -e 'x x[1,0] -1 * +' --format GRAYS --until simplify | FileCheck --check-prefix=MINUS
// MINUS-NOT: {{mulf|negf}}
// MINUS: arith.subf

// The range decides these limits.
// RUN: -e 'x 0.3 * 0 255 clip' --format GRAY8 --until simplify | FileCheck --check-prefix=CLIP
// CLIP-NOT: kernel.{{min|max}}
// CLIP: kernel.store

// But a NaN needs them.
// RUN: -e 'x abs 0 max' --format GRAYS --until simplify | FileCheck --check-prefix=NAN
// NAN: kernel.max

// This choice is the definition of a minimum.
// RUN: -e 'x x[1,0] < x x[1,0] ?' --format GRAYS --until simplify | FileCheck --check-prefix=PICK
// PICK-NOT: select
// PICK: kernel.min
// PICK-NOT: select

// This one differs from it on NaN.
// RUN: -e 'x x[1,0] <= x x[1,0] ?' --format GRAYS --until simplify | FileCheck --check-prefix=TIE
// TIE-NOT: kernel.min
// TIE: arith.select

// Conditions that pass through numbers become conditions again.
// RUN: -e 'x 1 < t! x 0 > u! t@ u@ * 5 6 ?' --format GRAY8 --until simplify | FileCheck --check-prefix=TRUTH
// TRUTH-NOT: uitofp
// TRUTH: kernel.store

// No sample of 10 bits is so large.
// RUN: -e 'x 1023 > x[1,0] x[2,0] ?' --format GRAY10 --until simplify | FileCheck --check-prefix=DECIDED
// DECIDED-NOT: {{cmp|dx = 1}}
// DECIDED: dx = 2
// DECIDED-NOT: select
