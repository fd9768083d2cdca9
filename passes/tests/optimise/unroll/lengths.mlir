// A fixed length, with no check of loop_limit left.
// RUN: --format GRAYS --until unroll -e 'x 0 i! #top 1.5 * i@ 1 + i! i@ 3 < top#' | FileCheck --check-prefix=FIXED --implicit-check-not=scf. --implicit-check-not=fail_if
// FIXED-COUNT-3: arith.mulf
// FIXED-NOT: arith.mulf

// The inner length is the outer counter: 1 + 2 + 3 turns.
// RUN: --format GRAYS --until unroll -e 'x 1 j! #row 0 i! #col 1.5 * i@ 1 + i! i@ j@ < col# j@ 1 + j! j@ 3 <= row#' | FileCheck --check-prefix=TRIANGLE --implicit-check-not=scf.
// TRIANGLE-COUNT-6: arith.mulf
// TRIANGLE-NOT: arith.mulf

// Only the inner loop fits the budget.
// RUN: --format GRAYS --until unroll -e 'x 0 j! #row 0 i! #col 1.5 * i@ 1 + i! i@ 4 < col# j@ 1 + j! j@ 5000 < row#' | FileCheck --check-prefix=INNER
// INNER: scf.while
// INNER-NOT: scf.while
// INNER-COUNT-4: arith.mulf
// INNER-NOT: scf.while

// The length depends on the pixel.
// RUN: --format GRAYS --until unroll -e 'x 0 i! #top 1.5 * i@ 1 + i! i@ x < top#' | FileCheck --check-prefix=VARYING
// VARYING: scf.while

// Four turns take three jumps back, which a limit of three allows and a limit of two does not.
// RUN: --format GRAYS --loop-limit 3 --until unroll -e 'x 0 i! #top 1.5 * i@ 1 + i! i@ 4 < top#' | FileCheck --check-prefix=WITHIN
// WITHIN-NOT: fail_if
// RUN: --format GRAYS --loop-limit 2 --until unroll -e 'x 0 i! #top 1.5 * i@ 1 + i! i@ 4 < top#' | FileCheck --check-prefix=PAST --implicit-check-not=scf.
// PAST: "kernel.fail_if"(%true
