// A curve of one sample is computed once, for each of its 256 values.
// RUN: -e 'x 255 / 0.86 pow 255 *' --format GRAY8 --until tabulate | FileCheck --check-prefix=CURVE
// CURVE: schedule = ["once", 256, 1]
// CURVE: "kernel.math"
// CURVE: schedule = ["frame",
// CURVE-NOT: "kernel.math"
// CURVE: "kernel.load"
// CURVE-NOT: "kernel.math"

// A property makes it a table for each frame.
// RUN: -e 'x 255 / x.Gamma pow 255 *' --format GRAY8 --until tabulate | FileCheck --check-prefix=PROPERTY
// PROPERTY: schedule = ["frame", 256, 1]
// PROPERTY: "kernel.property"

// RUN: -e 'x y - 0.1 * sin 0.7 pow 99 *' --format GRAY8,GRAY8 --until tabulate | FileCheck --check-prefix=DIFFERENCE
// DIFFERENCE: schedule = ["once", 511, 1]

// Cheap work, and functions of floats or of two samples, stay.
// RUN: -e 'x 3 + 200 min' --format GRAY8 --until tabulate | FileCheck --check-prefix=STAYS
// RUN: -e 'x 0.86 pow' --format GRAYS --until tabulate | FileCheck --check-prefix=STAYS
// RUN: -e 'x y atan2' --format GRAY8,GRAY8 --until tabulate | FileCheck --check-prefix=STAYS
// STAYS-NOT: buffer
// STAYS: func.func @stage0

// One function of two keys needs one table.
// RUN: -e 'x 0.3 pow y 0.3 pow +' --format GRAY8,GRAY8 --until tabulate | FileCheck --check-prefix=SHARED
// SHARED: "kernel.math"
// SHARED-NOT: "kernel.math"
// SHARED-COUNT-2: "kernel.load"

// A quotient that is computed anyway does not pay for a table of what follows from it.
// RUN: -e 'x y 255 / dup 1 - z * swap2 * -' --format GRAY8 --target avx512-vbmi --until tabulate | FileCheck --check-prefix=STAYS
