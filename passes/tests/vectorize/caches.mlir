// Large planes are written past the caches, and the rows under a window are fetched ahead.
// RUN: -e 'x[0,-1] x[0,1] +' --format GRAYS --until vectorize | FileCheck --check-prefix=LARGE
// LARGE: "plane.prefetch"
// LARGE: "plane.stream"
// LARGE: "plane.fence"

// Small ones stay there for the next filter.
// RUN: -e 'x[0,-1] x[0,1] +' --format GRAY8 --until vectorize | FileCheck --check-prefix=SMALL --implicit-check-not=plane.stream
// SMALL: "plane.store"
