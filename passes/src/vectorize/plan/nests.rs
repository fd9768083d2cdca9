//! Finds the functions that go down a plane together, how far each runs ahead, and the rings between them.
//!
//! A function at the root shares its loop over the rows with the producers that are placed in rows. In each turn of
//! that loop, each of them computes the next few rows, and its consumers find in a ring all the rows that they tap.

use std::cell::LazyCell;
use std::ops::RangeInclusive;

use mlirexpr_dialects::format::Edge;
use mlirexpr_dialects::ir::{Module, Op};
use mlirexpr_dialects::ops::{ImageId, Kernel, Kind, Place, Schedule};
use rustc_hash::FxHashMap;

use crate::analysis::dataflow::Dataflow;

/// The rows that each ring holds. A buffer that would need all the rows of its plane is no ring.
pub type Rings = FxHashMap<ImageId, u32>;

/// One loop over the rows.
pub struct Nest<'c> {
    /// The root's.
    pub schedule: Schedule,
    /// Producers come before their consumers.
    pub sweeps: Vec<Sweep<'c>>,
    /// The rows that each sweep computes in one turn. It is a multiple of their steps.
    pub rows: u32,
}

/// See [`Module::sweeps`].
pub struct Sweep<'c> {
    pub functions: Vec<Op<'c>>,
    /// The rows that it computes at once.
    pub step: u32,
    /// The rows by which it is ahead of the root. It is a multiple of the step.
    pub lead: u32,
}

/// What a nest knows of one of its sweeps.
#[derive(Clone, Copy)]
struct Position {
    nest: usize,
    step: u32,
    lead: u32,
}

/// The nests of a module, in the order that they run.
pub fn plan<'c>(module: &Module<'c>) -> (Vec<Nest<'c>>, Rings) {
    let (functions, dataflow) = (module.functions(), LazyCell::new(|| Dataflow::of(module)));
    let (mut nests, mut positions) = (Vec::new(), FxHashMap::<Op<'c>, Position>::default());
    // For each buffer, its nest and how far its oldest row in use lies behind the producer.
    let mut lags = Vec::new();
    // Backwards, so that each producer finds its consumers in place.
    for sweep in module.sweeps().into_iter().rev() {
        let last = sweep[sweep.len() - 1];
        let (schedule, step) = (last.schedule(), rows_at_once(last));
        let mut position = Position { nest: nests.len(), step, lead: 0 };
        // Work that is the same for a whole plane is hoisted ahead of its nest, and one row may be such a plane.
        if schedule.place == Place::Rows && schedule.height > 1 {
            let index = functions.iter().position(|&function| function == last).expect("a sweep has functions");
            let mut windows = Vec::new();
            for &buffer in dataflow.results(index) {
                for read in dataflow.reads(buffer) {
                    if let Some(&consumer) = positions.get(&functions[read.function]) {
                        position.nest = consumer.nest;
                        windows.push((buffer, window(read.op, consumer, schedule.height)));
                    }
                }
            }
            // A producer that has lost all its consumers need not run.
            let Some(newest) = windows.iter().map(|(_, window)| *window.end()).max() else { continue };
            position.lead = (newest as u32).next_multiple_of(step);
            let lag = |window: &RangeInclusive<i64>| (i64::from(position.lead) - window.start()) as u32;
            lags.extend(dataflow.results(index).iter().map(|&buffer| {
                let own = windows.iter().filter(|(read, _)| *read == buffer);
                (buffer, position.nest, own.map(|(_, window)| lag(window)).fold(0, u32::max))
            }));
        } else {
            nests.push(Nest { schedule, sweeps: Vec::new(), rows: 1 });
        }
        positions.extend(sweep.iter().map(|&function| (function, position)));
        let nest = &mut nests[position.nest];
        nest.sweeps.insert(0, Sweep { functions: sweep, step, lead: position.lead });
        nest.rows = nest.rows.max(step);
    }

    let mut rings = Rings::default();
    for (buffer, nest, lag) in lags {
        let Nest { rows, schedule, .. } = nests[nest];
        if lag + rows < schedule.height {
            rings.insert(buffer, lag + rows);
        }
    }
    nests.reverse();
    (nests, rings)
}

/// The rows that a tap may read in one turn. The start counts from the root's first row of that turn, and the end
/// from its last.
fn window(tap: Op<'_>, consumer: Position, height: u32) -> RangeInclusive<i64> {
    let Kind::Kernel(Kernel::Tap { dy, edge, .. }) = tap.kind() else { unreachable!("a ring is only tapped") };
    let (dy, last) = (i64::from(edge.shortest_offset(dy.into(), height)), i64::from(consumer.step - 1));
    let (mut low, mut high) = (dy.min(0), dy.max(last));
    if edge != Edge::Clamp {
        // What would lie beyond an edge is read from as far inside it.
        (low, high) = (low.min(2 * last - dy), high.max(-dy));
    }
    if !height.is_multiple_of(consumer.step) {
        // The last rows overlap those before.
        low -= last;
    }
    let lead = i64::from(consumer.lead);
    lead + low..=lead + high - last
}

fn rows_at_once(function: Op<'_>) -> u32 {
    let rows = |op: Op<'_>| if let Kind::Kernel(Kernel::StoreBelow { dy, .. }) = op.kind() { dy + 1 } else { 1 };
    function.body().ops().into_iter().map(rows).max().unwrap_or(1)
}
