//! Finds the values that are functions of one narrow integer, which is their key.

use mlirexpr_dialects::ir::{Op, Scalar, Value};
use mlirexpr_dialects::ops::Kind;
use mlirexpr_dialects::target::Cost;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::analysis::variance::{Variance, Variances};
use crate::schedule::tables::{Analyses, Entry};

/// A function of one key, whose result goes into something that is no function of that key.
pub struct Candidate<'c> {
    pub entry: Entry<'c>,
    pub key: Value<'c>,
    /// The least and the greatest key.
    pub first: i64,
    pub last: i64,
    /// What it adds to the work of a pixel.
    pub cost: Cost,
}

/// The candidates whose keys have at most `longest` values.
pub fn candidates<'c>(function: Op<'c>, analyses: &Analyses<'_, 'c>, longest: u64) -> Vec<Candidate<'c>> {
    let ops = function.nested();
    let keys = keys(&ops, analyses, longest);
    // A key is computed whatever happens, so costs stop there.
    let mut counted: FxHashSet<_> = keys.values().filter_map(|key| key.definition()).collect();
    let candidate = |value: Value<'c>| {
        let key = *keys.get(&value)?;
        let stays =
            |(user, _): (Op<'c>, usize)| user.results().first().is_some_and(|result| keys.get(result) == Some(&key));
        if key == value || value.uses().all(stays) {
            return None;
        }
        let (entry, (first, last)) = (Entry::of(value, analyses.ranges)?, analyses.ranges.signed(key).into_inner());
        Some(Candidate { entry, key, first, last, cost: analyses.cost(value, &mut counted) })
    };
    // Forwards, so that a value which is needed anyway does not count towards one that follows from it.
    ops.iter().flat_map(|op| op.results()).filter_map(candidate).collect()
}

/// For each value that is a function of one narrow integer and of the frame, the earliest such integer.
fn keys<'c>(ops: &[Op<'c>], analyses: &Analyses<'_, 'c>, longest: u64) -> FxHashMap<Value<'c>, Value<'c>> {
    let is_narrow = |value: Value<'c>| {
        // What depends on the column alone has a better kind of table.
        let variance = analyses.variances.get(value);
        if value.scalar() != Scalar::I32
            || !variance.has(Variance::COLUMN)
            || !variance.has(Variance::ROW | Variance::PATH)
        {
            return false;
        }
        let (low, high) = analyses.ranges.signed(value).into_inner();
        high.abs_diff(low) < longest
    };
    let mut keys = FxHashMap::default();
    for &op in ops {
        if let Some(key) = common_key(op, &keys, &analyses.variances) {
            keys.insert(op.result(), key);
            continue;
        }
        let arguments = op.blocks().into_iter().flat_map(|block| block.arguments());
        for value in op.results().into_iter().chain(arguments) {
            if is_narrow(value) {
                keys.insert(value, value);
            }
        }
    }
    keys
}

/// The key of a primitive whose operands all have that key, or change only with the frame.
fn common_key<'c>(op: Op<'c>, keys: &FxHashMap<Value<'c>, Value<'c>>, variances: &Variances<'c>) -> Option<Value<'c>> {
    let mut varying = op.operands().into_iter().filter(|&operand| !variances.get(operand).is_per_frame());
    let key = *keys.get(&varying.next()?)?;
    let is_common = varying.all(|operand| keys.get(&operand) == Some(&key));
    if is_common && matches!(op.kind(), Kind::Prim(_)) { Some(key) } else { None }
}
