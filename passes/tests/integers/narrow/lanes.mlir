// The lanes that each op is given.

// Extremes stay in the lanes of the samples.
// RUN: -e 'x x[1,0] max' --format GRAY8 --until narrow | FileCheck --check-prefix=BYTES
// BYTES-NOT: i32
// BYTES: arith.maxui {{.*}} : i8
// BYTES-NOT: i32

// Samples of 10 bits can be compared with a sign.
// RUN: -e 'x x[1,0] max' --format GRAY10 --until narrow | FileCheck --check-prefix=SIGN
// SIGN: arith.maxsi {{.*}} : i16

// A sum is widened as far as it needs, and packed again.
// RUN: -e 'x 3 * x[1,0] 5 * -' --format GRAY8 --until narrow | FileCheck --check-prefix=WORDS
// WORDS-NOT: i32
// WORDS: arith.subi {{.*}} : i16
// WORDS: "kernel.pack"{{.*}} (i16) -> i8

// Only the low bits of this sum are used.
// RUN: -e 'x x[1,0] + 255 bitand' --format GRAY8 --until narrow | FileCheck --check-prefix=LOW
// LOW-NOT: i16
// LOW: arith.addi {{.*}} : i8

// The upper half of a product needs no wider lanes.
// RUN: -e 'x x[1,0] + x[2,0] + 3 /' --format GRAY8 --until narrow | FileCheck --check-prefix=HIGH
// HIGH-NOT: i32
// HIGH: "kernel.mul_high_unsigned"{{.*}} -> i16

// Coordinates stay as they are.
// RUN: -e 'X N + Y x[]' --format GRAY8 --until narrow | FileCheck --check-prefix=PLACE
// PLACE: arith.addi {{.*}} : i32
// PLACE: "kernel.load"{{.*}} -> i8
