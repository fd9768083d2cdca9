// IR that was made for AVX-512 is refused for AVX2.
// RUN: --passes '' --cpu x86-64-v3 --emit asm
// CHECK: error: avx2 has no instruction for `kernel.scale`

"plane.memory"() {constants = 0 : i64, scratch = 0 : i64} : () -> ()
func.func @setup(%arguments: i64) -> i32 {
  %none = arith.constant 0 : i32
  return %none : i32
}
func.func @frame(%arguments: i64) -> i32 {
  %first = arith.constant 0 : i64
  %x = "plane.load"(%arguments, %first) : (i64, i64) -> vector<16xf32>
  %scaled = "kernel.scale"(%x, %x) : (vector<16xf32>, vector<16xf32>) -> vector<16xf32>
  "plane.store"(%scaled, %arguments, %first) : (vector<16xf32>, i64, i64) -> ()
  %none = arith.constant 0 : i32
  return %none : i32
}
