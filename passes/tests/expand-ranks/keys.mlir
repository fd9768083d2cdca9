// A large circuit over floats compares them as integers, where that is faster.
// RUN: -e 'x y z a b c d e f sort9 drop4 swap4 drop4' --format GRAYS --until expand-ranks
// RUN: -e 'x y z a b c d e f sort9 drop4 swap4 drop4' --format GRAYS --until expand-ranks --target gpu | FileCheck --check-prefix=GPU

// CHECK: arith.bitcast {{.*}} f32 to i32
// CHECK-COUNT-30: arith.m{{in|ax}}si
// CHECK-NOT: arith.m{{in|ax}}si
// CHECK: arith.bitcast {{.*}} i32 to f32

// GPU-NOT: arith.bitcast
// GPU-COUNT-30: "kernel.m{{in|ax}}"
// GPU-NOT: "kernel.m{{in|ax}}"
