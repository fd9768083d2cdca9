//! Analyses and transformations of the IR.
//!
//! Every pass reads and writes one MLIR module, and keeps the bits of the result. [`pipeline`] lists them in order.
//! This crate knows no syntax, no back end and no host.

mod analysis;
mod check;
mod integers;
mod lower;
mod optimise;
pub mod pipeline;
mod schedule;
mod support;
mod vectorize;
