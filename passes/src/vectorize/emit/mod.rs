//! Builds the `plane` IR of a function.

pub mod arrays;
mod borders;
mod caches;
mod control;
mod conversions;
mod effects;
pub mod emitter;
mod gathers;
pub mod host;
mod loads;
pub mod lookups;
pub mod memory;
pub mod patches;
mod samples;
