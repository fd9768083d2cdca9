//! Looks up costly functions of one narrow integer, such as a sample or the difference of two.
//!
//! Requires: structured `kernel` IR with integers of 32 bits, and maths functions not yet expanded.
//! Ensures: such a function is a load from a table, wherever the cost model finds that cheaper.
//! A table that reads the frame number or a property is filled again for each frame.

use mlirexpr_dialects::format::Edge;
use mlirexpr_dialects::ir::{Module, Op, Scalar, Value};
use mlirexpr_dialects::ops::{Kernel, Kind};
use mlirexpr_dialects::{Diagnostic, Settings};
use rustc_hash::{FxHashMap, FxHashSet};

use super::tables::{Analyses, Entry, MOST_TABLES, Tables};
use crate::analysis::cost::CostModel;
use crate::analysis::range::Ranges;
use crate::analysis::variance::{Contents, Variance, Variances};
use crate::support::rewrite::drop_unused;

/// Keys are sought in two rounds, so that a narrow one is not hidden by a wide one that it comes from.
const LONGEST: [u32; 2] = [1 << 10, 1 << 17];
/// How much cheaper a lookup must be. A near tie goes to the arithmetic, which takes no registers and no cache.
const MARGIN: f64 = 1.1;

pub fn tabulate(module: &mut Module<'_>, settings: &Settings) -> Result<(), Diagnostic> {
    let functions: Vec<_> = module.functions().into_iter().filter(|function| function.schedule().width > 1).collect();
    for longest in LONGEST {
        let (contents, ranges) = (Contents::of(module), Ranges::all(module));
        for &function in &functions {
            let model = CostModel::new(module, settings.target);
            let analyses = Analyses { variances: Variances::of(function, &contents), ranges: &ranges, model };
            // Filling a table must be a small part of a frame's work.
            let pixels = u64::from(function.schedule().width) * u64::from(function.schedule().height);
            let longest = u64::from(longest).min((pixels / 4).max(LONGEST[0].into()));
            replace(module, function, &choose(function, &analyses, longest), &analyses);
        }
        functions.iter().copied().for_each(drop_unused);
    }
    Ok(())
}

fn choose<'c>(function: Op<'c>, analyses: &Analyses<'_, 'c>, longest: u64) -> Vec<Tables<'c>> {
    let ops = function.nested();
    let keys = keys(&ops, analyses, longest);
    // A key is computed whatever happens, so costs stop there.
    let mut counted: FxHashSet<_> = keys.values().filter_map(|key| key.definition()).collect();
    let mut chosen: Vec<Tables<'c>> = Vec::new();
    let mut places = FxHashMap::default();
    // Forwards, so that a value which is needed anyway does not count towards one that follows from it.
    for value in ops.iter().flat_map(|op| op.results()) {
        let Some(&key) = keys.get(&value) else { continue };
        let stays =
            |(user, _): (Op<'c>, usize)| user.results().first().is_some_and(|result| keys.get(result) == Some(&key));
        if key == value || value.uses().all(stays) {
            continue;
        }
        let Some(entry) = Entry::of(value, analyses.ranges) else { continue };
        let (first, last) = analyses.ranges.signed(key).into_inner();
        let length = (last - first + 1) as u32;
        let read = analyses.model.table_read(length, entry.packing.format.bytes() as u32);
        if analyses.cost(value, &mut counted) <= read * MARGIN {
            continue;
        }
        let place = *places.entry(key).or_insert_with(|| {
            chosen.push(Tables { entries: Vec::new(), length, key: Some((key, first)) });
            chosen.len() - 1
        });
        chosen[place].entries.push(entry);
    }
    chosen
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

fn replace<'c>(module: &Module<'c>, function: Op<'c>, chosen: &[Tables<'c>], analyses: &Analyses<'_, 'c>) {
    let builder = module.builder();
    // All are built first, so that none copies a lookup of another.
    let (mut built, mut count) = (FxHashMap::default(), 0);
    let mut build = |tables: &Tables<'c>| {
        let images: &Vec<_> = built.entry(tables.signature()).or_insert_with(|| {
            count += tables.entries.len();
            if count <= MOST_TABLES { tables.build(module, function, &analyses.variances) } else { Vec::new() }
        });
        images.clone()
    };
    let images: Vec<_> = chosen.iter().map(&mut build).collect();
    for (tables, images) in chosen.iter().zip(images) {
        let Some((key, first)) = tables.key else { continue };
        for (entry, image) in tables.entries.iter().zip(images) {
            let operands = || [builder.offset(key, -first), builder.int(Scalar::I32, 0)];
            entry.replace(&builder, |ty| builder.value(Kernel::Load { image, edge: Edge::Clamp }, &operands(), ty));
        }
    }
}
