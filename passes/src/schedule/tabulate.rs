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

use super::tables::{Entry, Facts, MOST_TABLES, Tables};
use crate::analysis::cost;
use crate::analysis::lookup::Lookup;
use crate::analysis::range::Ranges;
use crate::analysis::variance::{Contents, Variance, Variances};
use crate::support::rewrite::drop_unused;

/// Keys are sought in two rounds, so that a narrow one is not hidden by a wide one that it comes from.
const LONGEST: [u32; 2] = [1 << 10, 1 << 17];
/// A table beyond this spills from the nearest cache, and its gathers slow down.
const CACHED_BYTES: usize = 32 << 10;
/// How much cheaper a lookup must be. It also takes registers.
const MARGIN: f64 = 1.1;

pub fn tabulate(module: &mut Module<'_>, settings: &Settings) -> Result<(), Diagnostic> {
    let functions: Vec<_> = module.functions().into_iter().filter(|function| function.schedule().width > 1).collect();
    for longest in LONGEST {
        let (contents, ranges) = (Contents::of(module), Ranges::all(module));
        for &function in &functions {
            let facts =
                Facts { variances: Variances::of(function, &contents), ranges: &ranges, target: settings.target };
            // Filling a table must be a small part of a frame's work.
            let pixels = u64::from(function.schedule().width) * u64::from(function.schedule().height);
            let longest = u64::from(longest).min((pixels / 4).max(LONGEST[0].into()));
            replace(module, function, &choose(function, &facts, longest), &facts);
        }
        functions.iter().copied().for_each(drop_unused);
    }
    Ok(())
}

fn choose<'c>(function: Op<'c>, facts: &Facts<'_, 'c>, longest: u64) -> Vec<Tables<'c>> {
    let ops = function.nested();
    let keys = keys(&ops, facts, longest);
    // A key is computed whatever happens, so costs stop there.
    let mut counted: FxHashSet<_> = keys.values().filter_map(|key| key.definition()).collect();
    let mut chosen: Vec<Tables<'c>> = Vec::new();
    let mut places = FxHashMap::default();
    // Forwards, so that a value which is needed anyway does not count towards one that follows from it.
    for value in ops.iter().flat_map(|op| op.results()) {
        let Some(&key) = keys.get(&value).filter(|&&key| key != value) else { continue };
        let stays =
            |(user, _): (Op<'c>, usize)| user.results().first().is_some_and(|result| keys.get(result) == Some(&key));
        let Some(entry) = Entry::of(value, facts.ranges).filter(|_| !value.uses().all(stays)) else { continue };
        let (first, last) = facts.ranges.signed(key).into_inner();
        let length = (last - first + 1) as u32;
        if facts.cost(value, &mut counted) <= MARGIN * lookup_cost(facts, length, entry) {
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
fn keys<'c>(ops: &[Op<'c>], facts: &Facts<'_, 'c>, longest: u64) -> FxHashMap<Value<'c>, Value<'c>> {
    let is_narrow = |value: Value<'c>| {
        // What depends on the column alone has a better kind of table.
        let variance = facts.variances.get(value);
        value.scalar() == Scalar::I32
            && variance.has(Variance::COLUMN)
            && variance.has(Variance::ROW | Variance::PATH)
            && {
                let bounds = facts.ranges.signed(value);
                bounds.end().abs_diff(*bounds.start()) < longest
            }
    };
    let mut keys = FxHashMap::default();
    for &op in ops {
        let mut varying = op.operands().into_iter().filter(|&operand| !facts.variances.get(operand).is_per_frame());
        let first = varying.next().and_then(|operand| keys.get(&operand).copied());
        let shared = first.filter(|key| varying.all(|operand| keys.get(&operand) == Some(key)));
        match shared {
            Some(key) if matches!(op.kind(), Kind::Prim(_)) => keys.extend([(op.result(), key)]),
            _ => {
                let arguments = op.blocks().into_iter().flat_map(|block| block.arguments());
                keys.extend(
                    op.results()
                        .into_iter()
                        .chain(arguments)
                        .filter(|&value| is_narrow(value))
                        .map(|value| (value, value)),
                );
            }
        }
    }
    keys
}

fn lookup_cost(facts: &Facts<'_, '_>, length: u32, entry: Entry<'_>) -> f64 {
    let bytes = entry.packing.format.bytes();
    let misses = if length as usize * bytes > CACHED_BYTES { 1.1 } else { 1.0 };
    Lookup::plan(facts.target, length, bytes as u32)
        .map_or(cost::of_gather(facts.target) * misses, Lookup::cost_per_word)
}

fn replace<'c>(module: &Module<'c>, function: Op<'c>, chosen: &[Tables<'c>], facts: &Facts<'_, 'c>) {
    let builder = module.builder();
    // All are built first, so that none copies a lookup of another.
    let (mut built, mut count) = (FxHashMap::default(), 0);
    let mut build = |tables: &Tables<'c>| {
        let images: &Vec<_> = built.entry(tables.signature()).or_insert_with(|| {
            count += tables.entries.len();
            if count <= MOST_TABLES { tables.build(module, function, &facts.variances) } else { Vec::new() }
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
