// These are about the marks in a program's text, so they have one. Each token is one `rpn` op, and no other pass runs.

// Values may stay on the stack across jumps, if every path agrees on how many.
// RUN: -e '1 x #again swap 2 * swap 1 - dup again# drop' --passes stack-balance | FileCheck --check-prefix=LOOP
// LOOP: "rpn.label"() {name = "again"}
// LOOP: "rpn.result"()

// RUN: -e 'x x skip# + #skip' --passes stack-balance | FileCheck --check-prefix=UNDER
// UNDER: error: `+` needs 2 values on the stack, and finds 1 value
// UNDER: when this jump is not taken

// RUN: -e 'x skip# 1 #skip 2' --passes stack-balance | FileCheck --check-prefix=MEET
// MEET: error: paths meet with different numbers of values on the stack
// MEET-DAG: the tokens before this leave 1 value
// MEET-DAG: this jump brings no value

// RUN: -e '#again 1 x again#' --passes stack-balance | FileCheck --check-prefix=GROW
// GROW: error: paths meet with different numbers of values on the stack
// GROW: this jump brings 1 value

// The marks are on the tokens whose values are left, wherever `swap` has moved them.
// RUN: -e 'x 1 2 swap2 +' --passes stack-balance | FileCheck --check-prefix=LEFT --strict-whitespace
// LEFT: error: the program ends with 2 values on the stack, and must leave exactly one
// LEFT: 1 | x 1 2 swap2 +
// LEFT-NEXT: |     -       ^ left by this

// RUN: -e '1' --mode single --passes stack-balance | FileCheck --check-prefix=SINGLE
// SINGLE: error: the program ends with 1 value on the stack, and must leave none
