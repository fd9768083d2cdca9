// An exchange of floats takes one comparison with AVX-512.
// RUN: --passes '' --cpu x86-64-v4 --emit asm | FileCheck --implicit-check-not=vmaxps
// CHECK: vminps
// CHECK: vpternlog
"plane.memory"() {constants = 0, scratch = 0} : () -> ()
func.func @setup(%arguments: i64) -> i32 {
  %none = arith.constant 0 : i32
  return %none : i32
}
func.func @frame(%address: i64) -> i32 {
  %first = arith.constant 0 : i64
  %second = arith.constant 64 : i64
  %a = "plane.load"(%address, %first) : (i64, i64) -> vector<16xf32>
  %b = "plane.load"(%address, %second) : (i64, i64) -> vector<16xf32>
  %min = "kernel.min"(%b, %a) : (vector<16xf32>, vector<16xf32>) -> vector<16xf32>
  %max = "kernel.max"(%a, %b) : (vector<16xf32>, vector<16xf32>) -> vector<16xf32>
  %ratio = arith.divf %min, %max : vector<16xf32>
  "plane.store"(%ratio, %address, %first) : (vector<16xf32>, i64, i64) -> ()
  %none = arith.constant 0 : i32
  return %none : i32
}

// -----

// A minimum and a maximum with their operands in the same order are no exchange.
// RUN: --passes '' --cpu x86-64-v4 --emit asm
// CHECK-DAG: vminps
// CHECK-DAG: vmaxps
"plane.memory"() {constants = 0, scratch = 0} : () -> ()
func.func @setup(%arguments: i64) -> i32 {
  %none = arith.constant 0 : i32
  return %none : i32
}
func.func @frame(%address: i64) -> i32 {
  %first = arith.constant 0 : i64
  %second = arith.constant 64 : i64
  %a = "plane.load"(%address, %first) : (i64, i64) -> vector<16xf32>
  %b = "plane.load"(%address, %second) : (i64, i64) -> vector<16xf32>
  %min = "kernel.min"(%a, %b) : (vector<16xf32>, vector<16xf32>) -> vector<16xf32>
  %max = "kernel.max"(%a, %b) : (vector<16xf32>, vector<16xf32>) -> vector<16xf32>
  %ratio = arith.divf %min, %max : vector<16xf32>
  "plane.store"(%ratio, %address, %first) : (vector<16xf32>, i64, i64) -> ()
  %none = arith.constant 0 : i32
  return %none : i32
}

// -----

// Ten bits are limited after they are packed.
// RUN: --passes '' --cpu x86-64-v3 --emit asm
// CHECK-NOT: vpm{{in|ax}}sd
// CHECK: vpackusdw
// CHECK: vpminuw
"plane.memory"() {constants = 0, scratch = 0} : () -> ()
func.func @setup(%arguments: i64) -> i32 {
  %none = arith.constant 0 : i32
  return %none : i32
}
func.func @frame(%address: i64) -> i32 {
  %first = arith.constant 0 : i64
  %wide = "plane.load"(%address, %first) : (i64, i64) -> vector<16xi32>
  %zero = arith.constant dense<0> : vector<16xi32>
  %peak = arith.constant dense<1023> : vector<16xi32>
  %above = arith.maxsi %wide, %zero : vector<16xi32>
  %limited = arith.minsi %above, %peak : vector<16xi32>
  %packed = "kernel.pack"(%limited) : (vector<16xi32>) -> vector<16xi16>
  "plane.store"(%packed, %address, %first) : (vector<16xi16>, i64, i64) -> ()
  %none = arith.constant 0 : i32
  return %none : i32
}

// -----

// Without fast gathers, the indices leave their vector four at a time.
// RUN: --passes '' --cpu x86-64-v3 --emit asm
// CHECK-LABEL: frame:
// CHECK-NOT: {{vpextr[wd]|gather}}
// CHECK: shrq $48
// CHECK: vpinsrw $7, (
// CHECK-NOT: {{vpextr[wd]|gather}}
"plane.memory"() {constants = 0, scratch = 0} : () -> ()
func.func @setup(%arguments: i64) -> i32 {
  %none = arith.constant 0 : i32
  return %none : i32
}
func.func @frame(%address: i64) -> i32 {
  %first = arith.constant 0 : i64
  %narrow = "plane.load"(%address, %first) : (i64, i64) -> vector<16xi16>
  %indices = arith.extui %narrow : vector<16xi16> to vector<16xi32>
  %entries = "plane.gather"(%address, %indices) {scale = 2} : (i64, vector<16xi32>) -> vector<16xi16>
  "plane.store"(%entries, %address, %first) : (vector<16xi16>, i64, i64) -> ()
  %none = arith.constant 0 : i32
  return %none : i32
}

// -----

// A table in pieces of 16 bytes is one `pshufb` for each, and no blend.
// RUN: --passes '' --cpu x86-64-v3 --emit asm | FileCheck --implicit-check-not=vpshufb --implicit-check-not=blend
// CHECK-COUNT-2: vpshufb

// A target whose row lacks this form refuses it.
// RUN: --passes '' --cpu x86-64-v2 --emit asm | FileCheck --check-prefix=REFUSED
// REFUSED: error: sse4 has no instruction for `plane.permute`
"plane.memory"() {constants = 0, scratch = 0} : () -> ()
func.func @setup(%arguments: i64) -> i32 {
  %none = arith.constant 0 : i32
  return %none : i32
}
func.func @frame(%address: i64) -> i32 {
  %first = arith.constant 0 : i64
  %second = arith.constant 64 : i64
  %low = "plane.load"(%address, %first) : (i64, i64) -> vector<16xi8>
  %high = "plane.load"(%address, %second) : (i64, i64) -> vector<16xi8>
  %indices = "plane.load"(%address, %second) : (i64, i64) -> vector<32xi8>
  %entries = "plane.permute"(%indices, %low, %high) {modulus = 128}
    : (vector<32xi8>, vector<16xi8>, vector<16xi8>) -> vector<32xi8>
  "plane.store"(%entries, %address, %first) : (vector<32xi8>, i64, i64) -> ()
  %none = arith.constant 0 : i32
  return %none : i32
}

// -----

// A table that is read twice is arranged once.
// RUN: --passes to-llvm --target avx2 | FileCheck --implicit-check-not=llvm.shufflevector
// CHECK-COUNT-2: llvm.shufflevector
// CHECK-COUNT-4: pshuf.b
"plane.memory"() {constants = 0, scratch = 0} : () -> ()
func.func @setup(%arguments: i64) -> i32 {
  %none = arith.constant 0 : i32
  return %none : i32
}
func.func @frame(%address: i64) -> i32 {
  %first = arith.constant 0 : i64
  %second = arith.constant 64 : i64
  %low = "plane.load"(%address, %first) : (i64, i64) -> vector<16xi8>
  %high = "plane.load"(%address, %second) : (i64, i64) -> vector<16xi8>
  %indices = "plane.load"(%address, %second) : (i64, i64) -> vector<32xi8>
  %once = "plane.permute"(%indices, %low, %high) {modulus = 128}
    : (vector<32xi8>, vector<16xi8>, vector<16xi8>) -> vector<32xi8>
  %twice = "plane.permute"(%once, %low, %high) {modulus = 128}
    : (vector<32xi8>, vector<16xi8>, vector<16xi8>) -> vector<32xi8>
  "plane.store"(%twice, %address, %first) : (vector<32xi8>, i64, i64) -> ()
  %none = arith.constant 0 : i32
  return %none : i32
}

// -----

// The modulus must be that of the target's form.
// RUN: --passes '' --cpu x86-64-v3 --emit asm
// CHECK: error: avx2 has no instruction for `plane.permute`
"plane.memory"() {constants = 0, scratch = 0} : () -> ()
func.func @setup(%arguments: i64) -> i32 {
  %none = arith.constant 0 : i32
  return %none : i32
}
func.func @frame(%address: i64) -> i32 {
  %first = arith.constant 0 : i64
  %second = arith.constant 64 : i64
  %low = "plane.load"(%address, %first) : (i64, i64) -> vector<16xi8>
  %high = "plane.load"(%address, %second) : (i64, i64) -> vector<16xi8>
  %indices = "plane.load"(%address, %second) : (i64, i64) -> vector<32xi8>
  %entries = "plane.permute"(%indices, %low, %high) {modulus = 32}
    : (vector<32xi8>, vector<16xi8>, vector<16xi8>) -> vector<32xi8>
  "plane.store"(%entries, %address, %first) : (vector<32xi8>, i64, i64) -> ()
  %none = arith.constant 0 : i32
  return %none : i32
}

// -----

// IR that was made for AVX-512 is refused for AVX2.
// RUN: --passes '' --cpu x86-64-v3 --emit asm
// CHECK: error: avx2 has no instruction for `kernel.scale`
"plane.memory"() {constants = 0, scratch = 0} : () -> ()
func.func @setup(%arguments: i64) -> i32 {
  %none = arith.constant 0 : i32
  return %none : i32
}
func.func @frame(%address: i64) -> i32 {
  %first = arith.constant 0 : i64
  %x = "plane.load"(%address, %first) : (i64, i64) -> vector<16xf32>
  %scaled = "kernel.scale"(%x, %x) : (vector<16xf32>, vector<16xf32>) -> vector<16xf32>
  "plane.store"(%scaled, %address, %first) : (vector<16xf32>, i64, i64) -> ()
  %none = arith.constant 0 : i32
  return %none : i32
}

// -----

// Spills are aligned. These 256 floats, which are read before they are overwritten, fill twice the registers.
// RUN: --passes '' --cpu x86-64-v3 --emit asm
// CHECK: andq $-32, %rsp
// CHECK-NOT: {{vmov(ups|dqu).*rsp}}
// CHECK: {{vmov(aps|dqa).*rsp}}
// CHECK-NOT: {{vmov(ups|dqu).*rsp}}
"plane.memory"() {constants = 0, scratch = 0} : () -> ()
func.func @setup(%arguments: i64) -> i32 {
  %none = arith.constant 0 : i32
  return %none : i32
}
func.func @frame(%address: i64) -> i32 {
  %first = arith.constant 0 : i64
  %second = arith.constant 64 : i64
  %many = "plane.load"(%address, %first) : (i64, i64) -> vector<256xf32>
  "plane.store"(%many, %address, %second) : (vector<256xf32>, i64, i64) -> ()
  %none = arith.constant 0 : i32
  return %none : i32
}
