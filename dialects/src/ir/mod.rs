//! A thin, typed layer over melior.
//!
//! [`Op`], [`Value`] and [`Block`] are copyable handles into a [`Module`] that can be compared and hashed. Unlike
//! MLIR's own they cannot dangle. A handle panics if it is used after its IR was erased, after its module was dropped,
//! or after [`Context::free_erased`] or [`Module::run_upstream`].

mod arithmetic;
mod bounds;
mod builder;
mod context;
mod epoch;
mod foreign;
mod half;
mod handles;
mod kinds;
mod language;
mod location;
mod memo;
mod module;
mod structured;
#[cfg(test)]
mod tests;
pub(crate) mod text;
mod types;

pub use bounds::Bounds;
pub use builder::{Builder, Cursor};
pub use context::Context;
pub use foreign::{Attributes, Foreign};
pub use handles::{Block, Op, Value, Values};
pub use location::Location;
pub use module::Module;
pub use structured::{If, Iteration, Loop};
pub use types::{Scalar, Type};
