// The median of 25: nine exchanges sort a column, and 84 gates merge five of them.
// RUN: --until share-taps -e 'x[-2,-2] x[-1,-2] x[0,-2] x[1,-2] x[2,-2] x[-2,-1] x[-1,-1] x[0,-1] x[1,-1] x[2,-1] x[-2,0] x[-1,0] x[0,0] x[1,0] x[2,0] x[-2,1] x[-1,1] x[0,1] x[1,1] x[2,1] x[-2,2] x[-1,2] x[0,2] x[1,2] x[2,2] sort25 drop12 swap12 drop12'

// CHECK-COUNT-5: role = ["buffer"]
// CHECK: func.func {{.*}} ["row"
// CHECK-COUNT-18: arith.m{{in|ax}}si
// CHECK-NOT: arith.m{{in|ax}}si
// CHECK: func.func {{.*}} ["frame"
// CHECK-COUNT-84: arith.m{{in|ax}}si
// CHECK-NOT: kernel.sort

// The median of 9 would save less than its buffers cost.
// RUN: --until share-taps -e 'x[-1,-1] x[0,-1] x[1,-1] x[-1,0] x[0,0] x[1,0] x[-1,1] x[0,1] x[1,1] sort9 drop4 swap4 drop4' | FileCheck --check-prefix=KEPT

// KEPT-NOT: "buffer"
// KEPT: kernel.sort
