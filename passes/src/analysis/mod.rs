//! What can be known about a program without running it.

pub mod cfg;
pub mod liveness;
pub mod range;
pub mod variance;
