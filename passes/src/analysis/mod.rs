//! What can be known about a program without running it.

pub mod access;
pub mod cost;
pub mod liveness;
pub mod range;
pub mod variance;
