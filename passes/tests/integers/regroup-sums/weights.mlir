// Terms of one weight share a product.

// Signs do not matter.
// RUN: -e 'x 6 * x[1,0] -6 * + x[0,5] 6 * + abs' --format GRAY16 --until regroup-sums | FileCheck --check-prefix=SHARED
// SHARED-NOT: arith.muli
// SHARED: arith.subi
// SHARED: arith.addi
// SHARED: arith.muli
// SHARED-NOT: arith.muli

// Equal terms merge.
// RUN: -e 'x x[1,0] + x -' --format GRAY16 --until regroup-sums | FileCheck --check-prefix=CANCELLED
// CANCELLED-NOT: arith.{{addi|subi}}
// CANCELLED: kernel.store

// Coordinates keep their shape.
// RUN: -e 'X 3 * N 3 * + Y x[]' --format GRAY16 --until regroup-sums | FileCheck --check-prefix=PLACE
// PLACE-COUNT-2: arith.muli
// PLACE: kernel.load
