//! Builds the `plane` IR of a function, as its plan says. Nothing here weighs a cost.
//!
//! [`emitter`] holds the state, and each other file adds the methods for one subject to it.

mod arrays;
mod borders;
mod caches;
mod control;
mod conversions;
mod coordinates;
mod effects;
pub mod emitter;
mod gathers;
pub mod host;
mod loads;
mod lookups;
pub mod memory;
mod samples;
mod tiles;
mod values;

use mlirexpr_dialects::ir::{Op, Value};

use emitter::{Emitter, Rows};
use host::Host;

/// Builds what computes one row of `kernel`.
pub fn row<'c>(host: &mut Host<'_, 'c>, kernel: Op<'c>, row: Value<'c>, rows: Rows) {
    let mut emitter = Emitter::new(host, kernel, row, rows);
    emitter.place_arrays();
    emitter.loop_over_columns(|emitter| {
        emitter.prefetch_taps();
        emitter.block(kernel.body());
        emitter.stream();
    });
}
