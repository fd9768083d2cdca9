// Four rows of a sum of five taps need eight taps, not twenty.
// RUN: -e 'x[0,-2] x[0,-1] + x + x[0,1] + x[0,2] +' --format GRAYS --until jam-rows | FileCheck --check-prefix=SHARED
// SHARED-COUNT-8: "kernel.tap"
// SHARED-NOT: "kernel.tap"
// SHARED: "kernel.store_below"({{.*}}) {dy = 3

// Rows that share no tap stay apart.
// RUN: -e 'x[-1,0] x[1,0] + y[0,9] *' --format GRAYS,GRAYS --until jam-rows | FileCheck --check-prefix=APART
// APART: "kernel.store"
// APART-NOT: store_below
