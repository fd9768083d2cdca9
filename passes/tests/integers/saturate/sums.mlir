// Sums that stay in the lanes of their samples.

// A stored difference stops at 0.
// RUN: -e 'x x[1,0] -' --format GRAY8 --until narrow | FileCheck --check-prefix=DIFFERENCE
// DIFFERENCE-NOT: i16
// DIFFERENCE: "kernel.sub_sat"{{.*}} -> i8
// DIFFERENCE-NOT: i16

// Two terms up and one down.
// RUN: -e 'x x[1,0] - 32768 +' --format GRAY16 --until narrow | FileCheck --check-prefix=THREE
// THREE-NOT: -> i32
// THREE: kernel.sub_sat
// THREE: kernel.add_sat
// THREE: kernel.sub_sat
// THREE-NOT: -> i32

// One of the two differences is 0.
// RUN: -e 'x x[1,0] - abs' --format GRAY8 --until narrow | FileCheck --check-prefix=DISTANCE
// DISTANCE-NOT: i16
// DISTANCE-COUNT-2: kernel.sub_sat
// DISTANCE: arith.ori

// Only a positive difference can pass the bound.
// RUN: -e 'x x[1,0] 4 + > 255 0 ?' --format GRAY8 --until narrow | FileCheck --check-prefix=COMPARED
// COMPARED-NOT: i16
// COMPARED: kernel.sub_sat
// COMPARED: arith.cmpi ugt

// The limit moves into both arms.
// RUN: -e 'x 9 > x 4 + x[1,0] 4 - ?' --format GRAY8 --until narrow | FileCheck --check-prefix=CHOICE
// CHOICE-NOT: i16
// CHOICE-DAG: kernel.add_sat
// CHOICE-DAG: kernel.sub_sat
// CHOICE: arith.select

// A multiple is limited after its factor is.
// RUN: -e 'x x[1,0] - 2 *' --format GRAY8 --until narrow | FileCheck --check-prefix=MULTIPLE
// MULTIPLE-NOT: i16
// MULTIPLE: kernel.sub_sat
// MULTIPLE: kernel.add_sat

// Two terms up and two down need wider lanes.
// RUN: -e 'x x[1,0] + x[2,0] - x[3,0] -' --format GRAY8 --until narrow | FileCheck --check-prefix=FOUR
// FOUR-NOT: _sat
// FOUR: i16
