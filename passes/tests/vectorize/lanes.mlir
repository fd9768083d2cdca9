// The narrowest type fills a register.
// RUN: -e 'x y[1,0] max' --format GRAY8,GRAY8 --target avx512 --until vectorize | FileCheck --check-prefix=BYTES
// BYTES: arith.max{{.}}i {{.*}} : vector<64xi8>

// RUN: -e 'x y max' --format GRAY8,GRAY8 --target portable --until vectorize | FileCheck --check-prefix=PORTABLE
// PORTABLE: arith.max{{.}}i {{.*}} : vector<4xi32>

// No vector is wider than the plane.
// RUN: -e 'x y *' --format GRAYS,GRAYS --size 7x3 --until vectorize | FileCheck --check-prefix=NARROW
// NARROW: arith.mulf {{.*}} : vector<4xf32>

// The frame's work comes before the loop over rows, and the row's before the loop over columns.
// RUN: -e 'N sqrt Y / x *' --format GRAYS --until vectorize | FileCheck --check-prefix=HOISTED
// HOISTED-LABEL: @frame
// HOISTED: math.sqrt {{.*}} : f32
// HOISTED: scf.while
// HOISTED: arith.divf {{.*}} : f32
// HOISTED: scf.while
// HOISTED: arith.mulf {{.*}} : vector
