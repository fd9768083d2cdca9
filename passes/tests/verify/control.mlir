// Structured control flow has two shapes only.

// RUN: --passes simplify
// CHECK: error: `func.func` must be one block
func.func @f() {
  return
^unreachable:
  return
}

// -----

// RUN: --passes simplify
// CHECK: error: `scf.if` must have both arms
func.func @f(%c: i1) {
  scf.if %c {
  }
  return
}

// -----

// RUN: --passes simplify
// CHECK: error: `scf.while` must only hand its first arguments back
func.func @f(%c: i1, %a: i32) -> i32 {
  %r:2 = scf.while (%n = %a) : (i32) -> (i32, i32) {
    scf.condition(%c) %n, %n : i32, i32
  } do {
^bb0(%next: i32, %exit: i32):
    %twice = arith.addi %next, %next : i32
    scf.yield %next : i32
  }
  return %r#1 : i32
}

// -----

// RUN: --passes simplify
// CHECK: error: `scf.while` must only hand its first arguments back
func.func @f(%c: i1, %a: i32) -> i32 {
  %r:2 = scf.while (%n = %a) : (i32) -> (i32, i32) {
    scf.condition(%c) %n, %n : i32, i32
  } do {
^bb0(%next: i32, %exit: i32):
    scf.yield %exit : i32
  }
  return %r#1 : i32
}

// -----

// RUN: --passes simplify
// CHECK: error: `scf.while` must give values only by its exits
func.func @f(%c: i1, %a: i32) -> i32 {
  %r:2 = scf.while (%n = %a) : (i32) -> (i32, i32) {
    scf.condition(%c) %n, %n : i32, i32
  } do {
^bb0(%next: i32, %exit: i32):
    scf.yield %next : i32
  }
  return %r#0 : i32
}
