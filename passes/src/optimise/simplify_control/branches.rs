//! Simplifies one `scf.if`.

use mlirexpr_dialects::ir::{Block, Builder, If, Op, Value, Values};
use mlirexpr_dialects::ops::{Flow, Kernel, Kind};
use rustc_hash::FxHashMap;

use super::conditions::{choose, polarity};
use crate::analysis::code_size::weight;
use crate::support::regions::inline;

/// Arms that weigh no more than this together are cheaper to run than to test for.
const CHEAP_ARMS: usize = 16;
/// What may be computed ahead of a branch to turn one of its results into a select.
const CHEAP_RESULT: usize = 2;

/// Says whether anything changed.
pub fn simplify<'c>(builder: &Builder<'c>, op: Op<'c>) -> bool {
    builder.before(op);
    let branch = If::of(op);
    if let Some(holds) = branch.condition.as_constant() {
        take_arm(builder, op, holds != 0);
        return true;
    }
    if let (condition, false) = polarity(branch.condition) {
        let swapped = builder.if_else(condition, |holds| {
            let arm = branch.arms[usize::from(holds)];
            inline(builder, arm, &[]);
            arm.terminator().operands()
        });
        op.replace(&swapped);
        return true;
    }
    let changed = select_cheap_results(builder, op);
    speculate(builder, op) || changed
}

/// Puts one arm in place of a branch.
pub fn take_arm<'c>(builder: &Builder<'c>, op: Op<'c>, holds: bool) {
    let arm = If::of(op).arms[usize::from(!holds)];
    builder.before(op);
    inline(builder, arm, &[]);
    op.replace(&arm.terminator().operands());
}

/// Computes outside what is nearly free in both arms. This takes a counter's step out from under a `break`, which
/// keeps the counter uniform, and turns flags back into conditions.
fn select_cheap_results<'c>(builder: &Builder<'c>, op: Op<'c>) -> bool {
    let branch = If::of(op);
    let [then, otherwise] = branch.yields();
    let (mut changed, mut seen) = (false, FxHashMap::default());
    for (index, result) in op.results().into_iter().enumerate().filter(|(_, result)| result.is_used()) {
        let values = [then[index], otherwise[index]];
        let mut ahead = Vec::new();
        let mut is_cheap = |arm: usize| {
            let mut budget = CHEAP_RESULT;
            gather(values[arm], branch.arms[arm], &mut budget, &mut ahead)
        };
        let simpler = if is_cheap(0) && is_cheap(1) {
            ahead.into_iter().for_each(|needed| needed.move_before(op));
            choose(builder, branch.condition, values)
        } else {
            *seen.entry(values).or_insert(result)
        };
        result.replace_with(simpler);
        changed |= simpler != result;
    }
    changed
}

/// Lists the ops of `arm` that `value` needs, each after its operands, if they are pure and within the budget.
fn gather<'c>(value: Value<'c>, arm: Block<'c>, budget: &mut usize, ops: &mut Vec<Op<'c>>) -> bool {
    let Some(op) = value.definition().filter(|op| op.block() == arm && !ops.contains(op)) else { return true };
    let Some(left) = budget.checked_sub(weight(op)).filter(|_| op.kind().is_pure()) else { return false };
    *budget = left;
    let found = op.operands().into_iter().all(|operand| gather(operand, arm, budget, ops));
    ops.push(op);
    found
}

/// Runs both arms if they are cheap, and selects between their results.
fn speculate<'c>(builder: &Builder<'c>, op: Op<'c>) -> bool {
    let branch = If::of(op);
    let is_check = |op: Op<'c>| matches!(op.kind(), Kind::Kernel(Kernel::FailIf { .. }));
    let mut total = 0;
    let is_cheap = branch.arms.into_iter().flat_map(Block::contents).all(|inner| {
        total += weight(inner);
        total <= CHEAP_ARMS && (inner.kind().is_pure() || is_check(inner))
    });
    if !is_cheap || (total > 0 && is_loop_test(op)) {
        return false;
    }
    for (arm, holds) in branch.arms.into_iter().zip([true, false]) {
        for check in arm.contents().into_iter().filter(|&inner| is_check(inner)) {
            builder.before(check);
            let reached = if holds { branch.condition } else { builder.not(branch.condition) };
            check.set_operand(0, builder.and(reached, check.operand(0)));
        }
        builder.before(op);
        inline(builder, arm, &[]);
    }
    let [then, otherwise] = branch.yields();
    let results: Values =
        then.into_iter().zip(otherwise).map(|(a, b)| choose(builder, branch.condition, [a, b])).collect();
    op.replace(&results);
    true
}

/// Whether a branch holds the body of a `while` loop, which is better rotated than run once too often.
pub fn is_loop_test(branch: Op<'_>) -> bool {
    let end = branch.block().terminator();
    end.kind() == Flow::Condition.into() && polarity(end.operand(0)).0 == branch.operand(0)
}
