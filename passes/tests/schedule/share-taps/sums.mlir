// A box 3 wide and 5 tall. Its columns are summed once, into 16-bit samples.
// RUN: --until share-taps -e 'x[-1,-2] x[0,-2] + x[1,-2] + x[-1,-1] + x[0,-1] + x[1,-1] + x[-1,0] + x[0,0] + x[1,0] + x[-1,1] + x[0,1] + x[1,1] + x[-1,2] + x[0,2] + x[1,2] +'

// CHECK: format = "u16", height = 1 {{.*}} id = [[LINE:[0-9]+]] {{.*}} role = ["buffer"]
// CHECK: func.func {{.*}} ["row", 1920, 1080]
// CHECK-COUNT-5: "kernel.tap"() {dx = 0
// CHECK-NOT: kernel.tap
// CHECK: "kernel.store"{{.*}} {image = [[LINE]]
// CHECK: func.func {{.*}} ["frame", 1920, 1080]
// CHECK-COUNT-3: "kernel.tap"() {{.*}} dy = 0 {{.*}} image = [[LINE]]
// CHECK-NOT: kernel.tap

// A sum of floats keeps its order, and a small one is cheaper as it is.
// RUN: --until share-taps --format GRAYS -e 'x[-1,-2] x[0,-2] + x[1,-2] + x[-1,-1] + x[0,-1] + x[1,-1] + x[-1,0] + x[0,0] + x[1,0] + x[-1,1] + x[0,1] + x[1,1] + x[-1,2] + x[0,2] + x[1,2] +' | FileCheck --check-prefix=KEPT
// RUN: --until share-taps -e 'x[-1,-1] x[1,-1] + x[-1,1] + x[1,1] +' | FileCheck --check-prefix=KEPT

// KEPT-NOT: "buffer"
// KEPT: func.func
