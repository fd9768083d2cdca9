//! Analyses and transformations of the IR.
//!
//! Every pass reads and writes one MLIR module, and keeps the bits of the result. [`pipeline`] lists them in order,
//! the [`Driver`] runs them, and [`verify`] checks what they leave. This crate knows no syntax, no back end and no host.

#![forbid(unsafe_code)]

mod analysis;
mod check;
mod driver;
mod integers;
mod lower;
mod optimise;
pub mod pipeline;
mod schedule;
mod support;
mod vectorize;
pub mod verify;

pub use driver::{Driver, LAST_PASS};

pub use analysis::footprint::Footprint;
pub use lower::PASSED_ON;
pub use schedule::{Binding, Linker, Origin};
