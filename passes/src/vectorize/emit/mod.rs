//! Builds the `plane` IR of a function, as its plan says. Nothing here weighs a cost.
//!
//! [`emitter`] holds the state, and each other file adds the methods for one subject to it.

mod accumulators;
mod arrays;
mod borders;
mod caches;
mod control;
mod conversions;
mod coordinates;
mod effects;
mod emitter;
pub mod function;
mod gathers;
mod loads;
mod lookups;
pub mod memory;
mod patches;
mod reductions;
pub mod rows;
mod samples;
mod shorthands;
mod strips;
mod tiles;
mod values;
