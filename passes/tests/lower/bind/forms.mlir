// A value stays in the form that it arose in until an op needs another.

// RUN: -e 'x' --format GRAY8 --until bind | FileCheck --check-prefix=COPY
// COPY: %[[X:.*]] = "kernel.tap"
// COPY-NEXT: "kernel.store"(%[[X]])
// COPY-NEXT: return

// RUN: -e 'x' --format GRAY16 --output-format GRAY8 --until bind | FileCheck --check-prefix=NARROWER
// NARROWER-NOT: f32
// NARROWER: %[[LIMITED:.*]] = arith.minsi %{{.*}}, %c255
// NARROWER-NEXT: "kernel.store"(%[[LIMITED]])

// RUN: -e 'x 0.5 < x 0.25 > and 1 x ?' --format GRAYS --until bind | FileCheck --check-prefix=TRUTH
// TRUTH: %[[BOTH:.*]] = arith.andi %{{.*}} : i1
// TRUTH-NOT: cmpf
// TRUTH: arith.select %[[BOTH]]

// RUN: -e 'Y X x[]' --format GRAY8 --until bind | FileCheck --check-prefix=PLACE
// PLACE: %[[Y:.*]] = "kernel.row"
// PLACE-NEXT: %[[X:.*]] = "kernel.column"
// PLACE-NEXT: "kernel.load"(%[[Y]], %[[X]])

// RUN: -e 'x 1 + X 2 * +' --format GRAY8 --compat akarin --until bind | FileCheck --check-prefix=AKARIN
// AKARIN: arith.addf
// AKARIN: arith.muli
// AKARIN: arith.addf

// RUN: -e 'x 1 + X 2 * +' --format GRAY8 --opt 1 --until bind | FileCheck --check-prefix=OPT
// OPT-NOT: f32
// OPT: "kernel.store"
