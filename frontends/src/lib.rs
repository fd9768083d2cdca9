//! Postfix and infix text to IR.

pub mod postfix;
