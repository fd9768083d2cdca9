//! Finds the gathers that read a small patch around one place, as an interpolation in two dimensions does.
//!
//! Away from the edges, one vector of offsets serves all of a patch, and no coordinate needs the edge rule.

use mlirexpr_dialects::ir::Op;
use mlirexpr_dialects::ops::plan::LoadPlan;
use rustc_hash::FxHashMap;

use super::function::Function;
use super::neighbours::Site;
use super::record::Decisions;
use super::tiles;

/// The most columns and rows of a patch. All its samples are read at once, and more would only be spilled.
const LONGEST_SIDE: i64 = 4;

/// Makes patches of those `gathers` that gain by it, and leaves the others in the list.
pub fn form<'c>(
    function: &Function<'_, 'c>,
    gathers: &mut Vec<(Op<'c>, Site<'c>)>,
    plans: &mut Decisions<'c, LoadPlan>,
) {
    let mut groups: FxHashMap<Site<'c>, Vec<(Op<'c>, [i64; 2])>> = FxHashMap::default();
    for &(op, site) in gathers.iter().filter(|(op, _)| function.variances.varies(op.operand(1))) {
        groups.entry(site.origin()).or_default().push((op, site.offsets()));
    }
    for members in groups.into_values() {
        let (first, [x, y]) = members[0];
        let LoadPlan::Gather { number, tile: false, prefetch, .. } = plans[&first] else { continue };
        let is_near = |(_, a): &(Op<'c>, [i64; 2])| {
            members.iter().all(|(_, b)| a[0] - b[0] < LONGEST_SIDE && a[1] - b[1] < LONGEST_SIDE)
        };
        // A shear or a slight rotation keeps neighbours together. For one sample, checking that costs what it saves.
        let run =
            members.len() > 1 && function.variances.varies(first.operand(0)) && tiles::is_geometric(function, first);
        let has_rows = members.iter().any(|&(_, [_, own])| own != y);
        if !members.iter().all(is_near) || !(run || has_rows) {
            continue;
        }

        let relative = |[dx, dy]: [i64; 2]| [(dx - x) as i32, (dy - y) as i32];
        let mut offsets: Vec<_> = members.iter().map(|&(_, offsets)| relative(offsets)).collect();
        offsets.sort_by_key(|&[dx, dy]| (dy, dx));
        offsets.dedup();
        for &(op, own) in &members[1..] {
            let sample = offsets.iter().position(|&listed| listed == relative(own)).expect("every member is listed");
            plans.insert(op, LoadPlan::Reuse { gather: number, sample });
        }
        plans.insert(first, LoadPlan::Patch { number, offsets, run, prefetch });
    }
    gathers.retain(|(op, _)| matches!(plans[op], LoadPlan::Gather { .. }));
}
