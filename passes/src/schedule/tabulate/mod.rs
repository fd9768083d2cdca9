//! Replaces costly functions of one narrow integer, such as a sample or the difference of two.
//!
//! Requires: structured `kernel` IR with integers of 32 bits, and maths functions not yet expanded.
//! Ensures: such a function is a few comparisons or a line, if trying every value shows it equal to those, and else a
//! load from a table, wherever the cost model finds that cheaper.
//! A table that reads the frame number or a property is filled again for each frame.

mod forms;
mod keys;

use mlirexpr_dialects::format::Edge;
use mlirexpr_dialects::ir::{Module, Op, Scalar};
use mlirexpr_dialects::ops::Kernel;
use mlirexpr_dialects::{Diagnostic, Settings};
use rustc_hash::FxHashMap;

use self::keys::{Candidate, candidates};
use super::tables::{Analyses, MOST_TABLES, Tables};
use crate::analysis::cost::CostModel;
use crate::analysis::range::Ranges;
use crate::analysis::variance::{Contents, Variances};
use crate::support::rewrite::drop_unused;

/// Keys are sought in two rounds, so that a narrow one is not hidden by a wide one that it comes from.
const LONGEST: [u32; 2] = [1 << 10, 1 << 17];
/// How much cheaper a lookup must be. A near tie goes to the arithmetic, which takes no registers and no cache.
const MARGIN: f64 = 1.1;

pub fn tabulate(module: &mut Module<'_>, settings: &Settings) -> Result<(), Diagnostic> {
    let functions: Vec<_> = module.functions().into_iter().filter(|function| function.schedule().width > 1).collect();
    forms::replace(module, &functions, settings.target, LONGEST[1].into());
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
    let mut chosen: Vec<Tables<'c>> = Vec::new();
    let mut places = FxHashMap::default();
    for Candidate { entry, key, first, last, cost } in candidates(function, analyses, longest) {
        let length = (last - first + 1) as u32;
        if cost <= analyses.model.table_read(length, entry.packing.format.bytes() as u32) * MARGIN {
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
