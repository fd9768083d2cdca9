//! The loops over the rows of a plane.

use mlirexpr_dialects::ir::{Scalar, Value};
use mlirexpr_dialects::ops::{IntPredicate, Prim};

use super::emitter::{Emitter, Rows};
use super::function::PlaneFunction;
use crate::vectorize::plan::nests::{Nest, Sweep};

pub fn build_nest<'c>(function: &mut PlaneFunction<'_, 'c>, nest: &Nest<'c>) {
    let (builder, height) = (function.builder, nest.schedule.height);
    let int = |value: i64| builder.int(Scalar::I32, value);
    let mut compute = |sweep: &Sweep<'c>, row| build_rows(function, sweep, row, height);
    match &nest.sweeps[..] {
        [sweep] if height <= sweep.step => compute(sweep, int(0)),
        [sweep] => builder.for_each(int(0), int(height.into()), sweep.step.into(), |row| compute(sweep, row)),
        sweeps => {
            // The producers start before the root does, and end before it.
            let lead = sweeps.iter().map(|sweep| sweep.lead).fold(0, u32::max).next_multiple_of(nest.rows);
            builder.for_each(int(-i64::from(lead)), int(height.into()), nest.rows.into(), |turn| {
                for sweep in sweeps {
                    let mut compute_if_inside = |row| {
                        let is_inside = builder.with_int(IntPredicate::Below.into(), row, height.into());
                        builder.if_then(is_inside, || compute(sweep, row));
                    };
                    let first = builder.offset(turn, sweep.lead.into());
                    if sweep.step == nest.rows {
                        compute_if_inside(first);
                    } else {
                        let end = builder.offset(first, nest.rows.into());
                        builder.for_each(first, end, sweep.step.into(), compute_if_inside);
                    }
                }
            });
        }
    }
}

/// Computes one step of a sweep, from `row` on.
fn build_rows<'c>(function: &mut PlaneFunction<'_, 'c>, sweep: &Sweep<'c>, row: Value<'c>, height: u32) {
    let rows = Rows { last: height.saturating_sub(sweep.step), step: sweep.step };
    // As with columns, the last step overlaps the one before.
    let is_whole = height.is_multiple_of(sweep.step);
    let row = if is_whole { row } else { function.builder.with_int(Prim::MinSI, row, rows.last.into()) };
    for &kernel in &sweep.functions {
        let mut emitter = Emitter::new(function, kernel, row, rows);
        emitter.place_arrays();
        emitter.loop_over_columns(|emitter| {
            emitter.prefetch_taps();
            emitter.block(kernel.body());
            emitter.stream();
        });
    }
}
