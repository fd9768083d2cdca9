//! Gives each read at computed coordinates the cheapest means that its shape allows. A gather is the last resort.

use mlirexpr_dialects::ir::{Op, Value};
use mlirexpr_dialects::ops::plan::LoadPlan;
use mlirexpr_dialects::ops::{ImageId, Kernel, Kind};
use rustc_hash::{FxHashMap, FxHashSet};

use super::borders::vector_starts;
use super::function::Function;
use super::neighbours::Site;
use super::record::Decisions;
use super::{caches, patches, strips, tiles};
use crate::analysis::access::{Access, span};
use crate::analysis::lookup::Lookup;
use crate::analysis::range::Ranges;
use crate::analysis::variance::Variance;

/// Lanes that spread over more vectors than this are gathered. Shuffling them together takes an instruction or two for
/// each vector, and most of what is loaded is not used.
const WIDEST_SPREAD: i64 = 4;

pub fn plan<'r, 'c: 'r>(
    function: &Function<'_, 'c>,
    lanes: u32,
    ranges: &dyn Fn() -> &'r Ranges<'c>,
) -> Decisions<'c, LoadPlan> {
    let (may_prefetch, (accesses, prefetched, strips)) = (caches::may_prefetch(function), Default::default());
    let mut planner = Planner { function, lanes, may_prefetch, accesses, prefetched, strips };
    let (mut plans, mut gathers) = (Decisions::default(), Vec::new());
    for (op, kind) in &function.ops {
        let &Kind::Kernel(Kernel::Load { image, edge }) = kind else { continue };
        let plan = planner.plan(*op, image, gathers.len());
        if let LoadPlan::Gather { .. } = plan {
            gathers.push((*op, image, edge));
        }
        plans.insert(*op, plan);
    }
    if function.target.mixes_lane_widths {
        let mut sites =
            gathers.into_iter().map(|(op, image, edge)| (op, Site::of(op, image, edge, ranges()))).collect();
        patches::form(function, &mut sites, &mut plans);
        // Parting two samples takes a shift for each lane, and a word of up to four of them inside the row.
        sites.retain(|(_, site)| function.target.shifts_by_lane && function.shape(site.image()).width >= 4);
        pair_neighbours(&sites, &mut plans);
    }
    plans
}

/// A gather takes as long for 64 bits a lane as for 8, so two reads that lie side by side share one.
fn pair_neighbours<'c>(gathers: &[(Op<'c>, Site<'c>)], plans: &mut Decisions<'c, LoadPlan>) {
    let wanted: FxHashSet<_> = gathers.iter().map(|&(_, site)| site).collect();
    let mut gathered: FxHashMap<Site<'c>, LoadPlan> = FxHashMap::default();
    for &(op, site) in gathers {
        if let Some(reuse) = gathered.get(&site) {
            plans.insert(op, reuse.clone());
        } else if let Some(LoadPlan::Gather { number, neighbour, .. }) = plans.get_mut(&op) {
            let is_open = |site| wanted.contains(&site) && !gathered.contains_key(&site);
            *neighbour = [1, -1].into_iter().find(|&step| is_open(site.beside(step)));
            gathered.insert(site, LoadPlan::Reuse { gather: *number, sample: 0 });
            if let Some(step) = *neighbour {
                gathered.insert(site.beside(step), LoadPlan::Reuse { gather: *number, sample: 1 });
            }
        }
    }
}

struct Planner<'f, 'a, 'c> {
    function: &'f Function<'a, 'c>,
    lanes: u32,
    may_prefetch: bool,
    /// By coordinate and width of the image. Finding one tries every column, and many loads may share it.
    accesses: FxHashMap<(Value<'c>, u32), Option<Access>>,
    prefetched: FxHashSet<ImageId>,
    /// The columns that have a strip.
    strips: FxHashSet<(ImageId, Value<'c>)>,
}

impl<'c> Planner<'_, '_, 'c> {
    /// If it comes to a gather, that gets this `number`.
    fn plan(&mut self, load: Op<'c>, image: ImageId, number: usize) -> LoadPlan {
        let function = self.function;
        let [x_varies, y_varies] = [0, 1].map(|axis| self.lanes > 1 && function.variances.varies(load.operand(axis)));
        if !x_varies && !y_varies {
            return LoadPlan::Scalar;
        }
        if !y_varies && let Some(lookup) = Lookup::of(function.images[image], function.target) {
            return LoadPlan::Permute { lane_bits: lookup.form.lane.bits() };
        }
        if y_varies && let Some(Access { pattern, check }) = self.access_in_strip(load, image) {
            return LoadPlan::Strip { pattern, check };
        }
        // One load of each image is enough to lead the way.
        let prefetch = self.wants_prefetch(load, image) && self.prefetched.insert(image);
        if !y_varies && let Some(Access { pattern, check }) = self.access(load.operand(0), function.shape(image).width)
        {
            return LoadPlan::Shuffle { pattern, check, prefetch };
        }
        let tile = self.lanes == tiles::lanes(function.target) && tiles::serves(function, load, image);
        LoadPlan::Gather { number, neighbour: None, tile, prefetch }
    }

    fn wants_prefetch(&self, load: Op<'c>, image: ImageId) -> bool {
        let (shape, row) = (self.function.shape(image), self.function.variances.get(load.operand(1)));
        if !self.may_prefetch {
            false
        } else if row.has(Variance::COLUMN) {
            // The machine cannot foresee a slanted path, even through a small image.
            shape.height > 1
        } else {
            let follows_row = row.has(Variance::ROW) && !row.has(Variance::PATH);
            follows_row && shape.width == self.function.width && caches::is_large(self.function, image)
        }
    }

    /// The shape of a load's rows, if a strip is to hold its column.
    fn access_in_strip(&mut self, load: Op<'c>, image: ImageId) -> Option<Access> {
        let column = (image, load.operand(0));
        let has_room = self.strips.contains(&column) || self.strips.len() < strips::MOST_STRIPS;
        if !has_room || !strips::serves(self.function, load, image) {
            return None;
        }
        let access = self.access(load.operand(1), self.function.shape(image).height)?;
        self.strips.insert(column);
        Some(access)
    }

    /// The shape of a varying coordinate in a row of this `width`, if a shuffle can serve it.
    fn access(&mut self, x: Value<'c>, width: u32) -> Option<Access> {
        let (function, lanes) = (self.function, self.lanes);
        let analyse = || {
            let access = Access::of(x, &function.variances, &vector_starts(function.width, lanes), lanes, width)?;
            let is_served = if function.target.mixes_lane_widths {
                span(&access.pattern).1 <= WIDEST_SPREAD * i64::from(lanes)
            } else {
                access.pattern.iter().copied().eq(0..lanes.into())
            };
            is_served.then_some(access)
        };
        self.accesses.entry((x, width)).or_insert_with(analyse).clone()
    }
}
