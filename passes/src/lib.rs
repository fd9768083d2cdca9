//! Analyses and transformations of the IR.
//!
//! Every pass reads and writes one MLIR module, and keeps the bits of the result. [`pipeline`] lists them in order.
//! This crate knows no syntax, no back end and no host.

mod analysis;
mod arms;
mod bind;
mod control;
mod copies;
mod expand;
mod gates;
mod integers;
mod jam;
mod language;
mod neighbours;
mod networks;
mod packing;
pub mod pipeline;
mod rewrite;
mod simplify;
mod tables;
mod vectorize;
