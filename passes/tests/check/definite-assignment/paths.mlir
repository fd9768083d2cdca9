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

// This one is about the marks in a program's text, so it has one.
// RUN: -e 'x a# y b# #a 1 v! #b v@' --clips 2 --until definite-assignment | FileCheck --check-prefix=PATH
// PATH: error: the variable `v` may be read before it is assigned
// PATH: assigned here
// PATH: when this jump is taken
// PATH: when this jump is not taken

// -----

// RUN: --passes definite-assignment
// CHECK: error: the variable `totl` is read but never assigned
// CHECK: did you mean `total`?
func.func @a_slip() {
  %n = "pixel.frame"() : () -> f32
  "pixel.set"(%n) {variable = "total"} : (f32) -> ()
  %v = "pixel.get"() {variable = "totl"} : () -> f32
  return
}

// -----

// RUN: --passes definite-assignment
// CHECK: error: the array `a` is used but never allocated
func.func @a_variable_does_not_stand_in_for_an_array() {
  %n = "pixel.frame"() : () -> f32
  "pixel.set"(%n) {variable = "a"} : (f32) -> ()
  %v = "pixel.element"(%n) {array = "a"} : (f32) -> f32
  return
}
