//! Circuits of minima and maxima that give chosen ranks of their inputs.
//!
//! No one construction is best for every size and choice of ranks, so a [`Designer`] tries several and keeps the
//! smallest. Where the 0-1 principle leaves few enough cases to try, it also removes each operation that they show to be
//! needless. This module knows no IR.

#[cfg(test)]
mod anneal;
mod circuit;
mod designer;
mod grid;
mod merge;
mod prune;
mod sorters;
#[cfg(test)]
mod tests;

pub use circuit::{Circuit, Extreme};
pub use designer::Designer;
