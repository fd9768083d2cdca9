//! The shape of a read: where the lanes of a vector point, relative to the first.

use mlirexpr_dialects::ir::{Op, Scalar, Value};
use mlirexpr_dialects::ops::{Kernel, Kind, Prim};

use super::formula::Formula;
use super::variance::{Variance, Variances};

/// A coordinate of more ops than this is not looked into.
const MOST_OPS: usize = 24;

/// How a coordinate runs across the lanes.
pub struct Access<'c> {
    /// Lane `i` is `pattern[i]` from lane 0.
    pub pattern: Vec<i64>,
    pub certainty: Certainty,
    /// The ops that lead from the column to the coordinate, operands first.
    pub chain: Vec<Op<'c>>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Certainty {
    /// The pattern holds in every vector of a row, and inside the image.
    Proven,
    /// The coordinate is `±column + uniform`, so the pattern holds if its two ends do.
    Linear,
    /// Each vector must be checked lane by lane.
    Likely,
}

impl<'c> Access<'c> {
    /// The shape of `x` in vectors that begin at the columns `starts`, for an image `width` wide.
    pub fn of(x: Value<'c>, variances: &Variances<'c>, starts: &[u32], lanes: u32, width: u32) -> Option<Self> {
        let mut chain = Vec::new();
        collect(x, variances, &mut chain, 0)?;
        let [column] = chain.iter().filter(|op| op.kind() == Kernel::Column.into()).collect::<Vec<_>>()[..] else {
            return None;
        };
        let mut formula = Formula::new(column.result(), &chain);
        let (is_closed, ty) = (formula.is_closed, x.scalar());
        // A narrow coordinate has no sign.
        let number = |bits| if ty == Scalar::I32 { ty.signed(bits) } else { bits as i64 };
        let mut at = |start: u32| -> (i64, Vec<i64>) {
            let first = number(formula.at(start.into()));
            (first, (start..start + lanes).map(|column| number(formula.at(column.into())) - first).collect())
        };
        let (_, pattern) = at(starts[starts.len() / 2]);

        let mut certainty = if is_linear(&chain, variances) { Certainty::Linear } else { Certainty::Likely };
        if is_closed {
            let inside = |first: i64| pattern.iter().all(|offset| (0..width.into()).contains(&(first + offset)));
            let hits =
                starts.iter().map(|&start| at(start)).filter(|(first, own)| *own == pattern && inside(*first)).count();
            if hits == starts.len() {
                certainty = Certainty::Proven;
            } else if 2 * hits < starts.len() {
                return None;
            }
        }
        let is_unit = |step: i64| pattern.iter().copied().eq((0..lanes.into()).map(|lane: i64| lane * step));
        if certainty == Certainty::Linear && !is_unit(1) && !is_unit(-1) {
            certainty = Certainty::Likely;
        }
        Some(Self { pattern, certainty, chain })
    }
}

/// Fails if anything but the column makes the lanes differ.
fn collect<'c>(value: Value<'c>, variances: &Variances<'c>, chain: &mut Vec<Op<'c>>, depth: usize) -> Option<()> {
    if !variances.get(value).has(Variance::COLUMN) {
        return Some(());
    }
    let op = value.definition().filter(|_| depth.max(chain.len()) < MOST_OPS)?;
    if !chain.contains(&op) {
        matches!(op.kind(), Kind::Prim(_) | Kind::Kernel(Kernel::Column)).then_some(())?;
        op.operands().into_iter().try_for_each(|operand| collect(operand, variances, chain, depth + 1))?;
        chain.push(op);
    }
    Some(())
}

/// Wrapping in a narrow type can break the run, but then it also moves its ends.
fn is_linear<'c>(chain: &[Op<'c>], variances: &Variances<'c>) -> bool {
    chain.iter().all(|op| {
        let varying = op.operands().into_iter().filter(|&operand| variances.get(operand).has(Variance::COLUMN));
        let keeps_step = matches!(
            op.kind(),
            Kind::Kernel(_) | Kind::Prim(Prim::AddI | Prim::SubI | Prim::ExtSI | Prim::ExtUI | Prim::TruncI)
        );
        keeps_step && varying.count() <= 1 && op.result().scalar() != Scalar::Bool
    })
}
