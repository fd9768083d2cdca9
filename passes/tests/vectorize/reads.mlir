// A reversed row and a block's first column are loads and shuffles.
// RUN: -e 'width 1 - X - Y x[]' --format GRAYS --until vectorize | FileCheck --check-prefix=SHAPED --implicit-check-not=plane.gather
// RUN: -e 'X X 4 % - Y x[]' --format GRAYS --until vectorize | FileCheck --check-prefix=SHAPED --implicit-check-not=plane.gather
// SHAPED: vector.shuffle

// A uniform offset is a load, and a gather only where it crosses the edge.
// RUN: -e 'X N + Y x[]' --format GRAYS --size 640x480 --until vectorize | FileCheck --check-prefix=OFFSET
// OFFSET: scf.if {{.*}} -> (vector
// OFFSET: "plane.load"{{.*}} -> vector
// OFFSET: else
// OFFSET: "plane.gather"

// Two neighbours take one gather.
// RUN: -e 'x y x[] x 1 + y x[] +' --format GRAY8,GRAY8 --until vectorize | FileCheck --check-prefix=PAIR
// PAIR: "plane.gather"
// PAIR-NOT: "plane.gather"

// A table of 256 bytes is two permutes.
// RUN: -e 'x 0.5 pow 9 *' --format GRAY8 --target avx512-vbmi --until vectorize | FileCheck --check-prefix=TABLE --implicit-check-not=plane.gather
// TABLE-COUNT-2: "plane.permute"
// TABLE-NOT: "plane.permute"
