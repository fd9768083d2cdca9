//! Computes what depends on the column alone once, and not in every row.
//!
//! Requires: structured `kernel` IR with integers of 32 bits.
//! Ensures: each costly value that varies with the column and at most the frame is a tap of a table.
//! Leaves: cheap coordinates, whose shape the vectoriser wants to see. It hoists the frame's and the row's work itself.

use mlirexpr_dialects::format::Edge;
use mlirexpr_dialects::ir::{Module, Op, Value};
use mlirexpr_dialects::ops::{Kernel, Kind};
use mlirexpr_dialects::target::Cost;
use mlirexpr_dialects::{Diagnostic, Settings};
use rustc_hash::FxHashSet;

use super::tables::{Analyses, Entry, MOST_TABLES, Tables};
use crate::analysis::cost::CostModel;
use crate::analysis::range::Ranges;
use crate::analysis::variance::{Contents, Variance, Variances};
use crate::support::rewrite::drop_unused;

/// A table costs one row's work and a store, so with fewer rows than this it saves too little to matter.
const FEWEST_ROWS: u32 = 4;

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
        let model = CostModel::new(module, settings.target);
        let analyses = Analyses { variances: Variances::of(function, &contents), ranges: &ranges, model };
        let tables = Tables { entries: choose(function, &analyses), length: function.schedule().width, key: None };
        if tables.entries.is_empty() {
            continue;
        }
        for (image, entry) in tables.build(module, function, &analyses.variances).into_iter().zip(&tables.entries) {
            entry
                .replace(&builder, |ty| builder.value(Kernel::Tap { image, dx: 0, dy: 0, edge: Edge::Clamp }, &[], ty));
        }
    }
    functions.into_iter().for_each(drop_unused);
    Ok(())
}

fn choose<'c>(function: Op<'c>, analyses: &Analyses<'_, 'c>) -> Vec<Entry<'c>> {
    let is_of_column = |value: Value<'c>| {
        let variance = analyses.variances.get(value);
        variance.has(Variance::COLUMN) && !variance.has(Variance::ROW | Variance::PATH)
    };
    let leaves = |(user, _): (Op<'c>, usize)| !user.kind().is_pure() || !is_of_column(user.result());
    let (mut chosen, mut counted) = (Vec::new(), FxHashSet::default());
    for value in function.nested().into_iter().rev().flat_map(Op::results) {
        if chosen.len() < MOST_TABLES
            && is_of_column(value)
            && value.uses().any(leaves)
            && let Some(entry) = Entry::of(value, analyses.ranges)
            && analyses.cost(value, &mut counted) > cost_with_table(entry, analyses)
        {
            chosen.push(entry);
        }
    }
    chosen
}

fn cost_with_table<'c>(entry: Entry<'c>, analyses: &Analyses<'_, 'c>) -> Cost {
    let is_only_varying_coordinate = |(user, operand): (Op<'c>, usize)| {
        matches!(user.kind(), Kind::Kernel(Kernel::Load { .. }))
            && !analyses.variances.varies(user.operand(1 - operand))
    };
    // A tap, and an op to unpack it.
    let read = (analyses.model.tap(0) + Cost::SIMPLE).in_lanes_of(entry.packing.format.bytes() as u32);
    // A table hides the pattern of a coordinate, and so turns a load and a shuffle into a gather.
    if entry.value.uses().any(is_only_varying_coordinate) { read + analyses.model.costs().gather } else { read }
}
