//! Which totals can be gathered in registers.

use mlirexpr_dialects::ir::{Op, Scalar};
use mlirexpr_dialects::ops::plan::ReducePlan;
use mlirexpr_dialects::ops::{Kernel, Kind, Reduction};
use rustc_hash::FxHashMap;

use super::function::Function;
use super::record::Decisions;
use crate::analysis::range::Ranges;

pub fn plan<'r, 'c: 'r>(
    function: &Function<'_, 'c>,
    lanes: u32,
    ranges: &dyn Fn() -> &'r Ranges<'c>,
) -> Decisions<'c, ReducePlan> {
    let mut takers: FxHashMap<&String, Vec<Op<'c>>> = FxHashMap::default();
    for (op, kind) in &function.ops {
        if let Kind::Kernel(Kernel::Reduce { name }) = kind {
            takers.entry(name).or_default().push(*op);
        }
    }
    let mut plans = Decisions::default();
    for (name, reduction) in function.totals {
        let ops = takers.remove(name).unwrap_or_default();
        let plan = match ops[..] {
            [op] if op.block() == function.op.body() => once_for_each_pixel(function, op, *reduction, lanes, ranges),
            _ => ReducePlan::Columns,
        };
        plans.extend(ops.into_iter().map(|op| (op, plan.clone())));
    }
    plans
}

/// Extremes may be taken in any order. So may a sum of integers, since a plane has too few of them to round a float64.
fn once_for_each_pixel<'r, 'c: 'r>(
    function: &Function<'_, 'c>,
    op: Op<'c>,
    reduction: Reduction,
    lanes: u32,
    ranges: &dyn Fn() -> &'r Ranges<'c>,
) -> ReducePlan {
    let (value, turns) = (op.operand(0), u64::from(function.width.div_ceil(lanes)));
    let holds_row = |magnitude: u64, bits: u32| magnitude * turns < 1 << bits;
    match value.scalar() {
        _ if !reduction.adds() => ReducePlan::Vector,
        Scalar::I8 if lanes >= 4 && holds_row(u8::MAX.into(), 16) => ReducePlan::Pairs,
        Scalar::I16 if lanes >= 4 && holds_row(u16::MAX.into(), 30) => ReducePlan::Pairs,
        Scalar::I8 | Scalar::I16 if holds_row(value.scalar().wrap(-1), 31) => ReducePlan::Vector,
        Scalar::I32 if holds_row(ranges().get(value).magnitude() as u64, 31) => ReducePlan::Vector,
        _ => ReducePlan::Columns,
    }
}
