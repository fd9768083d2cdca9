//! The `rpn` dialect: the stack machine as written.

use super::operations;
use crate::operator::Operator;

operations! {
    /// One postfix token. The stack is implicit, so these ops have no operands and no results.
    Rpn {
        Number = "rpn.number" { value: f32, integer: Option<i32> },
        Apply = "rpn.apply" { operator: Operator },
    }
}
