// RUN: --passes move-thresholds

// The root of 930 is 30.496, and that of 931 is 30.512.
// CHECK-LABEL: @rounded_root
// CHECK-NOT: math.sqrt
// CHECK: %[[T:.*]] = arith.constant 931 : i32
// CHECK: arith.cmpi sge, %{{.*}}, %[[T]]
func.func @rounded_root(%sample: i16) -> i1 {
  %sum = arith.extui %sample : i16 to i32
  %float = arith.sitofp %sum : i32 to f32
  %root = math.sqrt %float : f32
  %stored = "kernel.quantize"(%root) {bits = 8} : (f32) -> i32
  %level = arith.constant 30 : i32
  %above = arith.cmpi sgt, %stored, %level : i32
  return %above : i1
}

// NaN is stored as 0, which is below the level. So is 1.5 less one step, and 1.5 itself goes to 2.
// CHECK-LABEL: @nan_is_below
// CHECK: %[[T:.*]] = arith.constant 1.500000e+00 : f32
// CHECK: %[[ABOVE:.*]] = arith.cmpf oge, %arg0, %[[T]]
// CHECK: arith.xori %[[ABOVE]]
func.func @nan_is_below(%value: f32) -> i1 {
  %stored = "kernel.quantize"(%value) {bits = 8} : (f32) -> i32
  %level = arith.constant 2 : i32
  %below = arith.cmpi slt, %stored, %level : i32
  return %below : i1
}

// CHECK-LABEL: @negative_threshold
// CHECK: %[[T:.*]] = arith.constant -2.000000e+00 : f32
// CHECK: arith.cmpf olt, %arg0, %[[T]]
func.func @negative_threshold(%value: f32) -> i1 {
  %whole = math.floor %value : f32
  %level = arith.constant -2.5 : f32
  %below = arith.cmpf ole, %whole, %level : f32
  return %below : i1
}

// CHECK-LABEL: @root_of_a_negative_number
// CHECK: math.sqrt
func.func @root_of_a_negative_number(%value: f32) -> i1 {
  %root = math.sqrt %value : f32
  %level = arith.constant 3.0 : f32
  %below = arith.cmpf olt, %root, %level : f32
  return %below : i1
}

// CHECK-LABEL: @falling
// CHECK: arith.mulf
func.func @falling(%value: f32) -> i1 {
  %factor = arith.constant -3.0 : f32
  %product = arith.mulf %value, %factor : f32
  %below = arith.cmpf olt, %product, %factor : f32
  return %below : i1
}

// CHECK-LABEL: @needed_anyway
// CHECK: %[[WHOLE:.*]] = math.floor
// CHECK: arith.cmpf olt, %[[WHOLE]]
func.func @needed_anyway(%value: f32) -> (i1, f32) {
  %whole = math.floor %value : f32
  %level = arith.constant 3.0 : f32
  %below = arith.cmpf olt, %whole, %level : f32
  return %below, %whole : i1, f32
}
