//! A function's plan, and its way into the IR and out again.

use mlirexpr_dialects::Diagnostic;
use mlirexpr_dialects::ir::{Context, Op};
use mlirexpr_dialects::ops::plan::{Decision, IfPlan, LoadPlan, ReducePlan, RowPlan, StorePlan, TapPlan};
use mlirexpr_dialects::ops::{Flow, Kernel, Kind};
use rustc_hash::FxHashMap;

use super::arrays::{Capacity, capacities};
use crate::analysis::variance::Variances;

/// A decision for each op of one kind.
pub type Decisions<'c, T> = FxHashMap<Op<'c>, T>;

pub struct Plan<'c> {
    pub row: RowPlan,
    pub taps: Decisions<'c, TapPlan>,
    pub loads: Decisions<'c, LoadPlan>,
    pub stores: Decisions<'c, StorePlan>,
    pub reductions: Decisions<'c, ReducePlan>,
    pub ifs: Decisions<'c, IfPlan>,

    // These follow from the ops alone, so they are not recorded.
    pub variances: Variances<'c>,
    pub arrays: Vec<Capacity>,
}

impl<'c> Plan<'c> {
    pub fn record(&self, context: &'c Context, function: Op<'c>) {
        self.row.record(context, function);
        record_all(context, &self.taps);
        record_all(context, &self.loads);
        record_all(context, &self.stores);
        record_all(context, &self.reductions);
        record_all(context, &self.ifs);
    }

    /// The plan that `function` and its `ops` show.
    pub fn recorded(function: Op<'c>, ops: &[(Op<'c>, Kind)], variances: Variances<'c>) -> Result<Self, Diagnostic> {
        let (taps, loads, stores, reductions, ifs) = Default::default();
        let mut plan =
            Self { row: read(function)?, taps, loads, stores, reductions, ifs, variances, arrays: capacities(ops) };
        for &(op, ref kind) in ops {
            match kind {
                Kind::Kernel(Kernel::Tap { .. }) => _ = plan.taps.insert(op, read(op)?),
                Kind::Kernel(Kernel::Load { .. }) => _ = plan.loads.insert(op, read(op)?),
                Kind::Kernel(Kernel::Store { .. } | Kernel::StoreBelow { .. }) => _ = plan.stores.insert(op, read(op)?),
                Kind::Kernel(Kernel::Reduce { .. }) => _ = plan.reductions.insert(op, read(op)?),
                Kind::Flow(Flow::If) => _ = plan.ifs.insert(op, read(op)?),
                _ => {}
            }
        }
        Ok(plan)
    }
}

fn record_all<'c>(context: &'c Context, decisions: &Decisions<'c, impl Decision>) {
    for (&op, decision) in decisions {
        decision.record(context, op);
    }
}

fn read<T: Decision>(op: Op<'_>) -> Result<T, Diagnostic> {
    T::recorded(op).ok_or_else(|| {
        let error = Diagnostic::error(format!("`{}` has no valid plan", op.name())).at(op);
        error.help("take `plan` off the function, and `vectorize` makes a new one")
    })
}
