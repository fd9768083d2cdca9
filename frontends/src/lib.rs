//! Postfix and infix text to IR.

mod decode;
pub mod infix;
mod number;
pub mod postfix;

pub use decode::decode;
