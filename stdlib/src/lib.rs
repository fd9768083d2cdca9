//! The maths functions and the infix libraries.
//!
//! Each is written once, for every back end. This crate knows no IR, and depends on nothing.

#![forbid(unsafe_code)]

pub mod libraries;
pub mod math;
