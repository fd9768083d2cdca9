// RUN: --passes rpn-to-pixel
// RUN: --until bind | FileCheck --check-prefix=BOUND

// CHECK-LABEL: @each_token_reports_the_stack
// CHECK-NEXT: %[[N:.*]] = "pixel.frame"
// CHECK-NEXT: "pixel.probe"(%[[N]]) {depth = 1 : i64, subject = "token"
// CHECK-NEXT: "pixel.probe"() {depth = 0 : i64, subject = "token"
// CHECK-NEXT: %[[X:.*]] = "pixel.position"
// CHECK-NEXT: "pixel.probe"(%[[X]]) {depth = 1 : i64, subject = "token"
// CHECK-NEXT: "pixel.probe"(%[[X]]) {depth = 1 : i64, subject = "result"
// CHECK-NEXT: "pixel.result"(%[[X]])

// BOUND: "kernel.probe"(%{{.*}}) {depth = 1 : i64, subject = "result", text = ""} : (f64) -> ()
// BOUND: "kernel.store"
module attributes {mlirexpr.probed = ""} {
  func.func @each_token_reports_the_stack() {
    "rpn.frame"() : () -> ()
    "rpn.drop"() {count = 1} : () -> ()
    "rpn.position"() {axis = "x"} : () -> ()
    "rpn.result"() : () -> ()
    return
  }
}
