// What only one arm needs goes inside it, and what both need stays ahead.
// RUN: -e 'x sqrt r! y 0.5 > r@ z atan2 r@ ?' --format GRAYS --until skip-arms | FileCheck --check-prefix=COSTLY
// COSTLY: math.sqrt
// COSTLY-NOT: arith.divf
// COSTLY: scf.if
// COSTLY: "kernel.tap"
// COSTLY: arith.divf
// COSTLY: else
// COSTLY-NEXT: scf.yield

// A choice for the whole frame reads only the clip that it takes.
// RUN: -e 'N 2 % x y ?' --format GRAYS --until skip-arms | FileCheck --check-prefix=FRAME
// FRAME-NOT: "kernel.tap"
// FRAME: scf.if
// FRAME-NEXT: "kernel.tap"
// FRAME: else
// FRAME-NEXT: "kernel.tap"

// Cheap arms, a choice of rows, a guard against zero and a coordinate stay selects.
// RUN: -e 'x y > x 2 * y 3 + ?' --format GRAYS --until skip-arms | FileCheck --check-prefix=STAYS
// RUN: -e 'Y 2 % x y ?' --format GRAYS --until skip-arms | FileCheck --check-prefix=STAYS
// RUN: -e 'y 0 = 0 x y atan2 ?' --format GRAYS --until skip-arms | FileCheck --check-prefix=STAYS
// RUN: -e 'N 2 % width X - X ? Y x[]' --format GRAYS --until skip-arms | FileCheck --check-prefix=STAYS
// STAYS-NOT: scf.if
// STAYS: arith.select
// STAYS-NOT: scf.if
