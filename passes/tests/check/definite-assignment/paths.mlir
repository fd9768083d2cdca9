// Neither assignment dominates the read, and every path passes one.
// RUN: --passes definite-assignment
// CHECK-LABEL: @assigned_in_both_arms
// CHECK: "pixel.get"
func.func @assigned_in_both_arms() {
  %n = "pixel.frame"() : () -> f32
  %holds = "pixel.truth"(%n) : (f32) -> i1
  cf.cond_br %holds, ^then, ^else
^then:
  "pixel.set"(%n) {variable = "v"} : (f32) -> ()
  cf.br ^join
^else:
  "pixel.set"(%n) {variable = "v"} : (f32) -> ()
  cf.br ^join
^join:
  %v = "pixel.get"() {variable = "v"} : () -> f32
  "pixel.result"(%v) : (f32) -> ()
  return
}

// RUN: -e 'x a# y b# #a 1 v! #b v@' --clips 2 --until definite-assignment | FileCheck --check-prefix=PATH
// PATH: error: the variable `v` may be read before it is assigned
// PATH: assigned here
// PATH: when this jump is taken
// PATH: when this jump is not taken

// RUN: -e '1 total! totl@' --until definite-assignment | FileCheck --check-prefix=SLIP
// SLIP: error: the variable `totl` is read but never assigned
// SLIP: did you mean `total`?

// A variable does not stand in for the array of its name.
// RUN: -e '1 a! 0 a{}@' --until definite-assignment | FileCheck --check-prefix=ARRAY
// ARRAY: error: the array `a` is used but never allocated
