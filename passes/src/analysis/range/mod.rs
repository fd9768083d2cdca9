//! Which numbers each value can be.
//!
//! Requires: structured `kernel` IR, in which no sample of a buffer is read before it is written.
//! Ensures: a range holds wherever its op is computed, so also outside the `if` that it stands in. The arguments of a
//! loop are bounded only for turns that really run.
//!
//! Handles are keys here, and MLIR reuses them, so erase no op while the ranges are still in use.

mod assumption;
mod interval;
mod loops;
#[cfg(test)]
mod tests;
mod transfer;

use std::ops::RangeInclusive;

pub use interval::Range;
use mlirexpr_dialects::format::SampleFormat;
use mlirexpr_dialects::ir::{Block, If, Module, Op, Scalar, Value};
use mlirexpr_dialects::ops::{Flow, Image, ImageId, Kernel, Kind, Prim, Role, Schedule};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

/// The ops that may be visited in search of the bounds of one nest of loops: this many, and as many again for each op.
const LOOP_BUDGET: (usize, usize) = (4000, 12);

/// The range of every value in some functions.
pub struct Ranges<'c> {
    /// Integers are kept modulo the size of their type, so that both readings can be had.
    values: FxHashMap<Value<'c>, Range>,
    images: Vec<Image>,
    /// What has been stored to each buffer.
    stored: FxHashMap<ImageId, Range>,
    /// The most turns of each loop that has a bound.
    turns: FxHashMap<Op<'c>, f64>,
    schedule: Option<Schedule>,
    budget: usize,
    loop_depth: u32,
}

impl<'c> Ranges<'c> {
    /// Analyses `function`, and the earlier ones whose buffers it may read.
    pub fn of(module: &Module<'c>, function: Op<'c>) -> Self {
        let earlier = module.functions().into_iter().take_while(|&other| other != function);
        Self::through(module, earlier.chain([function]))
    }

    /// Analyses every function.
    pub fn all(module: &Module<'c>) -> Self {
        Self::through(module, module.functions())
    }

    fn through(module: &Module<'c>, functions: impl IntoIterator<Item = Op<'c>>) -> Self {
        let mut ranges = Self {
            values: FxHashMap::default(),
            images: module.images(),
            stored: FxHashMap::default(),
            turns: FxHashMap::default(),
            schedule: None,
            budget: 0,
            loop_depth: 0,
        };
        for function in functions {
            if let Kind::Flow(Flow::Function { schedule, .. }) = function.kind() {
                ranges.schedule = schedule;
            }
            function.blocks().into_iter().for_each(|block| ranges.visit_block(block));
        }
        ranges
    }

    /// The range of a value. Integers are read as signed, and conditions as 0 or 1.
    pub fn get(&self, value: Value<'c>) -> Range {
        self.wrapped(value).as_usual(value.scalar())
    }

    /// The bounds of an integer, read as signed.
    pub fn signed(&self, value: Value<'c>) -> RangeInclusive<i64> {
        let range = self.wrapped(value).as_signed(value.scalar());
        range.min as i64..=range.max as i64
    }

    /// The bounds of an integer, read as unsigned.
    pub fn unsigned(&self, value: Value<'c>) -> RangeInclusive<u64> {
        let range = self.wrapped(value).as_unsigned(value.scalar());
        range.min as u64..=range.max as u64
    }

    /// Analyses a value that has just been built from known ones, and hands it back.
    pub fn learn(&mut self, value: Value<'c>) -> Value<'c> {
        if let Some(op) = value.definition() {
            self.visit(op);
        }
        value
    }

    /// Records what the caller knows about a value.
    pub fn set(&mut self, value: Value<'c>, range: Range) {
        self.values.insert(value, range);
    }

    fn wrapped(&self, value: Value<'c>) -> Range {
        self.values.get(&value).copied().unwrap_or_else(|| match value.as_constant() {
            Some(bits) => Range::constant(value.scalar(), bits),
            None => Range::any(value.scalar()),
        })
    }

    fn visit_block(&mut self, block: Block<'c>) {
        for op in std::iter::successors(block.first(), |op| op.next()) {
            self.budget = self.budget.saturating_sub(1);
            self.visit(op);
        }
    }

    fn visit(&mut self, op: Op<'c>) {
        match op.kind() {
            Kind::Constant(bits) => self.set(op.result(), Range::constant(op.result().scalar(), bits)),
            Kind::Prim(prim) => self.set(op.result(), self.of_prim(prim, op)),
            Kind::Kernel(kernel) => self.visit_kernel(&kernel, op),
            Kind::Flow(Flow::If) => {
                let view = If::of(op);
                view.arms.into_iter().for_each(|arm| self.visit_block(arm));
                let [then, otherwise] = view.yields();
                for (index, result) in op.results().into_iter().enumerate() {
                    self.set(result, self.either(view.condition, [then[index], otherwise[index]]));
                }
            }
            Kind::Flow(Flow::While) => {
                if self.loop_depth == 0 {
                    self.budget = LOOP_BUDGET.0 + LOOP_BUDGET.1 * op.nested().len();
                }
                self.loop_depth += 1;
                self.visit_loop(op);
                self.loop_depth -= 1;
            }
            _ => {}
        }
    }

    fn of_prim(&self, prim: Prim, op: Op<'c>) -> Range {
        let operands = op.operands();
        let (from, to) = (operands[0].scalar(), op.result().scalar());
        let ranges: SmallVec<[_; 3]> = operands.iter().map(|&operand| self.wrapped(operand)).collect();
        let plain = || Range::of_prim(prim, &ranges, from, to);
        match prim {
            Prim::Select if to.bits() >= 32 => self.either(operands[0], [operands[1], operands[2]]),
            Prim::MulF | Prim::MulI if operands[0] == operands[1] => Range::of_square(prim, ranges[0], to),
            Prim::SubF if matches!(operands[1].as_prim(), Some((Prim::Floor, of)) if of[0] == operands[0]) => {
                plain().limited(0.0, 1.0)
            }
            Prim::SubI if to == Scalar::I32 && is_at_least(operands[0], operands[1]) => {
                let cannot_wrap = ranges[0].magnitude() + ranges[1].magnitude() <= f64::from(i32::MAX);
                if cannot_wrap { plain().limited(0.0, f64::INFINITY) } else { plain() }
            }
            Prim::AddI if to == Scalar::I32 => {
                let mix = self.mix(operands[0], operands[1]).or_else(|| self.mix(operands[1], operands[0]));
                mix.filter(|mix| mix.magnitude() <= f64::from(i32::MAX)).unwrap_or_else(plain)
            }
            _ => plain(),
        }
    }

    /// The range of `a * (k - w) + b * w` for a weight `w` from 0 to `k`, which lies between `a * k` and `b * k`.
    fn mix(&self, first: Value<'c>, second: Value<'c>) -> Option<Range> {
        let factors = |product: Value<'c>| match product.as_prim()? {
            (Prim::MulI, of) => Some([(of[0], of[1]), (of[1], of[0])]),
            _ => None,
        };
        let (firsts, seconds) = (factors(first)?, factors(second)?);
        firsts.into_iter().find_map(|(a, rest)| {
            let (Prim::SubI, difference) = rest.as_prim()? else { return None };
            let (b, weight) = seconds.into_iter().find(|&(_, weight)| weight == difference[1])?;
            let total = self.get(difference[0]).single().filter(|&total| self.get(weight).within(0.0, total))?;
            let ends = self.get(a).join(self.get(b));
            Some(Range::whole(ends.min * total, ends.max * total))
        })
    }

    /// The range of the first value where `condition` holds, and of the second elsewhere.
    fn either(&self, condition: Value<'c>, values: [Value<'c>; 2]) -> Range {
        let arm = |holds: bool| {
            let value = values[usize::from(!holds)];
            let range = self.get(value);
            if range.single().is_some() { range } else { self.assuming(condition, holds).get(value) }
        };
        match self.get(condition).single() {
            Some(holds) => self.wrapped(values[usize::from(holds == 0.0)]),
            None => arm(true).join(arm(false)),
        }
    }

    fn visit_kernel(&mut self, kernel: &Kernel, op: Op<'c>) {
        let below = |limit: u32| Range::whole(0.0, f64::from(limit.clamp(1, 1 << 31) - 1));
        let range = match *kernel {
            Kernel::Column => below(self.schedule.map_or(u32::MAX, |schedule| schedule.width)),
            Kernel::Row => below(self.schedule.map_or(u32::MAX, |schedule| schedule.height)),
            Kernel::Frame { limit } => below(limit),
            Kernel::Length { .. } => below(u32::MAX),
            Kernel::Tap { image, .. } | Kernel::Load { image, .. } => self.sample(image, op.result().scalar()),
            Kernel::Store { image } | Kernel::StoreBelow { image, .. } | Kernel::Scatter { image } => {
                return self.store(image, op.operand(0));
            }
            Kernel::ArgSort => below(op.operands().len() as u32),
            Kernel::Sort => match op.operands().into_iter().map(|operand| self.get(operand)).reduce(Range::join) {
                // A network of minima and maxima may put any operand where a NaN would be.
                Some(range) => range,
                None => return,
            },
            _ => return,
        };
        self.values.extend(op.results().into_iter().map(|result| (result, range)));
    }

    fn sample(&self, image: ImageId, ty: Scalar) -> Range {
        let maximum = self.images.get(image).and_then(|image| image.shape.format.maximum());
        let any = maximum.map_or(Range::any(ty), |maximum| Range::whole(0.0, maximum.into()));
        self.stored.get(&image).copied().unwrap_or(any)
    }

    fn store(&mut self, image: ImageId, value: Value<'c>) {
        let Some(&Image { role: Role::Buffer, shape }) = self.images.get(image) else { return };
        let range = match shape.format {
            SampleFormat::Float32 | SampleFormat::Integer(32) => self.get(value),
            SampleFormat::Float16 => Range::of_prim(Prim::TruncF, &[self.get(value)], Scalar::F32, Scalar::F16),
            SampleFormat::Integer(bits) => {
                self.wrapped(value).as_unsigned(value.scalar()).limited(0.0, f64::from((1u32 << bits) - 1))
            }
        };
        self.stored.entry(image).and_modify(|stored| *stored = stored.join(range)).or_insert(range);
    }
}

/// Whether minima and maxima alone show that one signed integer is at least another.
fn is_at_least<'c>(high: Value<'c>, low: Value<'c>) -> bool {
    let with_operands = |value: Value<'c>, extreme: Prim| match value.as_prim() {
        Some((prim, operands)) if prim == extreme => [value, operands[0], operands[1]],
        _ => [value; 3],
    };
    let lows = with_operands(low, Prim::MinSI);
    with_operands(high, Prim::MaxSI).iter().any(|value| lows.contains(value))
}
