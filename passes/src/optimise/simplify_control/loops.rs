//! Simplifies one loop.

use mlirexpr_dialects::ir::{Block, Builder, If, Iteration, Loop, Op, Value, Values};
use mlirexpr_dialects::ops::{Flow, Prim};
use rustc_hash::FxHashMap;

use super::branches::{is_loop_test, take_arm};
use super::conditions::polarity;
use crate::analysis::code_size::weight;
use crate::support::copies::Copies;
use crate::support::regions::{inline, poison, replace_loop};

/// The weight of the ops around a `while` loop's test that rotation may copy.
const CHEAP_TEST: usize = 64;
/// How many ops deep the next turn's values are searched for uses of the loop's condition.
const ASSUMPTION_DEPTH: usize = 4;

/// Says whether anything changed.
pub fn simplify<'c>(builder: &Builder<'c>, op: Op<'c>) -> bool {
    let view = Loop::of(op);
    if view.iteration().repeat.as_constant() == Some(0) {
        builder.before(op);
        inline(builder, view.body, &view.initial);
        replace_loop(op, &view.iteration().exits);
        return true;
    }
    let changed = assume_repeat(builder, &view) | bypass_arguments(&view) | hoist_invariants(op) | bypass_exits(&view);
    rotate(builder, op) || changed
}

/// There is a next turn only if the condition holds, so its values may assume that. A count such as `n + more`
/// becomes `n + 1`, which is the same in every lane that still runs.
fn assume_repeat<'c>(builder: &Builder<'c>, view: &Loop<'c>) -> bool {
    let Iteration { repeat, next, .. } = view.iteration();
    let mut facts = FxHashMap::default();
    let mut pending = vec![(repeat, true)];
    while let Some((condition, holds)) = pending.pop() {
        let (base, positive) = polarity(condition);
        let holds = holds == positive;
        if base.as_constant().is_none()
            && facts.insert(base, holds).is_none()
            && let Some((prim, operands)) = base.as_prim()
            && prim == if holds { Prim::AndI } else { Prim::OrI }
        {
            pending.extend(operands.into_iter().map(|operand| (operand, holds)));
        }
    }
    let end = view.body.terminator();
    builder.before(end);
    let mut changed = false;
    for (index, value) in next.into_iter().enumerate() {
        let assumed = assume(builder, value, view.body, &facts, ASSUMPTION_DEPTH);
        end.set_operand(1 + index, assumed);
        changed |= assumed != value;
    }
    changed
}

fn assume<'c>(
    builder: &Builder<'c>,
    value: Value<'c>,
    body: Block<'c>,
    facts: &FxHashMap<Value<'c>, bool>,
    depth: usize,
) -> Value<'c> {
    if let Some(&holds) = facts.get(&value) {
        return builder.constant(value.ty(), holds.into());
    }
    let is_worth_a_copy = depth > 0 && value.block() == body && value.definition().is_some_and(|op| weight(op) == 1);
    let Some((prim, operands)) = value.as_prim().filter(|_| is_worth_a_copy) else { return value };
    let assumed: Values = operands.iter().map(|&operand| assume(builder, operand, body, facts, depth - 1)).collect();
    if assumed == operands { value } else { builder.value(prim, &assumed, value.ty()) }
}

/// Stops using arguments that never change, or that always equal another.
fn bypass_arguments(view: &Loop<'_>) -> bool {
    let (mut changed, mut seen) = (false, FxHashMap::default());
    let end = view.body.terminator();
    for (index, argument) in view.body.arguments().into_iter().enumerate().filter(|(_, argument)| argument.is_used()) {
        let (initial, next) = (view.initial[index], end.operand(1 + index));
        let simpler = if next == argument || next == initial || next.is_poison() {
            initial
        } else {
            *seen.entry((initial, next)).or_insert(argument)
        };
        argument.replace_with(simpler);
        changed |= simpler != argument;
    }
    changed
}

/// The body runs at least once, so nothing is computed that would not have been.
fn hoist_invariants(op: Op<'_>) -> bool {
    let body = op.body();
    let mut changed = false;
    for inner in body.contents() {
        if inner.operands().iter().all(|operand| operand.block() != body) && inner.kind().is_pure() {
            inner.move_before(op);
            changed = true;
        }
    }
    changed
}

/// Stops using results that were known before the loop, or that equal another.
fn bypass_exits(view: &Loop<'_>) -> bool {
    let (mut changed, mut seen) = (false, FxHashMap::default());
    for (&result, exit) in view.results.iter().zip(view.iteration().exits).filter(|(result, _)| result.is_used()) {
        let simpler = if exit.block() == view.body { *seen.entry(exit).or_insert(result) } else { exit };
        result.replace_with(simpler);
        changed |= simpler != result;
    }
    changed
}

/// Turns `do { if c { A } else { B } } while c` into `if c { do { A } while c }; B`.
fn rotate<'c>(builder: &Builder<'c>, op: Op<'c>) -> bool {
    let view = Loop::of(op);
    let ops = view.body.contents();
    let mut impure = ops.iter().enumerate().filter(|(_, inner)| !inner.kind().is_pure());
    let (Some((position, &branch)), None) = (impure.next(), impure.next()) else { return false };
    let is_cheap = || ops.iter().map(|&inner| weight(inner)).sum::<usize>() <= CHEAP_TEST;
    if branch.kind() != Flow::If.into() || !is_loop_test(branch) || !is_cheap() {
        return false;
    }
    let (ahead, behind) = (&ops[..position], &ops[position + 1..]);
    let Iteration { repeat, exits, .. } = view.iteration();
    let (condition, stays_if) = polarity(repeat);
    let last_arm = If::of(branch).arms[usize::from(stays_if)];

    let start_turn = |arguments: &[Value<'c>]| {
        let mut copies = Copies::default();
        view.body.arguments().into_iter().zip(arguments).for_each(|(old, &new)| copies.set(old, new));
        ahead.iter().for_each(|&inner| _ = copies.copy(builder, inner));
        copies
    };
    let test = |arguments: &[Value<'c>]| {
        let holds = start_turn(arguments).get(condition);
        if stays_if { holds } else { builder.not(holds) }
    };

    // The loop is rebuilt around its old ops, so the last turn is copied first, with stand-ins for its arguments.
    builder.before(op);
    let enters = test(&view.initial);
    let last_turn = poison(builder, condition.ty()).definition().expect("poison is an op");
    let stand_ins: Values = view.initial.iter().map(|value| poison(builder, value.ty())).collect();
    let mut copies = start_turn(&stand_ins);
    last_arm.contents().into_iter().for_each(|inner| _ = copies.copy(builder, inner));
    for (result, value) in branch.results().into_iter().zip(last_arm.terminator().operands()) {
        copies.set(result, copies.get(value));
    }
    behind.iter().for_each(|&inner| _ = copies.copy(builder, inner));
    let exits: Values = exits.into_iter().map(|exit| copies.get(exit)).collect();

    take_arm(builder, branch, stays_if);
    let end = view.body.terminator();
    builder.before(end);
    end.set_operand(0, test(&view.iteration().next));
    builder.before(last_turn);
    let turn = |arguments: &[Value<'c>]| {
        inline(builder, view.body, arguments);
        let Iteration { repeat, next, .. } = view.iteration();
        Iteration { repeat, exits: next.clone(), next }
    };
    let finals = builder
        .if_else(enters, |holds| if holds { builder.do_while(&view.initial, turn) } else { view.initial.clone() });
    replace_loop(op, &exits);
    stand_ins.into_iter().zip(finals).for_each(|(stand_in, value)| stand_in.replace_with(value));
    true
}
