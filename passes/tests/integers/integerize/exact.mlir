// What moves into integers, and what must stay in floats.

// Sums, extremes and comparisons of samples.
// RUN: -e 'x x[1,0] - abs 4 > x x[1,0] min x 3 * ?' --format GRAY16 --until integerize | FileCheck --check-prefix=WHOLE
// WHOLE-NOT: f32
// WHOLE: kernel.store

// Multiples of a power of two are in fixed point until the store.
// RUN: -e 'x 0.75 * x[1,0] 0.25 * +' --format GRAY8 --until integerize | FileCheck --check-prefix=FIXED
// FIXED: arith.muli
// FIXED: arith.addi
// FIXED: arith.sitofp
// FIXED: arith.mulf
// FIXED: kernel.quantize

// The largest product is less than 2^24.
// RUN: -e 'x 256 * x[1,0] + 3 %' --format GRAY15 --until integerize | FileCheck --check-prefix=BELOW
// BELOW-NOT: f32
// BELOW: kernel.store

// This product may be rounded.
// RUN: -e 'x x[1,0] * 7 %' --format GRAY16 --until integerize | FileCheck --check-prefix=BEYOND
// BEYOND: arith.mulf
// BEYOND: arith.remf

// A stored integer shows no -0.
// RUN: -e 'x x[1,0] - 0 x[2,0] - *' --format GRAY8 --until integerize | FileCheck --check-prefix=UNSEEN
// UNSEEN-NOT: f32
// UNSEEN: kernel.store

// A division does.
// RUN: -e '1 x x[1,0] - 0 x[2,0] - * /' --format GRAY8 --until integerize | FileCheck --check-prefix=SEEN
// SEEN: arith.mulf
// SEEN: arith.divf

// A bound between two samples moves to one of them.
// RUN: -e 'x 21.9 > 255 0 ?' --format GRAY8 --until integerize | FileCheck --check-prefix=BOUND
// BOUND: arith.constant 21 : i32
// BOUND: arith.cmpi sgt

// Sorts take integers.
// RUN: -e 'x x[1,0] x[2,0] sort3 drop swap drop' --format GRAY8 --until integerize | FileCheck --check-prefix=SORT
// SORT: "kernel.sort"{{.*}} (i32, i32, i32) -> (i32, i32, i32)

// So do coordinates.
// RUN: -e 'width 1 - X - Y 8 / floor x[]' --format GRAY8 --until integerize | FileCheck --check-prefix=PLACE
// PLACE-NOT: f32
// PLACE: arith.subi
// PLACE-NOT: f32
// PLACE: kernel.load

// And the counters of bounded loops.
// RUN: -e '0 i! #l i@ 1 + i! i@ x < l# i@' --format GRAY8 --until integerize | FileCheck --check-prefix=COUNTER
// COUNTER-NOT: f32
// COUNTER: kernel.store

// The store rule is applied before a choice, if that rounds no more floats.
// RUN: -e 'x 9 / x[1,0] max' --format GRAY8 --until integerize | FileCheck --check-prefix=EARLY
// EARLY: kernel.quantize
// EARLY: arith.maxsi
