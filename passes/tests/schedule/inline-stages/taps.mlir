// The value is what the store would have been given, and the buffer is gone.

// RUN: --passes inline-stages
// CHECK-NOT: "buffer"
// CHECK: id = 1 {{.*}}"output"
// CHECK-NOT: @producer
// CHECK: %[[Q:.*]] = "kernel.quantize"
// CHECK-NEXT: "kernel.store"(%[[Q]]) {image = 1
"kernel.image"() {id = 0, role = ["input", 0, 0], format = "f32", width = 64, height = 64} : () -> ()
"kernel.image"() {id = 1, role = ["buffer"], format = "u8", width = 64, height = 64} : () -> ()
"kernel.image"() {id = 2, role = ["output", 0], format = "u8", width = 64, height = 64} : () -> ()
func.func @producer() attributes {schedule = ["frame", 64, 64, "inline"]} {
  %x = "kernel.tap"() {image = 0, dx = 0, dy = 0, edge = "clamp"} : () -> f32
  %r = "kernel.quantize"(%x) {bits = 8} : (f32) -> i32
  "kernel.store"(%r) {image = 1} : (i32) -> ()
  return
}
func.func @consumer() attributes {schedule = ["frame", 64, 64]} {
  %x = "kernel.tap"() {image = 1, dx = 0, dy = 0, edge = "clamp"} : () -> i32
  "kernel.store"(%x) {image = 2} : (i32) -> ()
  return
}

// -----

// The producer's taps take the consumer's offset and edge rule, through any number of stages.

// RUN: --passes inline-stages
// CHECK: "kernel.tap"() {dx = 0 : i64, dy = -1 : i64, edge = "mirror", image = 0
// CHECK-COUNT-2: math.sqrt
// CHECK: "kernel.tap"() {dx = 0 : i64, dy = 1 : i64, edge = "mirror", image = 0
// CHECK-COUNT-2: math.sqrt
// CHECK-NOT: kernel.tap
"kernel.image"() {id = 0, role = ["input", 0, 0], format = "f32", width = 64, height = 64} : () -> ()
"kernel.image"() {id = 1, role = ["buffer"], format = "f32", width = 64, height = 64} : () -> ()
"kernel.image"() {id = 2, role = ["buffer"], format = "f32", width = 64, height = 64} : () -> ()
"kernel.image"() {id = 3, role = ["output", 0], format = "f32", width = 64, height = 64} : () -> ()
func.func @first() attributes {schedule = ["frame", 64, 64, "inline"]} {
  %x = "kernel.tap"() {image = 0, dx = 0, dy = 0, edge = "clamp"} : () -> f32
  %r = math.sqrt %x : f32
  "kernel.store"(%r) {image = 1} : (f32) -> ()
  return
}
func.func @second() attributes {schedule = ["frame", 64, 64, "inline"]} {
  %x = "kernel.tap"() {image = 1, dx = 0, dy = 0, edge = "clamp"} : () -> f32
  %r = math.sqrt %x : f32
  "kernel.store"(%r) {image = 2} : (f32) -> ()
  return
}
func.func @third() attributes {schedule = ["frame", 64, 64]} {
  %a = "kernel.tap"() {image = 2, dx = 0, dy = -1, edge = "mirror"} : () -> f32
  %b = "kernel.tap"() {image = 2, dx = 0, dy = 1, edge = "mirror"} : () -> f32
  %r = arith.addf %a, %b : f32
  "kernel.store"(%r) {image = 3} : (f32) -> ()
  return
}

// -----

// A stage in rows stays.

// RUN: --passes inline-stages
// CHECK: @producer
// CHECK: @consumer
// CHECK: "kernel.tap"() {{.*}} image = 1
"kernel.image"() {id = 0, role = ["input", 0, 0], format = "f32", width = 64, height = 64} : () -> ()
"kernel.image"() {id = 1, role = ["buffer"], format = "f32", width = 64, height = 64} : () -> ()
"kernel.image"() {id = 2, role = ["output", 0], format = "f32", width = 64, height = 64} : () -> ()
func.func @producer() attributes {schedule = ["frame", 64, 64, "rows"]} {
  %x = "kernel.tap"() {image = 0, dx = 0, dy = 0, edge = "clamp"} : () -> f32
  %r = math.sqrt %x : f32
  "kernel.store"(%r) {image = 1} : (f32) -> ()
  return
}
func.func @consumer() attributes {schedule = ["frame", 64, 64]} {
  %a = "kernel.tap"() {image = 1, dx = 0, dy = -1, edge = "clamp"} : () -> f32
  %b = "kernel.tap"() {image = 1, dx = 0, dy = 1, edge = "clamp"} : () -> f32
  %r = arith.addf %a, %b : f32
  "kernel.store"(%r) {image = 2} : (f32) -> ()
  return
}
