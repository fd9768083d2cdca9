// A range that changes from frame to frame leaves the pixels in bytes.
// RUN: -e 'x plane_min plane_max clip' --format GRAY8 --target avx2 --until clean-up | FileCheck --check-prefix=RANGE
// RANGE: "kernel.tap"{{.*}} -> i8
// RANGE: arith.minui {{.*}} : i8
// RANGE: arith.maxui {{.*}} : i8

// A subsampled plane is read by a shuffle, with no check, in either direction.
// RUN: -e 'x^1' --format YUV420P8 --target avx2 --until vectorize-plan | FileCheck --check-prefix=UP
// UP: by = "shuffle", check = "nothing", pattern = array<i64: 0, 0, 1, 1,
// RUN: -e 'x^0' --format YUV420P8 --plane 1 --target avx2 --until vectorize-plan | FileCheck --check-prefix=DOWN
// DOWN: by = "shuffle", check = "nothing", pattern = array<i64: 0, 2, 4, 6,

// A program that only measures stores nothing, and takes its differences in bytes.
// RUN: -e 'x y - abs D$mean 0 ## x' --target avx2 --until clean-up | FileCheck --check-prefix=MEASURE --implicit-check-not=kernel.store
// MEASURE: mlirexpr.passed_on = "src0"
// MEASURE: "kernel.reduce"{{.*}} : (i8) -> ()
