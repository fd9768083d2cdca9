//! What work costs on a CPU. Every pass that weighs one form of a program against another asks here.
//!
//! The unit is [`Cost`], and the figures come from the target's row.

use mlirexpr_dialects::ir::{Block, Module, Op, Scalar, Value};
use mlirexpr_dialects::ops::{Flow, Image, ImageId, Kernel, Kind, Prim, Rate};
use mlirexpr_dialects::target::{Cost, Costs, Target};
use mlirexpr_dialects::{Accuracy, Function};

use super::access::{column_chain, goes_down_column};
use super::lookup::Lookup;
use super::range::Ranges;
use super::variance::Variances;
use crate::support::packing::Packing;

/// The turns that a loop is taken to run. Any guess serves that makes its body outweigh the code around it.
const TURNS: f64 = 8.0;

/// The prices of one target, for the images that a module had when it was made.
pub struct CostModel {
    target: Target,
    images: Vec<Image>,
}

/// What one op takes.
#[derive(Clone, Copy)]
pub struct Work {
    /// For each register that its lanes fill.
    pub per_register: Cost,
    pub lane_bytes: u32,
}

impl Work {
    pub fn per_pixel(self) -> Cost {
        self.per_register.in_lanes_of(self.lane_bytes)
    }
}

/// Where data waits between its store and its load.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Level {
    /// The caches of one core.
    Cache,
    Memory,
}

/// How often the body of a loop runs for each pixel, if the loop itself runs `outer` times.
pub fn turns_inside(outer: f64) -> f64 {
    // Deeper loops count for no more, so that the figures stay finite.
    (outer * TURNS).min(TURNS.powi(3))
}

impl CostModel {
    pub fn new(module: &Module<'_>, target: Target) -> Self {
        Self { target, images: module.images() }
    }

    /// One op in the lanes that its types give it, apart from the ops that it holds.
    pub fn work<'c>(&self, op: Op<'c>, variances: &Variances<'c>) -> Work {
        let (costs, widest) = (self.costs(), widest(op, |value| value.scalar().bytes()));
        let (per_register, lane_bytes) = match op.kind() {
            // Each register of the result takes one instruction for each that goes into it.
            Kind::Prim(Prim::Pack) => {
                let bytes = op.result().scalar().bytes();
                (Cost::ops((widest / bytes).into()), bytes)
            }
            Kind::Prim(prim) => (self.prim(prim), widest),
            Kind::Kernel(Kernel::Tap { dx, .. }) => (self.tap(dx), widest),
            Kind::Kernel(Kernel::Store { .. } | Kernel::StoreBelow { .. }) => (costs.load, widest),
            Kind::Kernel(Kernel::Load { image, .. }) => return self.load(op, image, variances),
            // Each lane takes a test, a branch and a store.
            Kind::Kernel(Kernel::Scatter { .. }) => (costs.gather * 4.0, 4),
            // A network for a few ranks of n values has about n log n gates.
            Kind::Kernel(Kernel::Sort | Kernel::ArgSort) => {
                let count = op.operands().len().max(1) as f64;
                (Cost::ops(count * count.log2()), widest)
            }
            // These are no instruction, or are made ahead of the loop, or with its counter.
            Kind::Constant(_) | Kind::Flow(_) => (Cost::ZERO, widest),
            Kind::Kernel(Kernel::Column | Kernel::Row | Kernel::Frame { .. } | Kernel::Property { .. }) => {
                (Cost::ZERO, widest)
            }
            _ => (Cost::SIMPLE, widest),
        };
        Work { per_register, lane_bytes }
    }

    /// The part of an op's work that holds other ops up. Taps and stores have units of their own, so they take only
    /// their turn among the instructions.
    pub fn contended_work<'c>(&self, op: Op<'c>, variances: &Variances<'c>) -> Work {
        let work = self.work(op, variances);
        match op.kind() {
            Kind::Kernel(Kernel::Tap { .. } | Kernel::Store { .. } | Kernel::StoreBelow { .. }) => {
                Work { per_register: Cost::SIMPLE, ..work }
            }
            _ => work,
        }
    }

    /// What an op of 32-bit IR will cost for each pixel, once `cheapen-floats` and `narrow` have run.
    pub fn forecast<'c>(&self, op: Op<'c>, variances: &Variances<'c>, ranges: &Ranges<'c>) -> Cost {
        let per_register = match op.kind() {
            Kind::Kernel(Kernel::Load { .. } | Kernel::Scatter { .. }) => return self.work(op, variances).per_pixel(),
            // Its operand must be widened first.
            Kind::Prim(Prim::SIToFP) => Cost::ops(2.0),
            // A product and two fused ones.
            Kind::Prim(Prim::DivF) if self.target.has_fma && op.operand(1).as_constant().is_some() => Cost::ops(3.0),
            _ => self.work(op, variances).per_register,
        };
        let narrowed = |value: Value<'c>| match value.scalar() {
            Scalar::I32 => Packing::of_integers(ranges.signed(value)).format.bytes() as u32,
            other => other.bytes(),
        };
        per_register.in_lanes_of(widest(op, narrowed))
    }

    /// The [`CostModel::forecast`] of a whole function. Its taps and stores count as if they met the nearest cache.
    pub fn per_pixel<'c>(&self, function: Op<'c>, variances: &Variances<'c>, ranges: &Ranges<'c>) -> Cost {
        let mut total = Cost::ZERO;
        let mut pending: Vec<(Block<'c>, f64)> = vec![(function.body(), 1.0)];
        while let Some((block, turns)) = pending.pop() {
            for op in block.ops() {
                // The lanes of a vector may need both arms of a branch.
                let inner = if op.kind() == Flow::While.into() { turns_inside(turns) } else { turns };
                pending.extend(op.blocks().into_iter().map(|block| (block, inner)));
                if variances.is_for_each_pixel(op) {
                    total += self.forecast(op, variances, ranges) * turns;
                }
            }
        }
        total
    }

    /// The wait from an op's operands to its result, as the work that could have been done meanwhile.
    pub fn latency<'c>(&self, op: Op<'c>, variances: &Variances<'c>) -> Cost {
        let [short, medium, long] = self.costs().latencies;
        let cycles = match op.kind() {
            Kind::Prim(Prim::Bitcast) => 0,
            Kind::Prim(Prim::DivF | Prim::Sqrt) => long,
            Kind::Prim(Prim::MulF | Prim::Fma | Prim::MulI | Prim::SIToFP | Prim::FPToSI | Prim::NearestInt) => medium,
            Kind::Prim(_) => short,
            // A permute and a blend of its answer.
            Kind::Kernel(Kernel::Load { image, .. }) if self.lookup(image).is_some() => 2 * medium,
            // A gather across rows waits for lines from beyond the first level of the cache.
            Kind::Kernel(Kernel::Load { .. })
                if variances.varies(op.operand(1)) && !goes_down_column(op, variances) =>
            {
                10 * medium
            }
            // Any other read finds its line at hand, and overlaps the turn before.
            _ => 0,
        };
        self.costs().cycle * cycles.into()
    }

    /// A tap of 32-bit samples.
    pub fn tap(&self, dx: i32) -> Cost {
        if dx == 0 { self.costs().load } else { self.costs().shifted_load }
    }

    /// A read of a table, for each pixel, by the cheaper of permutes and a gather.
    pub fn table_read(&self, entries: u32, bytes: u32) -> Cost {
        match Lookup::cheapest(self.target, entries, bytes) {
            Some(lookup) => lookup.per_pixel(),
            None => self.gather_from(entries as usize * bytes as usize),
        }
    }

    /// Moving `bytes` for each pixel one way, to or from `level`.
    pub fn moving(&self, bytes: usize, level: Level) -> Cost {
        let each = if level == Level::Cache { self.costs().cached_byte } else { self.costs().memory_byte };
        each * bytes as f64
    }

    /// Passing a 32-bit value through the buffer of a function that runs at `rate`. A line stays in the cache.
    pub fn buffer(&self, rate: Rate) -> Cost {
        self.moving(4, if rate == Rate::Row { Level::Cache } else { Level::Memory }) * 2.0
    }

    /// One more loop over the row, with the copies of its borders.
    ///
    /// Its work no longer overlaps that of the other loops, which loses about as much as one more trip through the cache.
    pub fn sweep(&self) -> Cost {
        self.buffer(Rate::Row)
    }

    pub fn costs(&self) -> &Costs {
        &self.target.costs
    }

    fn prim(&self, prim: Prim) -> Cost {
        let costs = self.costs();
        match prim {
            Prim::Bitcast => Cost::ZERO,
            Prim::DivF => costs.division,
            Prim::Sqrt => costs.square_root,
            // The rest are counts of the instructions that they expand to.
            Prim::RemF => costs.division + Cost::ops(12.0),
            Prim::DivUI | Prim::RemUI | Prim::ToInt => Cost::ops(5.0),
            Prim::Round | Prim::Quantize { .. } => Cost::ops(3.0),
            Prim::Math { function, accuracy } => {
                let length = match function {
                    Function::Exp | Function::Exp2 => 1.0,
                    Function::Log | Function::Log2 | Function::Log10 | Function::Sin | Function::Cos => 1.5,
                    _ => 3.0,
                };
                // The precise forms have longer polynomials, in lanes of twice the width.
                costs.exponential * length * if accuracy == Accuracy::Precise { 3.0 } else { 1.0 }
            }
            _ => Cost::SIMPLE,
        }
    }

    fn load<'c>(&self, op: Op<'c>, image: ImageId, variances: &Variances<'c>) -> Work {
        if goes_down_column(op, variances) {
            // It is transposed through the cache, at a few shuffles for each register.
            return Work {
                per_register: self.buffer(Rate::Row) + Cost::ops(4.0),
                lane_bytes: op.result().scalar().bytes(),
            };
        }
        if variances.varies(op.operand(1)) {
            return Work { per_register: self.costs().gather, lane_bytes: 4 };
        }
        if let Some(lookup) = self.lookup(image) {
            return Work { per_register: lookup.per_register, lane_bytes: lookup.form.lane.bytes() };
        }
        let lane_bytes = op.result().scalar().bytes();
        let per_register = if column_chain(op.operand(0), variances).is_some() {
            // Columns that follow from the pixel's own are mostly a load and a shuffle.
            self.costs().shifted_load + Cost::SIMPLE
        } else {
            // A register of narrow samples has more lanes to gather.
            self.gather_from(self.images[image].shape.row_bytes()) * 4.0 / lane_bytes.into()
        };
        Work { per_register, lane_bytes }
    }

    fn lookup(&self, image: ImageId) -> Option<Lookup> {
        Lookup::of(self.images[image], self.target)
    }

    /// The loads of a gather overlap, so those that miss the first level of the cache add little.
    fn gather_from(&self, bytes: usize) -> Cost {
        self.costs().gather * if bytes > self.target.caches.l1 { 1.1 } else { 1.0 }
    }
}

fn widest<'c>(op: Op<'c>, bytes: impl Fn(Value<'c>) -> u32) -> u32 {
    op.operands().into_iter().chain(op.results()).map(bytes).max().unwrap_or(1)
}
