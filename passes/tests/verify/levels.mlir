// Each op and type exists at certain levels, and a pass refuses those of another.

// RUN: --passes to-ssa
// CHECK: error: the pass `to-ssa` takes `pixel` IR, but this holds `rpn.frame`
// CHECK: run the passes up to `rpn-to-pixel` first
func.func @f() {
  "rpn.frame"() : () -> ()
  return
}

// -----

// RUN: --passes bind
// CHECK: error: the pass `bind` takes `pixel` IR in SSA form, but this holds `pixel.get`
// CHECK: run the passes up to `to-ssa` first
func.func @f() {
  %v = "pixel.get"() {variable = "v"} : () -> f32
  return
}

// -----

// RUN: --passes structurize
// CHECK: error: the pass `structurize` takes `kernel` IR, but this holds `pixel.frame`
// CHECK: run the passes up to `bind` first
func.func @f() {
  %n = "pixel.frame"() : () -> f32
  return
}

// -----

// RUN: --passes bind
// CHECK: error: {{.*}} but this holds `kernel.row`
// CHECK: lowered too far
func.func @f() {
  %y = "kernel.row"() : () -> i32
  return
}

// -----

// RUN: --passes simplify
// CHECK: error: the pass `simplify` takes structured `kernel` IR, but this holds `cf.br`
// CHECK: run the passes up to `structurize` first
func.func @f() {
  cf.br ^end
^end:
  return
}

// -----

// RUN: --passes to-ssa
// CHECK: error: {{.*}} but this holds `scf.if`
// CHECK: lowered too far
func.func @f(%c: i1) {
  scf.if %c {
  }
  return
}

// -----

// RUN: --passes saturate
// CHECK: error: {{.*}} but this holds `arith.addi` on integers of 16 bits
// CHECK: lowered too far
func.func @f(%a: i16) {
  %b = arith.addi %a, %a : i16
  return
}

// -----

// RUN: --passes share-taps
// CHECK: error: {{.*}} but this holds `kernel.store_below`
"kernel.image"() {id = 0, role = ["output", 0], format = "u8", width = 8, height = 8} : () -> ()
func.func @f(%a: i32) {
  "kernel.store_below"(%a) {image = 0, dy = 1} : (i32) -> ()
  return
}

// -----

// RUN: --passes vectorize
// CHECK: error: {{.*}} but this holds `arith.constant` on vectors
func.func @f() {
  %a = arith.constant dense<1> : vector<4xi32>
  return
}

// -----

// RUN: --passes vectorize
// CHECK: error: {{.*}} but this holds `plane.fence`
func.func @f() {
  "plane.fence"() : () -> ()
  return
}

// -----

// RUN: --passes to-llvm
// CHECK: error: the pass `to-llvm` takes `plane` IR, but this holds `kernel.row`
// CHECK: run the passes up to `vectorize` first
func.func @f() {
  %y = "kernel.row"() : () -> i32
  return
}

// -----

// RUN: --passes clean-up
// CHECK: error: {{.*}} but this holds `llvm.func`
// CHECK: lowered too far
llvm.func @frame()

// -----

// RUN: --passes clean-up
// CHECK: error: {{.*}} but this holds `arith.divsi`
// CHECK: mlirexpr has no such op
func.func @f(%a: i32) {
  %b = arith.divsi %a, %a : i32
  return
}

// -----

// RUN: --passes clean-up
// CHECK: error: {{.*}} but this holds `func.func`
// CHECK: types is malformed
func.func @f(%a: i7) {
  return
}
