//! Chooses how many pixels a function computes at once.
//!
//! Too few leave the registers of its narrowest type part empty, or leave the machine waiting on one
//! chain of results. Too many spill. A vector of several registers is how we unroll and interleave.

use mlirexpr_dialects::ir::{Block, Op, Scalar, Value};
use mlirexpr_dialects::ops::{Flow, Kernel, Kind, Prim, Rate};
use rustc_hash::FxHashMap;

use super::segments::vector_starts;
use crate::analysis::access::Access;
use crate::analysis::cost;
use crate::analysis::variance::{Variance, Variances};
use crate::vectorize::emit::host::Host;
use crate::vectorize::emit::{arrays, lookups, patches};

/// Bounds the stack that spills can take, and the scratch memory of arrays.
const MOST_LIVE_BYTES: f64 = 96.0 * 1024.0;
const MOST_ARRAY_BYTES: u64 = 16 << 20;
/// Interleaving stops at this many instructions, since each must be compiled.
const MOST_INSTRUCTIONS: f64 = 2500.0;
/// The machine overlaps chains as short as this by itself.
const HIDDEN_LATENCY: f64 = 24.0;
/// The ops that the machine looks ahead for one that is ready.
const WINDOW: usize = 40;
/// The turns that a loop is assumed to take.
const TURNS: f64 = 8.0;
/// A program that touches fewer bytes than this runs from the nearest caches.
const CACHED_BYTES: usize = 1 << 20;
/// Memory is the limit for a loop that does less than this for each 64 bytes that it moves.
const WORK_PER_LINE: f64 = 5.0;

pub fn choose<'c>(kernel: Op<'c>, variances: &Variances<'c>, host: &Host<'_, 'c>) -> u32 {
    let (ops, target, width) = (kernel.nested(), host.target, kernel.schedule().width);
    // Dynamic arrays have no lanes.
    let Some(elements) = arrays::capacities(&ops).iter().map(|array| array.1.map(u64::from)).sum::<Option<u64>>()
    else {
        return 1;
    };
    let mut profile = Profile::new(variances, host);
    let live_bytes = profile.peak_live_bytes(&ops);
    let room = (MOST_ARRAY_BYTES / (4 * elements).max(1)).min((MOST_LIVE_BYTES / live_bytes.max(1.0)) as u64);
    let most = 1 << room.min(width.into()).clamp(1, target.vector_bytes.into()).ilog2();
    let mut lanes = target.vector_bytes / 4;
    if !target.mixes_lane_widths || most <= lanes || ops.iter().any(|&op| profile.reads_patch(op, width)) {
        // Vectors of two are no faster than scalars, and Cranelift has none.
        return if most < 4 { 1 } else { lanes.min(most) };
    }

    profile.stalls += (profile.measure(kernel.body(), 1.0) - HIDDEN_LATENCY).max(0.0) / 2.0;
    if let Some(lanes) = profile.lanes_for_memory(kernel, &ops) {
        return lanes.min(most);
    }
    let time = |lanes| profile.time_per_row(lanes, live_bytes, width);
    while lanes < most && time(2 * lanes) < 0.93 * time(lanes) && profile.can_double(lanes) {
        lanes *= 2;
    }
    lanes
}

struct Profile<'p, 'a, 'c> {
    variances: &'p Variances<'c>,
    host: &'p Host<'a, 'c>,
    /// The cost of the ops on lanes of 1, 2, 4 and 8 bytes: as run, and as written.
    work: [f64; 4],
    size: [f64; 4],
    /// The cycles for which a vector waits on its own results, however many lanes it has.
    stalls: f64,
    /// Whether lanes wait for each other in a branch or a loop.
    divergent: bool,
    ready: FxHashMap<Value<'c>, f64>,
}

impl<'p, 'a, 'c> Profile<'p, 'a, 'c> {
    fn new(variances: &'p Variances<'c>, host: &'p Host<'a, 'c>) -> Self {
        let (work, size, stalls, divergent, ready) = Default::default();
        Self { variances, host, work, size, stalls, divergent, ready }
    }

    fn reads_patch(&self, op: Op<'c>, width: u32) -> bool {
        let shape =
            || Access::of(op.operand(0), self.variances, &vector_starts(width, patches::LANES), patches::LANES, width);
        patches::serves(self.host, self.variances, op) && (self.varies(op.operand(1)) || shape().is_none())
    }

    /// If the function does little but move its planes, the lanes that move them by 32 bytes. Memory is measurably
    /// faster so than by 64.
    fn lanes_for_memory(&self, kernel: Op<'c>, ops: &[Op<'c>]) -> Option<u32> {
        let (mut narrowest, mut moved) = (4, 0);
        for op in ops {
            let image = match op.kind() {
                Kind::Kernel(Kernel::Tap { image, dx: 0, dy: 0, .. } | Kernel::Store { image }) => {
                    self.host.memory.images[image]
                }
                Kind::Kernel(Kernel::Tap { .. } | Kernel::Load { .. }) => return None,
                _ => continue,
            };
            if image.shape.height > 1 {
                narrowest = narrowest.min(image.shape.format.bytes() as u32);
                moved += image.shape.format.bytes();
            }
        }
        let work_per_pixel: f64 = self.work.iter().zip([1.0, 2.0, 4.0, 8.0]).map(|(cost, bytes)| cost * bytes).sum();
        let is_large = self.host.traffic() >= CACHED_BYTES && kernel.schedule().rate == Rate::Frame;
        (is_large && work_per_pixel <= WORK_PER_LINE * moved as f64).then_some(32 / narrowest)
    }

    fn time_per_row(&self, lanes: u32, live_bytes: f64, width: u32) -> f64 {
        let target = self.host.target;
        let pressure = live_bytes * f64::from(lanes) / f64::from(target.vector_bytes * (target.vector_registers - 4));
        let spills = 1.0 + 0.2 * (1.3 * pressure).max(1.0).log2();
        let waiting = if self.divergent { f64::from(lanes).powf(0.15) } else { 1.0 };
        let cycles = self.instructions(self.work, lanes) / 3.0 * spills + self.stalls + 0.3;
        cycles * waiting * f64::from(width.div_ceil(lanes))
    }

    /// Filling registers that are part empty adds little code, so a large function may still do that.
    fn can_double(&self, lanes: u32) -> bool {
        let [before, after] = [lanes, 2 * lanes].map(|lanes| self.instructions(self.size, lanes));
        after < MOST_INSTRUCTIONS || after < 1.7 * before
    }

    fn instructions(&self, costs: [f64; 4], lanes: u32) -> f64 {
        let registers = |class: usize| ((lanes << class) / self.host.target.vector_bytes).max(1);
        costs.iter().enumerate().map(|(class, cost)| cost * f64::from(registers(class))).sum()
    }

    /// Adds up the work of a block that runs `turns` times, and gives the cycles that its chains of results take.
    fn measure(&mut self, block: Block<'c>, turns: f64) -> f64 {
        let mut ends = vec![0.0_f64; WINDOW];
        for op in block.ops() {
            let (operands, oldest) = (op.operands(), ends[ends.len() - WINDOW]);
            let start = operands.iter().filter_map(|operand| self.ready.get(operand)).fold(oldest, |a, &b| b.max(a));
            let latency = match op.kind() {
                Kind::Flow(Flow::While) => {
                    let body = op.body();
                    self.divergent |= self.varies(body.terminator().operand(0));
                    // Deeper loops count for no more, so that the figures stay finite.
                    let turns = (turns * TURNS).min(TURNS.powi(3));
                    self.stalls += turns * self.measure(body, turns) / 2.0;
                    0.0
                }
                Kind::Flow(Flow::If) => {
                    self.divergent |= self.varies(op.operand(0));
                    op.blocks().into_iter().map(|arm| self.measure(arm, turns)).sum()
                }
                kind if op.results().iter().chain(&op.operands()).any(|&value| self.varies(value)) => {
                    self.count(op, &kind, turns)
                }
                _ => 0.0,
            };
            self.ready.extend(op.results().into_iter().map(|result| (result, start + latency)));
            if latency > 0.0 {
                ends.push(ends[ends.len() - 1].max(start + latency));
            }
        }
        ends[ends.len() - 1]
    }

    /// Adds the work of one vector op, and gives its latency.
    fn count(&mut self, op: Op<'c>, kind: &Kind, turns: f64) -> f64 {
        let target = self.host.target;
        let widest = op.results().iter().chain(&op.operands()).map(|value| value.scalar().bytes()).max().unwrap_or(1);
        let (bytes, cost, latency) = match *kind {
            // Filling a register takes as many instructions as filling part of one.
            Kind::Prim(prim @ Prim::Pack) => {
                let bytes = op.result().scalar().bytes();
                (bytes, f64::from(widest / bytes), cost::latency(prim))
            }
            Kind::Prim(prim) => (widest, cost::of_prim(prim, target), cost::latency(prim)),
            Kind::Kernel(Kernel::Load { image, .. }) => match lookups::plan(self.host, image) {
                Some(lookup) => (lookup.form.lane.bytes(), lookup.cost, 8.0),
                None if self.varies(op.operand(1)) => (4, cost::of_gather(target), 40.0),
                None => (op.result().scalar().bytes(), 4.0, 0.0),
            },
            Kind::Kernel(Kernel::Scatter { .. }) => (4, 4.0 * cost::of_gather(target), 0.0),
            _ => (widest, 1.0, 0.0),
        };
        self.work[bytes.ilog2() as usize] += turns * cost;
        self.size[bytes.ilog2() as usize] += cost;
        latency
    }

    /// The most bytes of one lane that are needed at once.
    fn peak_live_bytes(&self, ops: &[Op<'c>]) -> f64 {
        let (mut live, mut bytes, mut peak) = (rustc_hash::FxHashSet::default(), 0, 0);
        for op in ops.iter().rev() {
            for result in op.results().into_iter().chain(op.blocks().into_iter().flat_map(Block::arguments)) {
                bytes -= if live.remove(&result) { self.held_bytes(result) } else { 0 };
            }
            for operand in op.operands() {
                bytes += if live.insert(operand) { self.held_bytes(operand) } else { 0 };
            }
            peak = peak.max(bytes);
        }
        peak.into()
    }

    fn held_bytes(&self, value: Value<'c>) -> u32 {
        // A tap with one use becomes a memory operand.
        let is_tap = || value.definition().is_some_and(|op| matches!(op.kind(), Kind::Kernel(Kernel::Tap { .. })));
        match value.scalar() {
            _ if !self.varies(value) || (value.has_one_use() && is_tap()) => 0,
            Scalar::Bool if self.host.target.has_mask_registers => 0,
            Scalar::Bool => 2,
            scalar => scalar.bytes(),
        }
    }

    fn varies(&self, value: Value<'c>) -> bool {
        self.variances.get(value).has(Variance::COLUMN)
    }
}
