// Two weighted bytes take one product for each half of the pixels.
// RUN: --passes '' --cpu x86-64-v3 --emit asm | FileCheck --implicit-check-not=vpmullw
// CHECK: vpunpck
// CHECK-COUNT-2: vpmaddubsw
"plane.memory"() {constants = 0, scratch = 0} : () -> ()
func.func @setup(%arguments: i64) -> i32 {
  %none = arith.constant 0 : i32
  return %none : i32
}
func.func @frame(%address: i64) -> i32 {
  %first = arith.constant 0 : i64
  %column = "plane.load"(%address, %first) : (i64, i64) -> i64
  %dx0 = arith.constant 100 : i64
  %x0 = arith.addi %column, %dx0 : i64
  %tap0 = "plane.load"(%address, %x0) : (i64, i64) -> vector<32xi8>
  %wide0 = arith.extui %tap0 : vector<32xi8> to vector<32xi16>
  %weight0 = arith.constant dense<3> : vector<32xi16>
  %term0 = arith.muli %wide0, %weight0 : vector<32xi16>
  %dx1 = arith.constant 200 : i64
  %x1 = arith.addi %column, %dx1 : i64
  %tap1 = "plane.load"(%address, %x1) : (i64, i64) -> vector<32xi8>
  %wide1 = arith.extui %tap1 : vector<32xi8> to vector<32xi16>
  %weight1 = arith.constant dense<-7> : vector<32xi16>
  %term1 = arith.muli %wide1, %weight1 : vector<32xi16>
  %sum1 = arith.addi %term0, %term1 : vector<32xi16>
  "plane.store"(%sum1, %address, %first) : (vector<32xi16>, i64, i64) -> ()
  %none = arith.constant 0 : i32
  return %none : i32
}

// -----

// With larger weights, it could saturate.
// RUN: --passes '' --cpu x86-64-v3 --emit asm | FileCheck --implicit-check-not=vpmaddubsw
// CHECK: vpmullw
"plane.memory"() {constants = 0, scratch = 0} : () -> ()
func.func @setup(%arguments: i64) -> i32 {
  %none = arith.constant 0 : i32
  return %none : i32
}
func.func @frame(%address: i64) -> i32 {
  %first = arith.constant 0 : i64
  %column = "plane.load"(%address, %first) : (i64, i64) -> i64
  %dx0 = arith.constant 100 : i64
  %x0 = arith.addi %column, %dx0 : i64
  %tap0 = "plane.load"(%address, %x0) : (i64, i64) -> vector<32xi8>
  %wide0 = arith.extui %tap0 : vector<32xi8> to vector<32xi16>
  %weight0 = arith.constant dense<101> : vector<32xi16>
  %term0 = arith.muli %wide0, %weight0 : vector<32xi16>
  %dx1 = arith.constant 200 : i64
  %x1 = arith.addi %column, %dx1 : i64
  %tap1 = "plane.load"(%address, %x1) : (i64, i64) -> vector<32xi8>
  %wide1 = arith.extui %tap1 : vector<32xi8> to vector<32xi16>
  %weight1 = arith.constant dense<103> : vector<32xi16>
  %term1 = arith.muli %wide1, %weight1 : vector<32xi16>
  %sum1 = arith.addi %term0, %term1 : vector<32xi16>
  "plane.store"(%sum1, %address, %first) : (vector<32xi16>, i64, i64) -> ()
  %none = arith.constant 0 : i32
  return %none : i32
}

// -----

// Neighbours lie in pairs already, so only the result is interleaved.
// RUN: --passes '' --cpu x86-64-v3 --emit asm | FileCheck --implicit-check-not=vpunpcklwd
// CHECK-COUNT-4: vpmaddwd
"plane.memory"() {constants = 0, scratch = 0} : () -> ()
func.func @setup(%arguments: i64) -> i32 {
  %none = arith.constant 0 : i32
  return %none : i32
}
func.func @frame(%address: i64) -> i32 {
  %first = arith.constant 0 : i64
  %column = "plane.load"(%address, %first) : (i64, i64) -> i64
  %dx0 = arith.constant 1 : i64
  %x0 = arith.addi %column, %dx0 : i64
  %tap0 = "plane.load"(%address, %x0) : (i64, i64) -> vector<16xi16>
  %wide0 = arith.extui %tap0 : vector<16xi16> to vector<16xi32>
  %weight0 = arith.constant dense<3> : vector<16xi32>
  %term0 = arith.muli %wide0, %weight0 : vector<16xi32>
  %dx1 = arith.constant 2 : i64
  %x1 = arith.addi %column, %dx1 : i64
  %tap1 = "plane.load"(%address, %x1) : (i64, i64) -> vector<16xi16>
  %wide1 = arith.extui %tap1 : vector<16xi16> to vector<16xi32>
  %weight1 = arith.constant dense<5> : vector<16xi32>
  %term1 = arith.muli %wide1, %weight1 : vector<16xi32>
  %sum1 = arith.addi %term0, %term1 : vector<16xi32>
  %dx2 = arith.constant 3 : i64
  %x2 = arith.addi %column, %dx2 : i64
  %tap2 = "plane.load"(%address, %x2) : (i64, i64) -> vector<16xi16>
  %wide2 = arith.extui %tap2 : vector<16xi16> to vector<16xi32>
  %weight2 = arith.constant dense<7> : vector<16xi32>
  %term2 = arith.muli %wide2, %weight2 : vector<16xi32>
  %sum2 = arith.addi %sum1, %term2 : vector<16xi32>
  %dx3 = arith.constant 4 : i64
  %x3 = arith.addi %column, %dx3 : i64
  %tap3 = "plane.load"(%address, %x3) : (i64, i64) -> vector<16xi16>
  %wide3 = arith.extui %tap3 : vector<16xi16> to vector<16xi32>
  %weight3 = arith.constant dense<11> : vector<16xi32>
  %term3 = arith.muli %wide3, %weight3 : vector<16xi32>
  %sum3 = arith.addi %sum2, %term3 : vector<16xi32>
  "plane.store"(%sum3, %address, %first) : (vector<16xi32>, i64, i64) -> ()
  %none = arith.constant 0 : i32
  return %none : i32
}
