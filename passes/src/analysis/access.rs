//! The shape of a read: where the lanes of a vector point, relative to the first.

use mlirexpr_dialects::ir::{Op, Scalar, Value};
use mlirexpr_dialects::ops::plan::Check;
use mlirexpr_dialects::ops::{Kernel, Kind, Prim};

use super::formula::Formula;
use super::variance::{Variance, Variances};

/// A coordinate of more ops than this is not looked into.
const MOST_OPS: usize = 24;

/// How a coordinate runs across the lanes.
#[derive(Clone)]
pub struct Access {
    /// Lane `i` is `pattern[i]` from lane 0.
    pub pattern: Vec<i64>,
    pub check: Check,
}

impl Access {
    /// The shape of `x` in vectors that begin at the columns `starts`, for an image `width` wide.
    pub fn of<'c>(x: Value<'c>, variances: &Variances<'c>, starts: &[u32], lanes: u32, width: u32) -> Option<Self> {
        let chain = column_chain(x, variances)?;
        let [column] = chain.iter().filter(|op| op.kind() == Kernel::Column.into()).collect::<Vec<_>>()[..] else {
            return None;
        };
        let mut formula = Formula::new(column.result(), &chain);
        let is_closed = formula.is_closed;
        let mut at = |start: u32| -> (i64, Vec<i64>) {
            let first = number(x, formula.at(start.into()));
            (first, (start..start + lanes).map(|column| number(x, formula.at(column.into())) - first).collect())
        };
        let (_, pattern) = at(starts[starts.len() / 2]);

        let mut check = if is_linear(&chain, variances) { Check::Ends } else { Check::Lanes };
        if is_closed {
            let inside = |first: i64| pattern.iter().all(|offset| (0..width.into()).contains(&(first + offset)));
            let hits: Vec<_> = starts.iter().map(|&start| at(start)).filter(|(_, own)| *own == pattern).collect();
            if hits.len() == starts.len() && hits.iter().all(|&(first, _)| inside(first)) {
                check = Check::Nothing;
            } else if 2 * hits.len() < starts.len() {
                return None;
            }
        }
        let is_unit = |step: i64| pattern.iter().copied().eq((0..lanes.into()).map(|lane: i64| lane * step));
        if check == Check::Ends && !is_unit(1) && !is_unit(-1) {
            check = Check::Lanes;
        }
        Some(Self { pattern, check })
    }
}

/// What these bits mean as the coordinate `x`. A narrow one has no sign.
pub fn number(x: Value<'_>, bits: u64) -> i64 {
    if x.scalar() == Scalar::I32 { Scalar::I32.signed(bits) } else { bits as i64 }
}

/// Whether all that a load reads for one row lies in one column, in rows that follow from the pixel's own column.
pub fn goes_down_column<'c>(load: Op<'c>, variances: &Variances<'c>) -> bool {
    let (x, y) = (load.operand(0), load.operand(1));
    !variances.get(x).has(Variance::COLUMN | Variance::PATH)
        && variances.varies(y)
        && column_chain(y, variances).is_some()
}

/// The lowest offset of a pattern, and how many samples it spans.
pub fn span(pattern: &[i64]) -> (i64, i64) {
    let (low, high) = pattern.iter().fold((0, 0), |(low, high), &offset| (offset.min(low), offset.max(high)));
    (low, high - low + 1)
}

/// The ops that lead from the column to `x`, operands first, unless something else makes its lanes differ too.
pub fn column_chain<'c>(x: Value<'c>, variances: &Variances<'c>) -> Option<Vec<Op<'c>>> {
    let mut chain = Vec::new();
    collect(x, &|value| variances.varies(value), &mut chain, 0).then_some(chain)
}

/// The same from the row, for a value that all lanes share.
pub fn row_chain<'c>(x: Value<'c>, variances: &Variances<'c>) -> Option<Vec<Op<'c>>> {
    let mut chain = Vec::new();
    collect(x, &|value| variances.get(value).has(Variance::ROW), &mut chain, 0).then_some(chain)
}

fn collect<'c>(value: Value<'c>, varies: &dyn Fn(Value<'c>) -> bool, chain: &mut Vec<Op<'c>>, depth: usize) -> bool {
    if !varies(value) {
        return true;
    }
    let Some(op) = value.definition() else { return false };
    let is_plain = matches!(op.kind(), Kind::Prim(_) | Kind::Kernel(Kernel::Column | Kernel::Row));
    if depth.max(chain.len()) >= MOST_OPS || !is_plain {
        return false;
    }
    if chain.contains(&op) {
        return true;
    }
    let is_whole = op.operands().into_iter().all(|operand| collect(operand, varies, chain, depth + 1));
    chain.push(op);
    is_whole
}

/// Whether a minimum or a maximum lies on the way from the column to `x`.
pub fn is_limited<'c>(x: Value<'c>, variances: &Variances<'c>) -> bool {
    use Prim::{MaxF, MaxSI, MaxUI, MinF, MinSI, MinUI};
    let limits = |op: &Op<'c>| matches!(op.kind(), Kind::Prim(MinF | MaxF | MinSI | MaxSI | MinUI | MaxUI));
    column_chain(x, variances).is_some_and(|chain| chain.iter().any(limits))
}

/// Wrapping, in a narrow type or by a last remainder, can break the run, but then it also moves its ends.
fn is_linear<'c>(chain: &[Op<'c>], variances: &Variances<'c>) -> bool {
    let extends = |op: &Op<'c>| matches!(op.kind(), Kind::Prim(Prim::ExtUI | Prim::ExtSI));
    chain.iter().enumerate().all(|(place, op)| {
        let varying = op.operands().into_iter().filter(|&operand| variances.varies(operand));
        let keeps_step = match op.kind() {
            // After wraps in types of two widths, a remainder could bring the ends back.
            Kind::Prim(Prim::RemUI) => !chain[..place].iter().any(extends) && chain[place + 1..].iter().all(extends),
            Kind::Prim(prim) => matches!(prim, Prim::AddI | Prim::SubI | Prim::ExtSI | Prim::ExtUI | Prim::TruncI),
            _ => true,
        };
        keeps_step && varying.count() <= 1 && op.result().scalar() != Scalar::Bool
    })
}
