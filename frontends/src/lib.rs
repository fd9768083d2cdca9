//! Postfix and infix text to IR.
//!
//! Ensures: any text gives a module whose every op is located at its source, or errors that name their place, in
//! time and memory that the limits bound. This crate knows no pass, no back end and no host.

#![forbid(unsafe_code)]

pub mod assist;
mod decode;
mod foreign;
pub mod infix;
mod number;
pub mod postfix;
mod suffix;

pub use decode::decode;
