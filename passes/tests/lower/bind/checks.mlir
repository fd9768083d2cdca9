// Safety costs only the programs that need it.

// RUN: -e 'A{}^4 x 3 A{}! 3 A{}@' --format GRAYS --until bind | FileCheck --check-prefix=CONSTANT
// CONSTANT-NOT: fail_if
// CONSTANT-NOT: arith.select
// CONSTANT: "kernel.store"

// RUN: -e 'A{}^4 x X A{}! Y A{}@' --format GRAYS --until bind | FileCheck --check-prefix=COMPUTED
// COMPUTED: %[[OUTSIDE:.*]] = arith.cmpi uge, %[[X:.*]], %c4
// COMPUTED-NEXT: "kernel.fail_if"(%[[OUTSIDE]], %[[X]])
// COMPUTED: %[[INSIDE:.*]] = arith.cmpi ult
// COMPUTED: %[[SAFE:.*]] = arith.select %[[INSIDE]]
// COMPUTED-NEXT: "kernel.element"(%[[SAFE]])

// The counter is tested at the loop's head, drops only on the backward edge, and goes no further than the loop.
// RUN: -e 'x #turn 1 - dup turn#' --format GRAYS --loop-limit 9 --until bind | FileCheck --check-prefix=LOOP
// LOOP: cf.br ^[[HEAD:.*]](%{{.*}}, %c9_i32 : f32, i32)
// LOOP-NEXT: ^[[HEAD]](%{{.*}}: f32, %[[LEFT:.*]]: i32)
// LOOP: arith.cmpi slt, %[[LEFT]], %c0
// LOOP: "kernel.fail_if"
// LOOP: %[[FEWER:.*]] = arith.subi %[[LEFT]], %c1
// LOOP: cf.cond_br %{{.*}}, ^[[HEAD]](%{{.*}}, %[[FEWER]] : f32, i32), ^bb{{[0-9]+$}}

// RUN: -e 'x #turn 1 - dup turn#' --format GRAYS --loop-limit 0 --until bind | FileCheck --check-prefix=UNLIMITED
// UNLIMITED-NOT: i32
// UNLIMITED: "kernel.store"
