// A value stays in the form that it arose in until an op needs another.

// RUN: --passes bind --format GRAY8
// CHECK: %[[X:.*]] = "kernel.tap"
// CHECK-NEXT: "kernel.store"(%[[X]])
// CHECK-NEXT: return
func.func @stage0() {
  %x = "pixel.sample"() {dx = 0, dy = 0, source = "src0"} : () -> f32
  "pixel.result"(%x) : (f32) -> ()
  return
}

// -----

// RUN: --passes bind --format GRAY16 --output-format GRAY8
// CHECK-NOT: f32
// CHECK: %[[LIMITED:.*]] = arith.minsi %{{.*}}, %c255
// CHECK-NEXT: "kernel.store"(%[[LIMITED]])
func.func @stage0() {
  %x = "pixel.sample"() {dx = 0, dy = 0, source = "src0"} : () -> f32
  "pixel.result"(%x) : (f32) -> ()
  return
}

// -----

// RUN: --passes bind --format GRAYS
// CHECK: %[[BOTH:.*]] = arith.andi %{{.*}} : i1
// CHECK-NOT: cmpf
// CHECK: arith.select %[[BOTH]]
func.func @stage0() {
  %x = "pixel.sample"() {dx = 0, dy = 0, source = "src0"} : () -> f32
  %f0_5 = "pixel.number"() {value = 0.5 : f32} : () -> f32
  %less = "pixel.apply"(%x, %f0_5) {operator = "<"} : (f32, f32) -> f32
  %y = "pixel.sample"() {dx = 0, dy = 0, source = "src0"} : () -> f32
  %f0_25 = "pixel.number"() {value = 0.25 : f32} : () -> f32
  %greater = "pixel.apply"(%y, %f0_25) {operator = ">"} : (f32, f32) -> f32
  %both = "pixel.apply"(%less, %greater) {operator = "and"} : (f32, f32) -> f32
  %f1 = "pixel.number"() {integer = 1, value = 1.0 : f32} : () -> f32
  %z = "pixel.sample"() {dx = 0, dy = 0, source = "src0"} : () -> f32
  %chosen = "pixel.apply"(%both, %f1, %z) {operator = "?"} : (f32, f32, f32) -> f32
  "pixel.result"(%chosen) : (f32) -> ()
  return
}

// -----

// RUN: --passes bind --format GRAY8
// CHECK: %[[Y:.*]] = "kernel.row"
// CHECK-NEXT: %[[X:.*]] = "kernel.column"
// CHECK-NEXT: "kernel.load"(%[[Y]], %[[X]])
func.func @stage0() {
  %row = "pixel.position"() {axis = "y"} : () -> f32
  %column = "pixel.position"() {axis = "x"} : () -> f32
  %sample = "pixel.fetch"(%row, %column) {edge = "clamp", source = "src0"} : (f32, f32) -> f32
  "pixel.result"(%sample) : (f32) -> ()
  return
}

// -----

// RUN: --passes bind --format GRAY8 --compat akarin
// CHECK: arith.addf
// CHECK: arith.muli
// CHECK: arith.addf
func.func @stage0() {
  %x = "pixel.sample"() {dx = 0, dy = 0, source = "src0"} : () -> f32
  %f1 = "pixel.number"() {integer = 1, value = 1.0 : f32} : () -> f32
  %sum = "pixel.apply"(%x, %f1) {operator = "+"} : (f32, f32) -> f32
  %column = "pixel.position"() {axis = "x"} : () -> f32
  %f2 = "pixel.number"() {integer = 2, value = 2.0 : f32} : () -> f32
  %product = "pixel.apply"(%column, %f2) {operator = "*"} : (f32, f32) -> f32
  %sum2 = "pixel.apply"(%sum, %product) {operator = "+"} : (f32, f32) -> f32
  "pixel.result"(%sum2) : (f32) -> ()
  return
}

// -----

// RUN: --passes bind --format GRAY8 --opt 1
// CHECK-NOT: f32
// CHECK: "kernel.store"
func.func @stage0() {
  %x = "pixel.sample"() {dx = 0, dy = 0, source = "src0"} : () -> f32
  %f1 = "pixel.number"() {integer = 1, value = 1.0 : f32} : () -> f32
  %sum = "pixel.apply"(%x, %f1) {operator = "+"} : (f32, f32) -> f32
  %column = "pixel.position"() {axis = "x"} : () -> f32
  %f2 = "pixel.number"() {integer = 2, value = 2.0 : f32} : () -> f32
  %product = "pixel.apply"(%column, %f2) {operator = "*"} : (f32, f32) -> f32
  %sum2 = "pixel.apply"(%sum, %product) {operator = "+"} : (f32, f32) -> f32
  "pixel.result"(%sum2) : (f32) -> ()
  return
}
