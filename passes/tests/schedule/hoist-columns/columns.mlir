// RUN: -e 'X 0.01 * sin x *' --format GRAYS --size 640x480 --until hoist-columns | FileCheck --check-prefix=ONCE
// ONCE: schedule = ["once", 640, 1]
// ONCE: "kernel.math"
// ONCE: schedule = ["frame", 640, 480]
// ONCE-NOT: "kernel.math"

// RUN: -e 'X N + sin x *' --format GRAYS --size 640x480 --until hoist-columns | FileCheck --check-prefix=FRAME
// FRAME: schedule = ["frame", 640, 1]
// FRAME: "kernel.frame"

// What depends on the row too stays, and so does a cheap coordinate.
// RUN: -e 'X Y * sin x *' --format GRAYS --until hoist-columns | FileCheck --check-prefix=STAYS
// RUN: -e 'X 7 % Y x[]' --format GRAYS --until hoist-columns | FileCheck --check-prefix=STAYS
// STAYS-NOT: buffer
// STAYS: func.func @stage0
