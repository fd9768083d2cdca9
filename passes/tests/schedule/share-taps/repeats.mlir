// A costly function of neighbours in a row is computed once for each pixel of the row.
// RUN: --until share-taps --format GRAYS -e 'x[-1,0] log x[1,0] log -'

// CHECK: format = "f32", height = 1 {{.*}} role = ["buffer"]
// CHECK: func.func {{.*}} ["row"
// CHECK: kernel.math
// CHECK: func.func {{.*}} ["frame"
// CHECK-NOT: kernel.math

// Over many rows, it is worth a buffer of the whole frame.
// RUN: --until share-taps --format GRAYS -e 'x[0,-2] log x[0,-1] log + x log + x[0,1] log + x[0,2] log +' | FileCheck --check-prefix=FRAME

// FRAME: format = "f32", height = 1080 {{.*}} role = ["buffer"]
// FRAME: kernel.math
// FRAME: func.func
// FRAME-NOT: kernel.math

// These differ at an edge: in the rule, in the column that they see, and in how far apart their taps land.
// RUN: --until share-taps --format GRAYS -e 'x[-2,0]:m log x[2,0]:c log -' | FileCheck --check-prefix=KEPT
// RUN: --until share-taps --format GRAYS -e 'x[-1,0] X + log x[1,0] X + log -' | FileCheck --check-prefix=KEPT
// RUN: --until share-taps --format GRAYS -e 'x[-1,0] x + log x[1,0] x[2,0] + log -' | FileCheck --check-prefix=KEPT

// KEPT-NOT: "row"
// KEPT-COUNT-2: kernel.math
