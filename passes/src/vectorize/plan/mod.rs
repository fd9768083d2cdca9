//! Decides how a function is vectorised.

pub mod lanes;
pub mod segments;
