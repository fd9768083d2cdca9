//! Computes what depends on the column alone once, and not in every row.
//!
//! Requires: structured `kernel` IR with integers of 32 bits.
//! Ensures: each costly value that varies with the column and at most the frame is a tap of a table.
//! Leaves: cheap coordinates, whose shape the vectoriser wants to see. It hoists the frame's and the row's work itself.

use mlirexpr_dialects::format::Edge;
use mlirexpr_dialects::ir::{Module, Op, Value};
use mlirexpr_dialects::ops::{Kernel, Kind};
use mlirexpr_dialects::{Diagnostic, Settings};
use rustc_hash::FxHashSet;

use super::tables::{Entry, Facts, MOST_TABLES, Tables};
use crate::analysis::range::Ranges;
use crate::analysis::variance::{Contents, Variance, Variances};
use crate::support::rewrite::drop_unused;

/// Fewer rows than this do not repay a table.
const FEWEST_ROWS: u32 = 4;
/// The cost of a tap for each byte of its samples, and the least cost of a coordinate that is worth one.
const TAP_COST: f64 = 0.8;
const COSTLY_COORDINATE: f64 = 32.0;

pub fn hoist_columns(module: &mut Module<'_>, settings: &Settings) -> Result<(), Diagnostic> {
    let wanted = |function: &Op<'_>| {
        function.schedule().height >= FEWEST_ROWS
            && function.nested().iter().any(|op| op.kind() == Kernel::Column.into())
    };
    let functions: Vec<_> = module.functions().into_iter().filter(wanted).collect();
    if functions.is_empty() {
        return Ok(());
    }
    let (contents, ranges, builder) = (Contents::of(module), Ranges::all(module), module.builder());
    for &function in &functions {
        let facts = Facts { variances: Variances::of(function, &contents), ranges: &ranges, target: settings.target };
        let tables = Tables { entries: choose(function, &facts), length: function.schedule().width, key: None };
        if tables.entries.is_empty() {
            continue;
        }
        for (image, entry) in tables.build(module, function, &facts.variances).into_iter().zip(&tables.entries) {
            entry
                .replace(&builder, |ty| builder.value(Kernel::Tap { image, dx: 0, dy: 0, edge: Edge::Clamp }, &[], ty));
        }
    }
    functions.into_iter().for_each(drop_unused);
    Ok(())
}

fn choose<'c>(function: Op<'c>, facts: &Facts<'_, 'c>) -> Vec<Entry<'c>> {
    let is_of_column = |value: Value<'c>| {
        let variance = facts.variances.get(value);
        variance.has(Variance::COLUMN) && !variance.has(Variance::ROW | Variance::PATH)
    };
    let leaves = |(user, _): (Op<'c>, usize)| !user.kind().is_pure() || !is_of_column(user.result());
    let is_coordinate = |(user, operand): (Op<'c>, usize)| {
        matches!(user.kind(), Kind::Kernel(Kernel::Load { .. }))
            && operand == 0
            && !facts.variances.get(user.operand(1)).has(Variance::COLUMN)
    };
    let mut counted = FxHashSet::default();
    let pays = |entry: &Entry<'c>| {
        let is_coordinate = entry.value.uses().any(is_coordinate);
        let least = if is_coordinate { COSTLY_COORDINATE } else { TAP_COST * entry.packing.format.bytes() as f64 };
        facts.cost(entry.value, &mut counted) > least
    };
    let values = function.nested().into_iter().rev().flat_map(Op::results);
    let outputs = values.filter(|&value| is_of_column(value) && value.uses().any(leaves));
    outputs.filter_map(|value| Entry::of(value, facts.ranges)).filter(pays).take(MOST_TABLES).collect()
}
