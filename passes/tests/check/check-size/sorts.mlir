// Sixteen of the widest sorts are the most that a program may have, in all its stages together.

// RUN: --passes check-size
// CHECK: "rpn.argsort"
func.func @stage0() {
  "rpn.sort"() {count = 1024} : () -> ()
  "rpn.sort"() {count = 1024} : () -> ()
  "rpn.sort"() {count = 1024} : () -> ()
  "rpn.sort"() {count = 1024} : () -> ()
  "rpn.sort"() {count = 1024} : () -> ()
  "rpn.sort"() {count = 1024} : () -> ()
  "rpn.sort"() {count = 1024} : () -> ()
  "rpn.sort"() {count = 1024} : () -> ()
  "rpn.sort"() {count = 1024} : () -> ()
  "rpn.sort"() {count = 1024} : () -> ()
  "rpn.sort"() {count = 1024} : () -> ()
  "rpn.sort"() {count = 1024} : () -> ()
  "rpn.sort"() {count = 1024} : () -> ()
  "rpn.sort"() {count = 1024} : () -> ()
  "rpn.sort"() {count = 1024} : () -> ()
  return
}
func.func @stage1() {
  "rpn.argsort"() {count = 1024} : () -> ()
  return
}

// -----

// RUN: --passes check-size
// CHECK: error: this is past the limit of 16384 sorted values in all
func.func @stage0() {
  "rpn.sort"() {count = 1024} : () -> ()
  "rpn.sort"() {count = 1024} : () -> ()
  "rpn.sort"() {count = 1024} : () -> ()
  "rpn.sort"() {count = 1024} : () -> ()
  "rpn.sort"() {count = 1024} : () -> ()
  "rpn.sort"() {count = 1024} : () -> ()
  "rpn.sort"() {count = 1024} : () -> ()
  "rpn.sort"() {count = 1024} : () -> ()
  "rpn.sort"() {count = 1024} : () -> ()
  "rpn.sort"() {count = 1024} : () -> ()
  "rpn.sort"() {count = 1024} : () -> ()
  "rpn.sort"() {count = 1024} : () -> ()
  "rpn.sort"() {count = 1024} : () -> ()
  "rpn.sort"() {count = 1024} : () -> ()
  "rpn.sort"() {count = 1024} : () -> ()
  return
}
func.func @stage1() {
  "rpn.argsort"() {count = 1024} : () -> ()
  "rpn.sort"() {count = 1} : () -> ()
  return
}
