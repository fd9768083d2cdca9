//! What can be known about a program without running it.

pub mod access;
pub mod code_size;
pub mod cost;
pub mod dataflow;
pub mod footprint;
pub mod formula;
pub mod linear;
pub mod liveness;
pub mod lookup;
pub mod multilinear;
pub mod range;
pub mod signed_zeros;
pub mod variance;
