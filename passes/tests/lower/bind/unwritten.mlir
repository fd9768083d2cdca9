// A pixel that nothing writes holds clip 0's sample.

// With no other write, it takes one pass.
// RUN: -e 'X 5 ^exit^ ?' --format GRAY8 --until bind | FileCheck --check-prefix=EXIT
// EXIT-NOT: @prefill
// EXIT: %[[X:.*]] = "kernel.tap"
// EXIT: %[[CHOSEN:.*]] = arith.select %{{.*}}, %[[X]], %{{.*}} : i32
// EXIT-NEXT: "kernel.store"(%[[CHOSEN]])

// RUN: -e '5 Y X @[] ^exit^' --format GRAY8 --until bind | FileCheck --check-prefix=SCATTER
// SCATTER: func.func @prefill
// SCATTER: "kernel.store"
// SCATTER: "kernel.scatter"
// SCATTER-NOT: "kernel.store"

// SingleExpr declares only the plane that it writes, so the others are passed on.
// RUN: -e '5 0 0 @[]^1' --mode single --format YUV420P8 --until bind | FileCheck --check-prefix=SINGLE
// SINGLE-NOT: ["output", 0]
// SINGLE: ["output", 1]
// SINGLE-NOT: ["output", 2]
// SINGLE: func.func @prefill
