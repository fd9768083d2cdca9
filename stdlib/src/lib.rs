//! The maths functions and the infix libraries.

pub mod math;
