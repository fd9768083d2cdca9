// Sums that stay in the lanes of their samples.
// RUN: --passes saturate,narrow

"kernel.image"() {id = 0, role = ["output", 0], format = "u8", width = 64, height = 16} : () -> ()
"kernel.image"() {id = 1, role = ["input", 0, 0], format = "u8", width = 64, height = 16} : () -> ()
"kernel.image"() {id = 2, role = ["output", 1], format = "u16", width = 64, height = 16} : () -> ()
"kernel.image"() {id = 3, role = ["input", 1, 0], format = "u16", width = 64, height = 16} : () -> ()

// A stored difference stops at 0.
// CHECK-LABEL: @difference(
// CHECK-NOT: i16
// CHECK: "kernel.sub_sat"{{.*}} -> i8
// CHECK-NOT: i16
func.func @difference() attributes {schedule = ["frame", 64, 16]} {
  %x = "kernel.tap"() {dx = 0, dy = 0, edge = "clamp", image = 1} : () -> i32
  %y = "kernel.tap"() {dx = 1, dy = 0, edge = "clamp", image = 1} : () -> i32
  %difference = arith.subi %x, %y : i32
  %c0 = arith.constant 0 : i32
  %max = arith.maxsi %difference, %c0 : i32
  "kernel.store"(%max) {image = 0} : (i32) -> ()
  return
}

// Two terms up and one down.
// CHECK-LABEL: @three_terms(
// CHECK-NOT: -> i32
// CHECK: kernel.sub_sat
// CHECK: kernel.add_sat
// CHECK: kernel.sub_sat
// CHECK-NOT: -> i32
func.func @three_terms() attributes {schedule = ["frame", 64, 16]} {
  %x = "kernel.tap"() {dx = 0, dy = 0, edge = "clamp", image = 3} : () -> i32
  %y = "kernel.tap"() {dx = 1, dy = 0, edge = "clamp", image = 3} : () -> i32
  %difference = arith.subi %x, %y : i32
  %c32768 = arith.constant 32768 : i32
  %sum = arith.addi %difference, %c32768 : i32
  %c0 = arith.constant 0 : i32
  %max = arith.maxsi %sum, %c0 : i32
  %c65535 = arith.constant 65535 : i32
  %min = arith.minsi %max, %c65535 : i32
  "kernel.store"(%min) {image = 2} : (i32) -> ()
  return
}

// One of the two differences is 0.
// CHECK-LABEL: @distance(
// CHECK-NOT: i16
// CHECK-COUNT-2: kernel.sub_sat
// CHECK: arith.ori
func.func @distance() attributes {schedule = ["frame", 64, 16]} {
  %x = "kernel.tap"() {dx = 0, dy = 0, edge = "clamp", image = 1} : () -> i32
  %y = "kernel.tap"() {dx = 1, dy = 0, edge = "clamp", image = 1} : () -> i32
  %difference = arith.subi %x, %y : i32
  %abs = math.absi %difference : i32
  "kernel.store"(%abs) {image = 0} : (i32) -> ()
  return
}

// Only a positive difference can pass the bound.
// CHECK-LABEL: @comparison(
// CHECK-NOT: i16
// CHECK: kernel.sub_sat
// CHECK: arith.cmpi ugt
func.func @comparison() attributes {schedule = ["frame", 64, 16]} {
  %x = "kernel.tap"() {dx = 0, dy = 0, edge = "clamp", image = 1} : () -> i32
  %y = "kernel.tap"() {dx = 1, dy = 0, edge = "clamp", image = 1} : () -> i32
  %c4 = arith.constant 4 : i32
  %sum = arith.addi %y, %c4 : i32
  %holds = arith.cmpi sgt, %x, %sum : i32
  %c255 = arith.constant 255 : i32
  %c0 = arith.constant 0 : i32
  %chosen = arith.select %holds, %c255, %c0 : i32
  "kernel.store"(%chosen) {image = 0} : (i32) -> ()
  return
}

// The limit moves into both arms.
// CHECK-LABEL: @choice(
// CHECK-NOT: i16
// CHECK-DAG: kernel.add_sat
// CHECK-DAG: kernel.sub_sat
// CHECK: arith.select
func.func @choice() attributes {schedule = ["frame", 64, 16]} {
  %x = "kernel.tap"() {dx = 0, dy = 0, edge = "clamp", image = 1} : () -> i32
  %c9 = arith.constant 9 : i32
  %holds = arith.cmpi sgt, %x, %c9 : i32
  %c4 = arith.constant 4 : i32
  %sum = arith.addi %x, %c4 : i32
  %y = "kernel.tap"() {dx = 1, dy = 0, edge = "clamp", image = 1} : () -> i32
  %difference = arith.subi %y, %c4 : i32
  %chosen = arith.select %holds, %sum, %difference : i32
  %c0 = arith.constant 0 : i32
  %max = arith.maxsi %chosen, %c0 : i32
  %c255 = arith.constant 255 : i32
  %min = arith.minsi %max, %c255 : i32
  "kernel.store"(%min) {image = 0} : (i32) -> ()
  return
}

// A multiple is limited after its factor is.
// CHECK-LABEL: @multiple(
// CHECK-NOT: i16
// CHECK: kernel.sub_sat
// CHECK: kernel.add_sat
func.func @multiple() attributes {schedule = ["frame", 64, 16]} {
  %x = "kernel.tap"() {dx = 0, dy = 0, edge = "clamp", image = 1} : () -> i32
  %y = "kernel.tap"() {dx = 1, dy = 0, edge = "clamp", image = 1} : () -> i32
  %difference = arith.subi %x, %y : i32
  %c2 = arith.constant 2 : i32
  %product = arith.muli %difference, %c2 : i32
  %c0 = arith.constant 0 : i32
  %max = arith.maxsi %product, %c0 : i32
  %c255 = arith.constant 255 : i32
  %min = arith.minsi %max, %c255 : i32
  "kernel.store"(%min) {image = 0} : (i32) -> ()
  return
}

// Two terms up and two down need wider lanes.
// CHECK-LABEL: @four_terms(
// CHECK-NOT: _sat
// CHECK: i16
func.func @four_terms() attributes {schedule = ["frame", 64, 16]} {
  %x = "kernel.tap"() {dx = 0, dy = 0, edge = "clamp", image = 1} : () -> i32
  %y = "kernel.tap"() {dx = 1, dy = 0, edge = "clamp", image = 1} : () -> i32
  %sum = arith.addi %x, %y : i32
  %z = "kernel.tap"() {dx = 2, dy = 0, edge = "clamp", image = 1} : () -> i32
  %difference = arith.subi %sum, %z : i32
  %w = "kernel.tap"() {dx = 3, dy = 0, edge = "clamp", image = 1} : () -> i32
  %difference2 = arith.subi %difference, %w : i32
  %c0 = arith.constant 0 : i32
  %max = arith.maxsi %difference2, %c0 : i32
  %c255 = arith.constant 255 : i32
  %min = arith.minsi %max, %c255 : i32
  "kernel.store"(%min) {image = 0} : (i32) -> ()
  return
}
