//! Decides how each function is vectorised: its lanes, its borders, the shape of each access and its use of the caches.
//!
//! Requires: structured `kernel` functions of plain arithmetic, with no sort and no maths function left.
//! Ensures: the same ops. Each function, tap, load, store, reduction and branch has the attribute `plan`.
//! Order: just before `vectorize`, because a plan holds only for the ops that it was made for.

pub mod arrays;
mod borders;
mod branches;
mod caches;
mod function;
mod lanes;
mod loads;
mod neighbours;
pub mod nests;
mod patches;
mod record;
mod reductions;
pub mod strips;
pub mod tiles;

use std::cell::LazyCell;

use mlirexpr_dialects::ir::{Module, Op};
use mlirexpr_dialects::ops::plan::{RowPlan, is_planned};
use mlirexpr_dialects::ops::{Flow, Kernel, Kind, Prim};
use mlirexpr_dialects::target::Target;
use mlirexpr_dialects::{Diagnostic, Settings};
pub use record::Plan;
use rustc_hash::FxHashMap;

use crate::analysis::cost::CostModel;
use crate::analysis::range::Ranges;
use crate::analysis::variance::{Contents, Variances};
use function::Function;
use nests::Rings;

/// The plan of each function.
pub type Plans<'c> = FxHashMap<Op<'c>, Plan<'c>>;

pub fn vectorize_plan(module: &mut Module<'_>, settings: &Settings) -> Result<(), Diagnostic> {
    for (function, plan) in plans(module, &Contents::of(module), &nests::plan(module).1, settings.target)? {
        plan.record(module.context(), function);
    }
    Ok(())
}

/// Reads the plans that the module shows, and makes those that it lacks.
pub fn plans<'c>(
    module: &Module<'c>,
    contents: &Contents,
    rings: &Rings,
    target: Target,
) -> Result<Plans<'c>, Diagnostic> {
    let (images, totals, model) = (module.images(), module.totals(), CostModel::new(module, target));
    // Only gathers and sums need them.
    let ranges = LazyCell::new(|| Ranges::all(module));
    let mut plans = Plans::default();
    for op in module.functions() {
        let ops: Vec<_> = op.nested().into_iter().map(|inner| (inner, inner.kind())).collect();
        if let Some((op, _)) = ops.iter().find(|(_, kind)| !is_supported(kind)) {
            return Err(Diagnostic::error(format!("`{}` cannot be vectorised", op.name())).at(op.location()));
        }
        let variances = Variances::of(op, contents);
        let plan = if is_planned(op) {
            Plan::recorded(op, &ops, variances)?
        } else {
            let width = op.schedule().width;
            let function =
                Function { op, ops, width, variances, images: &images, totals: &totals, rings, target, model: &model };
            make(function, &|| &ranges)
        };
        plans.insert(op, plan);
    }
    Ok(plans)
}

fn make<'r, 'c: 'r>(function: Function<'_, 'c>, ranges: &dyn Fn() -> &'r Ranges<'c>) -> Plan<'c> {
    // All else follows from the lanes.
    let lanes::Choice { lanes, waits_for_memory } = lanes::choose(&function);
    let (taps, reach) = borders::plan_taps(&function);
    let (interior, borders) = borders::cut_row(function.width, lanes, reach);
    Plan {
        row: RowPlan {
            lanes,
            reach,
            interior,
            borders,
            prefetch: caches::plan_prefetches(&function, waits_for_memory),
        },
        taps,
        loads: loads::plan(&function, lanes, ranges),
        stores: caches::plan_stores(&function, lanes),
        reductions: reductions::plan(&function, lanes, ranges),
        ifs: branches::plan(&function, lanes),
        arrays: arrays::capacities(&function.ops),
        variances: function.variances,
    }
}

fn is_supported(kind: &Kind) -> bool {
    match kind {
        Kind::Prim(prim) => !matches!(prim, Prim::Math { .. } | Prim::RemF | Prim::Round),
        Kind::Flow(flow) => !matches!(flow, Flow::Jump | Flow::Branch | Flow::Function { .. }),
        Kind::Kernel(kernel) => !matches!(kernel, Kernel::Sort | Kernel::ArgSort | Kernel::Image { .. }),
        kind => matches!(kind, Kind::Constant(_)),
    }
}
