// A pixel that nothing writes holds clip 0's sample.

// With no other write, it takes one pass.
// RUN: --passes bind --format GRAY8
// CHECK-NOT: @prefill
// CHECK: %[[X:.*]] = "kernel.tap"
// CHECK: %[[CHOSEN:.*]] = arith.select %{{.*}}, %[[X]], %{{.*}} : i32
// CHECK-NEXT: "kernel.store"(%[[CHOSEN]])
func.func @stage0() {
  %column = "pixel.position"() {axis = "x"} : () -> f32
  %f5 = "pixel.number"() {integer = 5, value = 5.0 : f32} : () -> f32
  %exit = "pixel.exit"() : () -> f32
  %chosen = "pixel.apply"(%column, %f5, %exit) {operator = "?"} : (f32, f32, f32) -> f32
  "pixel.result"(%chosen) : (f32) -> ()
  return
}

// -----

// RUN: --passes bind --format GRAY8
// CHECK: func.func @prefill
// CHECK: "kernel.store"
// CHECK: "kernel.scatter"
// CHECK-NOT: "kernel.store"
func.func @stage0() {
  %f5 = "pixel.number"() {integer = 5, value = 5.0 : f32} : () -> f32
  %row = "pixel.position"() {axis = "y"} : () -> f32
  %column = "pixel.position"() {axis = "x"} : () -> f32
  "pixel.write"(%f5, %row, %column) : (f32, f32, f32) -> ()
  %exit = "pixel.exit"() : () -> f32
  "pixel.result"(%exit) : (f32) -> ()
  return
}

// -----

// SingleExpr declares only the plane that it writes, so the others are passed on.
// RUN: --passes bind --mode single --format YUV420P8
// CHECK-NOT: ["output", 0]
// CHECK: ["output", 1]
// CHECK-NOT: ["output", 2]
// CHECK: func.func @prefill
func.func @stage0() {
  %f5 = "pixel.number"() {integer = 5, value = 5.0 : f32} : () -> f32
  %f0 = "pixel.number"() {integer = 0, value = 0.0 : f32} : () -> f32
  %f0_2 = "pixel.number"() {integer = 0, value = 0.0 : f32} : () -> f32
  "pixel.write"(%f5, %f0, %f0_2) {plane = 1} : (f32, f32, f32) -> ()
  return
}
