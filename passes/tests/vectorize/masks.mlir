// Lanes leave this loop at different turns, but its counter stays scalar.
// RUN: -e '0 n! #again n@ 1 + n! n@ x < again# n@' --format GRAYS --until vectorize | FileCheck --check-prefix=VARYING
// VARYING: arith.add{{f|i}} %arg{{.*}} : {{f32|i32}}
// VARYING: arith.select {{.*}} : vector
// VARYING: %[[ANY:.*]] = "plane.any"
// VARYING: scf.condition(%[[ANY]])

// A loop that all lanes leave together needs no mask.
// RUN: -e 'x 0 n! #again sqrt n@ 1 + n! n@ N < again#' --format GRAYS --until vectorize | FileCheck --check-prefix=UNIFORM --implicit-check-not=plane.any
// UNIFORM: math.sqrt {{.*}} : vector

// A costly arm is skipped when no lane takes it.
// RUN: -e 'x x 0.5 < skip# sin cos #skip' --format GRAYS --until vectorize | FileCheck --check-prefix=SKIPPED
// SKIPPED: %[[ANY:.*]] = "plane.any"
// SKIPPED-NEXT: scf.if %[[ANY]]
// SKIPPED: math.fma
