// RUN: --until share-taps -e 'x[-2,-2] x[-1,-2] max x[0,-2] max x[1,-2] max x[2,-2] max x[-2,-1] max x[-1,-1] max x[0,-1] max x[1,-1] max x[2,-1] max x[-2,0] max x[-1,0] max x[0,0] max x[1,0] max x[2,0] max x[-2,1] max x[-1,1] max x[0,1] max x[1,1] max x[2,1] max x[-2,2] max x[-1,2] max x[0,2] max x[1,2] max x[2,2] max'

// CHECK: format = "u8", height = 1 {{.*}} role = ["buffer"]
// CHECK: func.func {{.*}} ["row"
// CHECK-COUNT-4: arith.maxsi
// CHECK-NOT: arith.maxsi
// CHECK: func.func {{.*}} ["frame"
// CHECK-COUNT-4: arith.maxsi
// CHECK-NOT: arith.maxsi

// Floats keep the order written, in a branch that only a NaN, a -0 or an infinity takes.
// RUN: --until share-taps --format GRAYS -e 'x[-2,-2] x[-1,-2] max x[0,-2] max x[1,-2] max x[2,-2] max x[-2,-1] max x[-1,-1] max x[0,-1] max x[1,-1] max x[2,-1] max x[-2,0] max x[-1,0] max x[0,0] max x[1,0] max x[2,0] max x[-2,1] max x[-1,1] max x[0,1] max x[1,1] max x[2,1] max x[-2,2] max x[-1,2] max x[0,2] max x[1,2] max x[2,2] max' | FileCheck --check-prefix=FLOAT

// FLOAT: func.func {{.*}} ["row"
// FLOAT: arith.cmpf uno
// FLOAT: func.func {{.*}} ["frame"
// FLOAT-COUNT-5: kernel.tap
// FLOAT-NOT: kernel.tap
// FLOAT: scf.if
// FLOAT-COUNT-24: kernel.max
