//! A thin, typed layer over melior.
//!
//! [`Op`], [`Value`] and [`Block`] are copyable handles into a [`Module`] that
//! can be compared and hashed. As in MLIR itself, a handle must not be used
//! once its op has been erased or its module dropped.

mod arithmetic;
mod bounds;
mod builder;
mod context;
mod foreign;
mod half;
mod handles;
mod language;
mod location;
mod module;
mod structured;
pub(crate) mod text;
mod types;

pub use bounds::Bounds;
pub use builder::{Builder, Cursor};
pub use context::Context;
pub use foreign::Attributes;
pub use handles::{Block, Op, Value, Values};
pub use location::Location;
pub use module::Module;
pub use structured::{If, Iteration, Loop};
pub use types::{Scalar, Type};
