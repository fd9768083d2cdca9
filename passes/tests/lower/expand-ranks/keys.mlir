// A large circuit over floats compares them as integers, where that is faster.
// RUN: -e 'x y z a b c d e f sort9 - - - - - - - -' --format GRAYS --until expand-ranks

// CHECK: arith.bitcast {{.*}} f32 to i32
// CHECK-COUNT-50: arith.m{{in|ax}}si
// CHECK-NOT: arith.m{{in|ax}}si
// CHECK: arith.bitcast {{.*}} i32 to f32

// A median of nine would not repay the conversions, and a GPU gains nothing by them.
// RUN: -e 'x y z a b c d e f sort9 drop4 swap4 drop4' --format GRAYS --until expand-ranks | FileCheck --check-prefix=KEPT
// RUN: -e 'x y z a b c d e f sort9 - - - - - - - -' --format GRAYS --until expand-ranks --target gpu | FileCheck --check-prefix=KEPT

// KEPT-NOT: arith.bitcast
// KEPT-COUNT-30: "kernel.m{{in|ax}}"
// KEPT-NOT: arith.bitcast
