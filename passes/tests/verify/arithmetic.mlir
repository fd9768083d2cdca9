// No primitive can trap, or has an undefined result.

// RUN: --passes clean-up
// CHECK: error: `arith.divui` must divide by a constant other than zero
func.func @f(%a: i32) {
  %b = arith.divui %a, %a : i32
  return
}

// -----

// RUN: --passes clean-up
// CHECK: error: `arith.remui` must divide by a constant other than zero
func.func @f(%a: i32) {
  %zero = arith.constant 0 : i32
  %b = arith.remui %a, %zero : i32
  return
}

// -----

// RUN: --passes clean-up
// CHECK: error: `arith.shli` must shift by a constant below its width
func.func @f(%a: i32) {
  %b = arith.shli %a, %a : i32
  return
}

// -----

// RUN: --passes clean-up
// CHECK: error: `arith.shrui` must shift by a constant below its width
func.func @f(%a: i32) {
  %width = arith.constant 32 : i32
  %b = arith.shrui %a, %width : i32
  return
}
