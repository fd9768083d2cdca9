// Without mask registers, the mask of a loop is never packed.
// RUN: --passes vectorize --cpu x86-64-v3 --emit asm
// CHECK-NOT: {{vpack|vpmov[sz]x}}
// CHECK: vblendvps
// CHECK-NOT: {{vpack|vpmov[sz]x}}
"kernel.image"() {id = 0, role = ["output", 0], format = "f32", width = 64, height = 64} : () -> ()
"kernel.image"() {id = 1, role = ["input", 0, 0], format = "f32", width = 64, height = 64} : () -> ()
"kernel.image"() {id = 2, role = ["input", 1, 0], format = "f32", width = 64, height = 64} : () -> ()
"kernel.image"() {id = 3, role = ["input", 2, 0], format = "f32", width = 64, height = 64} : () -> ()
func.func @halve() attributes {schedule = ["frame", 64, 64]} {
  %x = "kernel.tap"() {image = 1, dx = 0, dy = 0, edge = "clamp"} : () -> f32
  %y = "kernel.tap"() {image = 2, dx = 0, dy = 0, edge = "clamp"} : () -> f32
  %z = "kernel.tap"() {image = 3, dx = 0, dy = 0, edge = "clamp"} : () -> f32
  %half = arith.constant 0.5 : f32
  %carried, %last = scf.while (%value = %x) : (f32) -> (f32, f32) {
    %halved = arith.mulf %value, %half : f32
    %above_y = arith.cmpf ogt, %halved, %y : f32
    %above_z = arith.cmpf ogt, %halved, %z : f32
    %again = arith.andi %above_y, %above_z : i1
    scf.condition(%again) %halved, %halved : f32, f32
  } do {
  ^bb0(%value: f32, %exit: f32):
    scf.yield %value : f32
  }
  "kernel.store"(%last) {image = 0} : (f32) -> ()
  return
}

// -----

// Nor is it when the loop starts under a mask, as an infix `while` does if its first test varies by pixel.
// RUN: --passes vectorize --cpu x86-64-v3 --emit asm
// CHECK: vmulps
// CHECK-NOT: {{vpack|vpmov[sz]x}}
// CHECK: vtestps
"kernel.image"() {id = 0, role = ["output", 0], format = "f32", width = 64, height = 64} : () -> ()
"kernel.image"() {id = 1, role = ["input", 0, 0], format = "f32", width = 64, height = 64} : () -> ()
"kernel.image"() {id = 2, role = ["input", 1, 0], format = "f32", width = 64, height = 64} : () -> ()
"kernel.image"() {id = 3, role = ["input", 2, 0], format = "f32", width = 64, height = 64} : () -> ()
func.func @halve() attributes {schedule = ["frame", 64, 64]} {
  %x = "kernel.tap"() {image = 1, dx = 0, dy = 0, edge = "clamp"} : () -> f32
  %y = "kernel.tap"() {image = 2, dx = 0, dy = 0, edge = "clamp"} : () -> f32
  %z = "kernel.tap"() {image = 3, dx = 0, dy = 0, edge = "clamp"} : () -> f32
  %half = arith.constant 0.5 : f32
  %starts_above_y = arith.cmpf ogt, %x, %y : f32
  %starts_above_z = arith.cmpf ogt, %x, %z : f32
  %enters = arith.andi %starts_above_y, %starts_above_z : i1
  %result = scf.if %enters -> f32 {
    %carried, %last = scf.while (%value = %x) : (f32) -> (f32, f32) {
      %halved = arith.mulf %value, %half : f32
      %above_y = arith.cmpf ogt, %halved, %y : f32
      %above_z = arith.cmpf ogt, %halved, %z : f32
      %again = arith.andi %above_y, %above_z : i1
      scf.condition(%again) %halved, %halved : f32, f32
    } do {
    ^bb0(%value: f32, %exit: f32):
      scf.yield %value : f32
    }
    scf.yield %last : f32
  } else {
    scf.yield %x : f32
  }
  "kernel.store"(%result) {image = 0} : (f32) -> ()
  return
}
