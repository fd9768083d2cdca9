// Loads that are taps, and checks that cannot fail.

// The place is a fixed offset from the pixel.
// RUN: -e 'X 2 + Y 1 - x[]' --format GRAY8 --until simplify | FileCheck --check-prefix=TAP
// TAP-NOT: kernel.load
// TAP: dx = 2 : i64, dy = -1
// TAP-NOT: kernel.load

// This offset changes with the frame.
// RUN: -e 'X N + Y x[]' --format GRAY8 --until simplify | FileCheck --check-prefix=MOVING
// MOVING: kernel.load

// Halves round to even, so this offset changes with the column.
// RUN: -e 'X 0.5 + Y x[]' --format GRAY8 --until simplify | FileCheck --check-prefix=HALF
// HALF: kernel.load

// The index is always in the array.
// RUN: -e 'a{}^256 1 x a{}! x[1,0] a{}@' --format GRAY8 --until simplify | FileCheck --check-prefix=INSIDE
// INSIDE-NOT: fail_if
// INSIDE: kernel.store

// Here it is not.
// RUN: -e 'a{}^255 1 x a{}! x[1,0] a{}@' --format GRAY8 --until simplify | FileCheck --check-prefix=OUTSIDE
// OUTSIDE: kernel.fail_if

// A loop of at most 255 turns cannot reach the limit.
// RUN: -e '0 i! #l i@ 1 + i! i@ x < l# i@' --format GRAY8 --until simplify | FileCheck --check-prefix=BOUNDED
// BOUNDED: scf.while
// BOUNDED-NOT: fail_if

// This one can.
// RUN: -e '0 i! #l i@ 1 + i! i@ x < l# i@' --format GRAYS --until simplify | FileCheck --check-prefix=UNBOUNDED
// UNBOUNDED: scf.while
// UNBOUNDED: kernel.fail_if
