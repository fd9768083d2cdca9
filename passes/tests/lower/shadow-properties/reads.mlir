// RUN: --mode single --passes shadow-properties,to-ssa

// CHECK-LABEL: @a_read_sees_the_last_write
// CHECK: %[[OLD:.*]] = "pixel.property"() {clip = 0 : i64, name = "P"}
// CHECK: "pixel.set_property"(%[[OLD]]) {name = "Before"
// CHECK: %[[NEW:.*]] = "pixel.as_float"
// CHECK: "pixel.set_property"(%[[NEW]]) {name = "After"
func.func @a_read_sees_the_last_write() {
  %before = "pixel.property"() {clip = 0, name = "P"} : () -> f32
  "pixel.set_property"(%before) {name = "Before", stored_as = "f"} : (f32) -> ()
  %n = "pixel.frame"() : () -> f32
  "pixel.set_property"(%n) {name = "P", stored_as = "i"} : (f32) -> ()
  %after = "pixel.property"() {clip = 0, name = "P"} : () -> f32
  "pixel.set_property"(%after) {name = "After", stored_as = "f"} : (f32) -> ()
  return
}

// CHECK-LABEL: @a_test_sees_a_deletion
// CHECK: %[[NO:.*]] = "pixel.number"() {integer = 0
// CHECK: "pixel.set_property"(%[[NO]])
func.func @a_test_sees_a_deletion() {
  "pixel.delete_property"() {name = "P"} : () -> ()
  %exists = "pixel.has_property"() {clip = 0, name = "P"} : () -> f32
  "pixel.set_property"(%exists) {name = "Q", stored_as = "f"} : (f32) -> ()
  return
}

// CHECK-LABEL: @other_clips_stay
// CHECK-NEXT: "pixel.delete_property"
// CHECK-NEXT: %[[P:.*]] = "pixel.property"() {clip = 1
// CHECK-NEXT: "pixel.set_property"(%[[P]])
func.func @other_clips_stay() {
  "pixel.delete_property"() {name = "P"} : () -> ()
  %p = "pixel.property"() {clip = 1, name = "P"} : () -> f32
  "pixel.set_property"(%p) {name = "Q", stored_as = "f"} : (f32) -> ()
  return
}
