//! Which branches need masks, and which of their arms are worth skipping.

use mlirexpr_dialects::ir::{Block, If};
use mlirexpr_dialects::ops::plan::IfPlan;
use mlirexpr_dialects::ops::{Flow, Kernel, Kind};
use mlirexpr_dialects::target::Cost;

use super::function::Function;
use super::record::Decisions;

pub fn plan<'c>(function: &Function<'_, 'c>, lanes: u32) -> Decisions<'c, IfPlan> {
    let mut plans = Decisions::default();
    for (op, kind) in &function.ops {
        if *kind == Flow::If.into() {
            let If { condition, arms } = If::of(*op);
            let is_divergent = lanes > 1 && function.variances.varies(condition);
            let masks = || IfPlan::Masks { skips: arms.map(|arm| is_skipped(function, arm)) };
            plans.insert(*op, if is_divergent { masks() } else { IfPlan::Branch });
        }
    }
    plans
}

/// Whether to ask first if any lane takes `arm`.
fn is_skipped<'c>(function: &Function<'_, 'c>, arm: Block<'c>) -> bool {
    let mut cost = Cost::ZERO;
    for op in arm.contents() {
        match op.kind() {
            Kind::Prim(_) if function.variances.varies(op.result()) => {
                cost += function.model.work(op, &function.variances).per_register;
            }
            // Idle lanes may point anywhere in the image, and so miss the cache.
            Kind::Kernel(Kernel::Load { .. }) => return true,
            kind if kind.is_pure() => {}
            // This is no matter of cost: an effect relies on there being a lane that runs.
            _ => return true,
        }
    }
    cost >= function.model.costs().branch
}
