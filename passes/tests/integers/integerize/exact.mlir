// What moves into integers, and what must stay in floats.
// RUN: --passes integerize

"kernel.image"() {id = 0, role = ["output", 0], format = "u16", width = 64, height = 16} : () -> ()
"kernel.image"() {id = 1, role = ["input", 0, 0], format = "u16", width = 64, height = 16} : () -> ()
"kernel.image"() {id = 2, role = ["output", 1], format = "u8", width = 64, height = 16} : () -> ()
"kernel.image"() {id = 3, role = ["input", 1, 0], format = "u8", width = 64, height = 16} : () -> ()
"kernel.image"() {id = 4, role = ["output", 2], format = "u15", width = 64, height = 16} : () -> ()
"kernel.image"() {id = 5, role = ["input", 2, 0], format = "u15", width = 64, height = 16} : () -> ()

// Sums, extremes and comparisons of samples.
// CHECK-LABEL: @whole(
// CHECK-NOT: f32
// CHECK: kernel.store
func.func @whole() attributes {schedule = ["frame", 64, 16]} {
  %x = "kernel.tap"() {dx = 0, dy = 0, edge = "clamp", image = 1} : () -> i32
  %y = "kernel.tap"() {dx = 1, dy = 0, edge = "clamp", image = 1} : () -> i32
  %x_f = arith.sitofp %x : i32 to f32
  %y_f = arith.sitofp %y : i32 to f32
  %difference = arith.subf %x_f, %y_f : f32
  %abs = math.absf %difference : f32
  %f4 = arith.constant 4.0 : f32
  %holds = arith.cmpf ogt, %abs, %f4 : f32
  %min = "kernel.min"(%x_f, %y_f) : (f32, f32) -> f32
  %f3 = arith.constant 3.0 : f32
  %product = arith.mulf %x_f, %f3 : f32
  %chosen = arith.select %holds, %min, %product : f32
  %rounded = "kernel.quantize"(%chosen) {bits = 16} : (f32) -> i32
  "kernel.store"(%rounded) {image = 0} : (i32) -> ()
  return
}

// Multiples of a power of two are in fixed point until the store.
// CHECK-LABEL: @fixed_point(
// CHECK: arith.muli
// CHECK: arith.addi
// CHECK: arith.sitofp
// CHECK: arith.mulf
// CHECK: kernel.quantize
func.func @fixed_point() attributes {schedule = ["frame", 64, 16]} {
  %x = "kernel.tap"() {dx = 0, dy = 0, edge = "clamp", image = 3} : () -> i32
  %x_f = arith.sitofp %x : i32 to f32
  %f0_75 = arith.constant 0.75 : f32
  %product = arith.mulf %x_f, %f0_75 : f32
  %y = "kernel.tap"() {dx = 1, dy = 0, edge = "clamp", image = 3} : () -> i32
  %y_f = arith.sitofp %y : i32 to f32
  %f0_25 = arith.constant 0.25 : f32
  %product2 = arith.mulf %y_f, %f0_25 : f32
  %sum = arith.addf %product, %product2 : f32
  %rounded = "kernel.quantize"(%sum) {bits = 8} : (f32) -> i32
  "kernel.store"(%rounded) {image = 2} : (i32) -> ()
  return
}

// The largest product is less than 2^24.
// CHECK-LABEL: @small_product(
// CHECK-NOT: f32
// CHECK: kernel.store
func.func @small_product() attributes {schedule = ["frame", 64, 16]} {
  %x = "kernel.tap"() {dx = 0, dy = 0, edge = "clamp", image = 5} : () -> i32
  %x_f = arith.sitofp %x : i32 to f32
  %f256 = arith.constant 256.0 : f32
  %product = arith.mulf %x_f, %f256 : f32
  %y = "kernel.tap"() {dx = 1, dy = 0, edge = "clamp", image = 5} : () -> i32
  %y_f = arith.sitofp %y : i32 to f32
  %sum = arith.addf %product, %y_f : f32
  %f3 = arith.constant 3.0 : f32
  %remainder = arith.remf %sum, %f3 : f32
  %rounded = "kernel.quantize"(%remainder) {bits = 15} : (f32) -> i32
  "kernel.store"(%rounded) {image = 4} : (i32) -> ()
  return
}

// This product may be rounded.
// CHECK-LABEL: @large_product(
// CHECK: arith.mulf
// CHECK: arith.remf
func.func @large_product() attributes {schedule = ["frame", 64, 16]} {
  %x = "kernel.tap"() {dx = 0, dy = 0, edge = "clamp", image = 1} : () -> i32
  %y = "kernel.tap"() {dx = 1, dy = 0, edge = "clamp", image = 1} : () -> i32
  %x_f = arith.sitofp %x : i32 to f32
  %y_f = arith.sitofp %y : i32 to f32
  %product = arith.mulf %x_f, %y_f : f32
  %f7 = arith.constant 7.0 : f32
  %remainder = arith.remf %product, %f7 : f32
  %rounded = "kernel.quantize"(%remainder) {bits = 16} : (f32) -> i32
  "kernel.store"(%rounded) {image = 0} : (i32) -> ()
  return
}

// A stored integer shows no -0.
// CHECK-LABEL: @unseen_zero(
// CHECK-NOT: f32
// CHECK: kernel.store
func.func @unseen_zero() attributes {schedule = ["frame", 64, 16]} {
  %x = "kernel.tap"() {dx = 0, dy = 0, edge = "clamp", image = 3} : () -> i32
  %y = "kernel.tap"() {dx = 1, dy = 0, edge = "clamp", image = 3} : () -> i32
  %x_f = arith.sitofp %x : i32 to f32
  %y_f = arith.sitofp %y : i32 to f32
  %difference = arith.subf %x_f, %y_f : f32
  %z = "kernel.tap"() {dx = 2, dy = 0, edge = "clamp", image = 3} : () -> i32
  %f0 = arith.constant 0.0 : f32
  %z_f = arith.sitofp %z : i32 to f32
  %difference2 = arith.subf %f0, %z_f : f32
  %product = arith.mulf %difference, %difference2 : f32
  %rounded = "kernel.quantize"(%product) {bits = 8} : (f32) -> i32
  "kernel.store"(%rounded) {image = 2} : (i32) -> ()
  return
}

// A division does.
// CHECK-LABEL: @seen_zero(
// CHECK: arith.mulf
// CHECK: arith.divf
func.func @seen_zero() attributes {schedule = ["frame", 64, 16]} {
  %x = "kernel.tap"() {dx = 0, dy = 0, edge = "clamp", image = 3} : () -> i32
  %y = "kernel.tap"() {dx = 1, dy = 0, edge = "clamp", image = 3} : () -> i32
  %x_f = arith.sitofp %x : i32 to f32
  %y_f = arith.sitofp %y : i32 to f32
  %difference = arith.subf %x_f, %y_f : f32
  %z = "kernel.tap"() {dx = 2, dy = 0, edge = "clamp", image = 3} : () -> i32
  %f0 = arith.constant 0.0 : f32
  %z_f = arith.sitofp %z : i32 to f32
  %difference2 = arith.subf %f0, %z_f : f32
  %product = arith.mulf %difference, %difference2 : f32
  %f1 = arith.constant 1.0 : f32
  %quotient = arith.divf %f1, %product : f32
  %rounded = "kernel.quantize"(%quotient) {bits = 8} : (f32) -> i32
  "kernel.store"(%rounded) {image = 2} : (i32) -> ()
  return
}

// A bound between two samples moves to one of them.
// CHECK-LABEL: @bound(
// CHECK: arith.constant 21 : i32
// CHECK: arith.cmpi sgt
func.func @bound() attributes {schedule = ["frame", 64, 16]} {
  %x = "kernel.tap"() {dx = 0, dy = 0, edge = "clamp", image = 3} : () -> i32
  %x_f = arith.sitofp %x : i32 to f32
  %f21_9 = arith.constant 21.9 : f32
  %holds = arith.cmpf ogt, %x_f, %f21_9 : f32
  %f255 = arith.constant 255.0 : f32
  %f0 = arith.constant 0.0 : f32
  %chosen = arith.select %holds, %f255, %f0 : f32
  %rounded = "kernel.quantize"(%chosen) {bits = 8} : (f32) -> i32
  "kernel.store"(%rounded) {image = 2} : (i32) -> ()
  return
}

// Sorts take integers.
// CHECK-LABEL: @sort(
// CHECK: "kernel.sort"{{.*}} (i32, i32, i32) -> (i32, i32, i32)
func.func @sort() attributes {schedule = ["frame", 64, 16]} {
  %x = "kernel.tap"() {dx = 0, dy = 0, edge = "clamp", image = 3} : () -> i32
  %y = "kernel.tap"() {dx = 1, dy = 0, edge = "clamp", image = 3} : () -> i32
  %z = "kernel.tap"() {dx = 2, dy = 0, edge = "clamp", image = 3} : () -> i32
  %x_f = arith.sitofp %x : i32 to f32
  %y_f = arith.sitofp %y : i32 to f32
  %z_f = arith.sitofp %z : i32 to f32
  %sorted:3 = "kernel.sort"(%x_f, %y_f, %z_f) : (f32, f32, f32) -> (f32, f32, f32)
  %rounded = "kernel.quantize"(%sorted#1) {bits = 8} : (f32) -> i32
  "kernel.store"(%rounded) {image = 2} : (i32) -> ()
  return
}

// So do coordinates.
// CHECK-LABEL: @coordinates(
// CHECK-NOT: f32
// CHECK: arith.subi
// CHECK-NOT: f32
// CHECK: kernel.load
func.func @coordinates() attributes {schedule = ["frame", 64, 16]} {
  %f63 = arith.constant 63.0 : f32
  %column = "kernel.column"() : () -> i32
  %column_f = arith.sitofp %column : i32 to f32
  %difference = arith.subf %f63, %column_f : f32
  %row = "kernel.row"() : () -> i32
  %row_f = arith.sitofp %row : i32 to f32
  %f0_125 = arith.constant 0.125 : f32
  %product = arith.mulf %row_f, %f0_125 : f32
  %fptosi = arith.fptosi %difference : f32 to i32
  %fptosi2 = arith.fptosi %product : f32 to i32
  %sample = "kernel.load"(%fptosi, %fptosi2) {edge = "clamp", image = 3} : (i32, i32) -> i32
  "kernel.store"(%sample) {image = 2} : (i32) -> ()
  return
}

// And the counters of bounded loops.
// CHECK-LABEL: @counter(
// CHECK-NOT: f32
// CHECK: kernel.store
func.func @counter() attributes {schedule = ["frame", 64, 16]} {
  %f0 = arith.constant 0.0 : f32
  %f1 = arith.constant 1.0 : f32
  %x = "kernel.tap"() {dx = 0, dy = 0, edge = "clamp", image = 3} : () -> i32
  %x_f = arith.sitofp %x : i32 to f32
  %loop:2 = scf.while (%carried = %f0) : (f32) -> (f32, f32) {
    %sum = arith.addf %carried, %f1 : f32
    %holds = arith.cmpf olt, %sum, %x_f : f32
    scf.condition(%holds) %sum, %sum : f32, f32
  } do {
  ^bb0(%v: f32, %v2: f32):
    scf.yield %v : f32
  }
  %rounded = "kernel.quantize"(%loop#1) {bits = 8} : (f32) -> i32
  "kernel.store"(%rounded) {image = 2} : (i32) -> ()
  return
}

// The store rule is applied before a choice, if that rounds no more floats.
// CHECK-LABEL: @early_rounding(
// CHECK: kernel.quantize
// CHECK: arith.maxsi
func.func @early_rounding() attributes {schedule = ["frame", 64, 16]} {
  %x = "kernel.tap"() {dx = 0, dy = 0, edge = "clamp", image = 3} : () -> i32
  %x_f = arith.sitofp %x : i32 to f32
  %f9 = arith.constant 9.0 : f32
  %quotient = arith.divf %x_f, %f9 : f32
  %y = "kernel.tap"() {dx = 1, dy = 0, edge = "clamp", image = 3} : () -> i32
  %y_f = arith.sitofp %y : i32 to f32
  %max = "kernel.max"(%quotient, %y_f) : (f32, f32) -> f32
  %rounded = "kernel.quantize"(%max) {bits = 8} : (f32) -> i32
  "kernel.store"(%rounded) {image = 2} : (i32) -> ()
  return
}
