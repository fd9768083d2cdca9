// Large planes are written past the caches, and the rows under a window are fetched ahead.
// RUN: -e 'x[0,-1] x[0,1] +' --format GRAYS --until vectorize | FileCheck --check-prefix=LARGE
// LARGE: "plane.prefetch"
// LARGE: "plane.stream"
// LARGE: "plane.fence"

// Small ones stay there for the next filter.
// RUN: -e 'x[0,-1] x[0,1] +' --format GRAY8 --until vectorize | FileCheck --check-prefix=SMALL --implicit-check-not=plane.stream
// SMALL: "plane.store"

// Rows that are computed together are not streamed if they start within 64 bytes of one place in their pages.
// RUN: -e 'x[0,-1] x + x[0,1] +' --format GRAYS --size 4096x2160 --until vectorize | FileCheck --check-prefix=PAGES
// PAGES: %[[IN_PAGE:.*]] = arith.andi %{{.*}}, %c4095_i64
// PAGES: arith.cmpi ult, %[[IN_PAGE]], %c129_i64
// PAGES: "plane.stream"

// The last 8 of 1918 floats start in the line at byte 7616, so a streamed vector starts at 7584 or before.
// RUN: -e 'x y +' --format GRAYS --size 1918x1080 --until vectorize | FileCheck --check-prefix=TAIL
// TAIL: %[[CLEAR:.*]] = arith.cmpi slt, %{{.*}}, %c7585_i64
// TAIL: %[[BOTH:.*]] = arith.andi %{{.*}}, %[[CLEAR]]
// TAIL: scf.if %[[BOTH]]
// TAIL-NEXT: "plane.stream"
