// Divisions that become products, and products that are fused.
// RUN: --passes cheapen-floats

"kernel.image"() {id = 0, role = ["output", 0], format = "u16", width = 64, height = 16} : () -> ()
"kernel.image"() {id = 1, role = ["input", 0, 0], format = "u16", width = 64, height = 16} : () -> ()
"kernel.image"() {id = 2, role = ["output", 1], format = "u10", width = 64, height = 16} : () -> ()
"kernel.image"() {id = 3, role = ["input", 1, 0], format = "u10", width = 64, height = 16} : () -> ()
"kernel.image"() {id = 4, role = ["input", 2, 0], format = "u10", width = 64, height = 16} : () -> ()
"kernel.image"() {id = 5, role = ["input", 3, 0], format = "u10", width = 64, height = 16} : () -> ()
"kernel.image"() {id = 6, role = ["output", 2], format = "u8", width = 64, height = 16} : () -> ()
"kernel.image"() {id = 7, role = ["input", 4, 0], format = "u8", width = 64, height = 16} : () -> ()
"kernel.image"() {id = 8, role = ["input", 5, 0], format = "u8", width = 64, height = 16} : () -> ()
"kernel.image"() {id = 9, role = ["input", 6, 0], format = "u16", width = 64, height = 16} : () -> ()
"kernel.image"() {id = 10, role = ["output", 3], format = "f32", width = 64, height = 16} : () -> ()
"kernel.image"() {id = 11, role = ["input", 7, 0], format = "f32", width = 64, height = 16} : () -> ()

// Only the nearest whole number matters, and no quotient is near a half.
// CHECK-LABEL: @rough(
// CHECK-NOT: {{divf|fma}}
// CHECK: arith.mulf
// CHECK-NEXT: kernel.quantize
func.func @rough() attributes {schedule = ["frame", 64, 16]} {
  %x = "kernel.tap"() {dx = 0, dy = 0, edge = "clamp", image = 1} : () -> i32
  %y = "kernel.tap"() {dx = 1, dy = 0, edge = "clamp", image = 1} : () -> i32
  %sum = arith.addi %x, %y : i32
  %z = "kernel.tap"() {dx = 2, dy = 0, edge = "clamp", image = 1} : () -> i32
  %sum2 = arith.addi %sum, %z : i32
  %sum2_f = arith.sitofp %sum2 : i32 to f32
  %f3 = arith.constant 3.0 : f32
  %quotient = arith.divf %sum2_f, %f3 : f32
  %rounded = "kernel.quantize"(%quotient) {bits = 16} : (f32) -> i32
  "kernel.store"(%rounded) {image = 0} : (i32) -> ()
  return
}

// Whole numbers move no quotient nearer to a half, and the product joins their sum.
// CHECK-LABEL: @moved_by_a_whole_number(
// CHECK-NOT: {{divf|fma}}
// CHECK: math.fma
// CHECK-NOT: {{divf|fma}}
// CHECK: arith.select
func.func @moved_by_a_whole_number() attributes {schedule = ["frame", 64, 16]} {
  %x = "kernel.tap"() {dx = 0, dy = 0, edge = "clamp", image = 3} : () -> i32
  %c512 = arith.constant 512 : i32
  %holds = arith.cmpi slt, %x, %c512 : i32
  %y = "kernel.tap"() {dx = 0, dy = 0, edge = "clamp", image = 4} : () -> i32
  %product = arith.muli %x, %y : i32
  %product_f = arith.sitofp %product : i32 to f32
  %f1023 = arith.constant 1023.0 : f32
  %quotient = arith.divf %product_f, %f1023 : f32
  %z = "kernel.tap"() {dx = 0, dy = 0, edge = "clamp", image = 5} : () -> i32
  %product2 = arith.muli %x, %z : i32
  %product2_f = arith.sitofp %product2 : i32 to f32
  %quotient2 = arith.divf %product2_f, %f1023 : f32
  %difference = arith.subf %f1023, %quotient2 : f32
  %chosen = arith.select %holds, %quotient, %difference : f32
  %rounded = "kernel.quantize"(%chosen) {bits = 10} : (f32) -> i32
  "kernel.store"(%rounded) {image = 2} : (i32) -> ()
  return
}

// A fraction does, and so does a sum that is large enough to be rounded coarsely.
// CHECK-LABEL: @moved_by_a_fraction(
// CHECK-NOT: arith.divf
// CHECK: [[REST:%.*]] = arith.mulf
// CHECK-NEXT: math.fma {{.*}}, [[REST]]
// CHECK-NOT: arith.divf
func.func @moved_by_a_fraction() attributes {schedule = ["frame", 64, 16]} {
  %x = "kernel.tap"() {dx = 0, dy = 0, edge = "clamp", image = 7} : () -> i32
  %y = "kernel.tap"() {dx = 0, dy = 0, edge = "clamp", image = 8} : () -> i32
  %product = arith.muli %x, %y : i32
  %product_f = arith.sitofp %product : i32 to f32
  %f255 = arith.constant 255.0 : f32
  %quotient = arith.divf %product_f, %f255 : f32
  %f0_3 = arith.constant 0.3 : f32
  %sum = arith.addf %quotient, %f0_3 : f32
  %rounded = "kernel.quantize"(%sum) {bits = 8} : (f32) -> i32
  "kernel.store"(%rounded) {image = 6} : (i32) -> ()
  return
}

// CHECK-LABEL: @moved_by_a_large_sum(
// CHECK-NOT: arith.divf
// CHECK: [[REST:%.*]] = arith.mulf
// CHECK-NEXT: math.fma {{.*}}, [[REST]]
// CHECK-NOT: arith.divf
func.func @moved_by_a_large_sum() attributes {schedule = ["frame", 64, 16]} {
  %x = "kernel.tap"() {dx = 0, dy = 0, edge = "clamp", image = 7} : () -> i32
  %y = "kernel.tap"() {dx = 0, dy = 0, edge = "clamp", image = 8} : () -> i32
  %product = arith.muli %x, %y : i32
  %product_f = arith.sitofp %product : i32 to f32
  %f255 = arith.constant 255.0 : f32
  %quotient = arith.divf %product_f, %f255 : f32
  %z = "kernel.tap"() {dx = 0, dy = 0, edge = "clamp", image = 9} : () -> i32
  %z_f = arith.sitofp %z : i32 to f32
  %sum = arith.addf %quotient, %z_f : f32
  %rounded = "kernel.quantize"(%sum) {bits = 16} : (f32) -> i32
  "kernel.store"(%rounded) {image = 0} : (i32) -> ()
  return
}

// The reciprocal is taken in two parts.
// CHECK-LABEL: @corrected(
// CHECK: arith.mulf
// CHECK-NOT: arith.divf
// CHECK: [[REST:%.*]] = arith.mulf
// CHECK-NEXT: math.fma {{.*}}, [[REST]]
// CHECK-NOT: arith.divf
func.func @corrected() attributes {schedule = ["frame", 64, 16]} {
  %x = "kernel.tap"() {dx = 0, dy = 0, edge = "clamp", image = 1} : () -> i32
  %y = "kernel.tap"() {dx = 1, dy = 0, edge = "clamp", image = 1} : () -> i32
  %x_f = arith.sitofp %x : i32 to f32
  %y_f = arith.sitofp %y : i32 to f32
  %product = arith.mulf %x_f, %y_f : f32
  %f65535 = arith.constant 65535.0 : f32
  %quotient = arith.divf %product, %f65535 : f32
  %rounded = "kernel.quantize"(%quotient) {bits = 16} : (f32) -> i32
  "kernel.store"(%rounded) {image = 0} : (i32) -> ()
  return
}

// A float sample may be infinite or denormal.
// CHECK-LABEL: @any_float(
// CHECK: arith.divf
func.func @any_float() attributes {schedule = ["frame", 64, 16]} {
  %x = "kernel.tap"() {dx = 0, dy = 0, edge = "clamp", image = 11} : () -> f32
  %f41 = arith.constant 41.0 : f32
  %quotient = arith.divf %x, %f41 : f32
  "kernel.store"(%quotient) {image = 10} : (f32) -> ()
  return
}

// The product needs no rounding.
// CHECK-LABEL: @exact_product(
// CHECK: math.fma
func.func @exact_product() attributes {schedule = ["frame", 64, 16]} {
  %x = "kernel.tap"() {dx = 0, dy = 0, edge = "clamp", image = 1} : () -> i32
  %x_f = arith.sitofp %x : i32 to f32
  %f3 = arith.constant 3.0 : f32
  %product = arith.mulf %x_f, %f3 : f32
  %y = "kernel.tap"() {dx = 1, dy = 0, edge = "clamp", image = 1} : () -> i32
  %y_f = arith.sitofp %y : i32 to f32
  %f0_1 = arith.constant 0.1 : f32
  %product2 = arith.mulf %y_f, %f0_1 : f32
  %sum = arith.addf %product, %product2 : f32
  %rounded = "kernel.quantize"(%sum) {bits = 16} : (f32) -> i32
  "kernel.store"(%rounded) {image = 0} : (i32) -> ()
  return
}

// These do.
// CHECK-LABEL: @rounded_products(
// CHECK-NOT: math.fma
// CHECK: arith.addf
func.func @rounded_products() attributes {schedule = ["frame", 64, 16]} {
  %x = "kernel.tap"() {dx = 0, dy = 0, edge = "clamp", image = 1} : () -> i32
  %x_f = arith.sitofp %x : i32 to f32
  %f0_3 = arith.constant 0.3 : f32
  %product = arith.mulf %x_f, %f0_3 : f32
  %y = "kernel.tap"() {dx = 1, dy = 0, edge = "clamp", image = 1} : () -> i32
  %y_f = arith.sitofp %y : i32 to f32
  %f0_1 = arith.constant 0.1 : f32
  %product2 = arith.mulf %y_f, %f0_1 : f32
  %sum = arith.addf %product, %product2 : f32
  %rounded = "kernel.quantize"(%sum) {bits = 16} : (f32) -> i32
  "kernel.store"(%rounded) {image = 0} : (i32) -> ()
  return
}
