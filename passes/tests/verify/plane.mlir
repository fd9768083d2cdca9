// The host finds its two functions, and knows each fault.

// RUN: --passes to-llvm
// CHECK: error: the module must define the function `frame`
func.func @setup() {
  return
}

// -----

// RUN: --passes "" --emit asm
// CHECK: error: the module must define the function `setup`
llvm.func @setup()

// -----

// RUN: --passes to-llvm
// CHECK: error: `plane.fail` raises fault 2, which is not declared
"plane.fault"() {message = "no"} : () -> ()
func.func @f() {
  "plane.fail"() {fault = 2} : () -> ()
  return
}

// -----

// RUN: --passes to-llvm
// CHECK: error: `plane.fail` must come just before its block's terminator
"plane.fault"() {message = "no"} : () -> ()
func.func @f() {
  "plane.fail"() {fault = 1} : () -> ()
  "plane.fence"() : () -> ()
  return
}
