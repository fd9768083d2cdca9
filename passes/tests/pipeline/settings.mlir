// A module states how it is to be compiled, and a flag that is given overrules it.

// RUN: --until bind | FileCheck --check-prefix=STATED
// STATED: mlirexpr.target = "sse4"
// STATED: format = "u10", height = 5 : i64, {{.*}} ["input", 0, 0], width = 7
// STATED: edge = "mirror"

// The flag counts even where it names its own default.
// RUN: --until bind --boundary clamp --cpu x86-64-v4 | FileCheck --check-prefix=FLAGS
// FLAGS: mlirexpr.target = "avx512"
// FLAGS: format = "u10", height = 5 : i64, {{.*}} ["input", 0, 0], width = 7
// FLAGS: edge = "clamp"

// RUN: --until bind --format GRAYS --size 9x3 | FileCheck --check-prefix=CLIPS
// CLIPS: format = "f32", height = 3 : i64, {{.*}} ["input", 0, 0], width = 9
// CLIPS: edge = "mirror"
module attributes {
  mlirexpr.inputs = [[["u10", 7, 5]]], mlirexpr.outputs = [["u10", 7, 5]],
  mlirexpr.boundary = "mirror", mlirexpr.target = "sse4"
} {
  func.func @stage0() {
    %x = "pixel.sample"() {source = "src0", dx = 1, dy = 0} : () -> f32
    "pixel.result"(%x) : (f32) -> ()
    return
  }
}

// -----

// A module that states nothing takes it all from the flags.
// RUN: --until bind --format GRAY16 --size 9x3 --boundary mirror
// CHECK: format = "u16", height = 3 : i64, {{.*}} ["input", 0, 0], width = 9
// CHECK: edge = "mirror"
func.func @stage0() {
  "rpn.sample"() {source = "src0", dx = 1, dy = 0} : () -> ()
  "rpn.result"() : () -> ()
  return
}

// -----

// The pipeline goes on after the pass that the module names.
// RUN: --until expand-math --time-passes | FileCheck --implicit-check-not=ms
// CHECK: ms expand-math
module attributes {mlirexpr.after = "expand-ranks"} {
  func.func @stage0() attributes {schedule = ["frame", 8, 8]} {
    return
  }
}

// -----

// RUN: --passes ''
// CHECK: error: the module's attribute `mlirexpr.target` is malformed
module attributes {mlirexpr.target = "abacus"} {
}
