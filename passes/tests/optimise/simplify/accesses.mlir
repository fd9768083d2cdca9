// Loads that are taps, and checks that cannot fail.
// RUN: --passes simplify

"kernel.image"() {id = 0, role = ["output", 0], format = "u8", width = 64, height = 16} : () -> ()
"kernel.image"() {id = 1, role = ["input", 0, 0], format = "u8", width = 64, height = 16} : () -> ()
"kernel.image"() {id = 2, role = ["output", 1], format = "f32", width = 64, height = 16} : () -> ()
"kernel.image"() {id = 3, role = ["input", 1, 0], format = "f32", width = 64, height = 16} : () -> ()

// The place is a fixed offset from the pixel.
// CHECK-LABEL: @fixed_offset(
// CHECK-NOT: kernel.load
// CHECK: dx = 2 : i64, dy = -1
// CHECK-NOT: kernel.load
func.func @fixed_offset() attributes {schedule = ["frame", 64, 16]} {
  %column = "kernel.column"() : () -> i32
  %column_f = arith.sitofp %column : i32 to f32
  %f2 = arith.constant 2.0 : f32
  %sum = arith.addf %column_f, %f2 : f32
  %row = "kernel.row"() : () -> i32
  %row_f = arith.sitofp %row : i32 to f32
  %f1 = arith.constant 1.0 : f32
  %difference = arith.subf %row_f, %f1 : f32
  %roundeven = math.roundeven %sum : f32
  %index = "kernel.to_int"(%roundeven) : (f32) -> i32
  %roundeven2 = math.roundeven %difference : f32
  %index2 = "kernel.to_int"(%roundeven2) : (f32) -> i32
  %sample = "kernel.load"(%index, %index2) {edge = "clamp", image = 1} : (i32, i32) -> i32
  "kernel.store"(%sample) {image = 0} : (i32) -> ()
  return
}

// A limit at the edge clamps. One that lies elsewhere, or leaves the rows to another rule, makes no tap.
// CHECK-LABEL: @limited_offset(
// CHECK: "kernel.tap"() {dx = -2 : i64, dy = 0 : i64, edge = "clamp"
// CHECK-COUNT-2: kernel.load
func.func @limited_offset() attributes {schedule = ["frame", 64, 16]} {
  %column = "kernel.column"() : () -> i32
  %row = "kernel.row"() : () -> i32
  %c0 = arith.constant 0 : i32
  %c2 = arith.constant 2 : i32
  %left = arith.subi %column, %c2 : i32
  %below = arith.addi %row, %c2 : i32
  %at_edge = arith.maxsi %left, %c0 : i32
  %inside = arith.maxsi %left, %c2 : i32
  %clamped = "kernel.load"(%at_edge, %row) {edge = "mirror", image = 1} : (i32, i32) -> i32
  %elsewhere = "kernel.load"(%inside, %row) {edge = "mirror", image = 1} : (i32, i32) -> i32
  %mixed = "kernel.load"(%at_edge, %below) {edge = "mirror", image = 1} : (i32, i32) -> i32
  %two = arith.xori %clamped, %elsewhere : i32
  %three = arith.xori %two, %mixed : i32
  "kernel.store"(%three) {image = 0} : (i32) -> ()
  return
}

// This offset changes with the frame.
// CHECK-LABEL: @moving_offset(
// CHECK: kernel.load
func.func @moving_offset() attributes {schedule = ["frame", 64, 16]} {
  %column = "kernel.column"() : () -> i32
  %frame = "kernel.frame"() {limit = 131072} : () -> i32
  %column_f = arith.sitofp %column : i32 to f32
  %frame_f = arith.sitofp %frame : i32 to f32
  %sum = arith.addf %column_f, %frame_f : f32
  %row = "kernel.row"() : () -> i32
  %roundeven = math.roundeven %sum : f32
  %index = "kernel.to_int"(%roundeven) : (f32) -> i32
  %sample = "kernel.load"(%index, %row) {edge = "clamp", image = 1} : (i32, i32) -> i32
  "kernel.store"(%sample) {image = 0} : (i32) -> ()
  return
}

// Halves round to even, so this offset changes with the column.
// CHECK-LABEL: @half_offset(
// CHECK: kernel.load
func.func @half_offset() attributes {schedule = ["frame", 64, 16]} {
  %column = "kernel.column"() : () -> i32
  %column_f = arith.sitofp %column : i32 to f32
  %f0_5 = arith.constant 0.5 : f32
  %sum = arith.addf %column_f, %f0_5 : f32
  %row = "kernel.row"() : () -> i32
  %roundeven = math.roundeven %sum : f32
  %index = "kernel.to_int"(%roundeven) : (f32) -> i32
  %sample = "kernel.load"(%index, %row) {edge = "clamp", image = 1} : (i32, i32) -> i32
  "kernel.store"(%sample) {image = 0} : (i32) -> ()
  return
}

// The index is always in the array.
// CHECK-LABEL: @index_inside(
// CHECK-NOT: fail_if
// CHECK: kernel.store
func.func @index_inside() attributes {schedule = ["frame", 64, 16]} {
  "kernel.allocate"() {array = "a", size = 256} : () -> ()
  %x = "kernel.tap"() {dx = 0, dy = 0, edge = "clamp", image = 1} : () -> i32
  %c256 = arith.constant 256 : i32
  %holds = arith.cmpi uge, %x, %c256 : i32
  "kernel.fail_if"(%holds, %x) {message = "fault"} : (i1, i32) -> ()
  %f1 = arith.constant 1.0 : f32
  "kernel.set_element"(%f1, %x) {array = "a"} : (f32, i32) -> ()
  %y = "kernel.tap"() {dx = 1, dy = 0, edge = "clamp", image = 1} : () -> i32
  %holds2 = arith.cmpi ult, %y, %c256 : i32
  %c0 = arith.constant 0 : i32
  %chosen = arith.select %holds2, %y, %c0 : i32
  %element = "kernel.element"(%chosen) {array = "a"} : (i32) -> f32
  %f0 = arith.constant 0.0 : f32
  %chosen2 = arith.select %holds2, %element, %f0 : f32
  %rounded = "kernel.quantize"(%chosen2) {bits = 8} : (f32) -> i32
  "kernel.store"(%rounded) {image = 0} : (i32) -> ()
  return
}

// Here it is not.
// CHECK-LABEL: @index_outside(
// CHECK: kernel.fail_if
func.func @index_outside() attributes {schedule = ["frame", 64, 16]} {
  "kernel.allocate"() {array = "a", size = 255} : () -> ()
  %x = "kernel.tap"() {dx = 0, dy = 0, edge = "clamp", image = 1} : () -> i32
  %c255 = arith.constant 255 : i32
  %holds = arith.cmpi uge, %x, %c255 : i32
  "kernel.fail_if"(%holds, %x) {message = "fault"} : (i1, i32) -> ()
  %f1 = arith.constant 1.0 : f32
  "kernel.set_element"(%f1, %x) {array = "a"} : (f32, i32) -> ()
  %y = "kernel.tap"() {dx = 1, dy = 0, edge = "clamp", image = 1} : () -> i32
  %holds2 = arith.cmpi ult, %y, %c255 : i32
  %c0 = arith.constant 0 : i32
  %chosen = arith.select %holds2, %y, %c0 : i32
  %element = "kernel.element"(%chosen) {array = "a"} : (i32) -> f32
  %f0 = arith.constant 0.0 : f32
  %chosen2 = arith.select %holds2, %element, %f0 : f32
  %rounded = "kernel.quantize"(%chosen2) {bits = 8} : (f32) -> i32
  "kernel.store"(%rounded) {image = 0} : (i32) -> ()
  return
}

// A loop of at most 255 turns cannot reach the limit.
// CHECK-LABEL: @bounded_loop(
// CHECK: scf.while
// CHECK-NOT: fail_if
func.func @bounded_loop() attributes {schedule = ["frame", 64, 16]} {
  %c1048576 = arith.constant 1048576 : i32
  %f0 = arith.constant 0.0 : f32
  %c0 = arith.constant 0 : i32
  %f1 = arith.constant 1.0 : f32
  %x = "kernel.tap"() {dx = 0, dy = 0, edge = "clamp", image = 1} : () -> i32
  %x_f = arith.sitofp %x : i32 to f32
  %c1 = arith.constant 1 : i32
  %loop:3 = scf.while (%carried = %f0, %carried2 = %c1048576) : (f32, i32) -> (f32, i32, f32) {
    %holds = arith.cmpi slt, %carried2, %c0 : i32
    "kernel.fail_if"(%holds, %c0) {message = "fault"} : (i1, i32) -> ()
    %sum = arith.addf %carried, %f1 : f32
    %holds2 = arith.cmpf olt, %sum, %x_f : f32
    %difference = arith.subi %carried2, %c1 : i32
    scf.condition(%holds2) %sum, %difference, %sum : f32, i32, f32
  } do {
  ^bb0(%v: f32, %v2: i32, %v3: f32):
    scf.yield %v, %v2 : f32, i32
  }
  %rounded = "kernel.quantize"(%loop#2) {bits = 8} : (f32) -> i32
  "kernel.store"(%rounded) {image = 0} : (i32) -> ()
  return
}

// This one can.
// CHECK-LABEL: @unbounded_loop(
// CHECK: scf.while
// CHECK: kernel.fail_if
func.func @unbounded_loop() attributes {schedule = ["frame", 64, 16]} {
  %c1048576 = arith.constant 1048576 : i32
  %f0 = arith.constant 0.0 : f32
  %c0 = arith.constant 0 : i32
  %f1 = arith.constant 1.0 : f32
  %x = "kernel.tap"() {dx = 0, dy = 0, edge = "clamp", image = 3} : () -> f32
  %c1 = arith.constant 1 : i32
  %loop:3 = scf.while (%carried = %f0, %carried2 = %c1048576) : (f32, i32) -> (f32, i32, f32) {
    %holds = arith.cmpi slt, %carried2, %c0 : i32
    "kernel.fail_if"(%holds, %c0) {message = "fault"} : (i1, i32) -> ()
    %sum = arith.addf %carried, %f1 : f32
    %holds2 = arith.cmpf olt, %sum, %x : f32
    %difference = arith.subi %carried2, %c1 : i32
    scf.condition(%holds2) %sum, %difference, %sum : f32, i32, f32
  } do {
  ^bb0(%v: f32, %v2: i32, %v3: f32):
    scf.yield %v, %v2 : f32, i32
  }
  "kernel.store"(%loop#2) {image = 2} : (f32) -> ()
  return
}
