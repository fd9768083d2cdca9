//! The maths functions and the infix libraries.

pub mod libraries;
pub mod math;
