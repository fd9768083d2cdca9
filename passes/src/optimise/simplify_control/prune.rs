//! Drops the results of branches, and the values of loops, that nothing needs, even if they feed themselves.

use mlirexpr_dialects::ir::{Builder, If, Iteration, Loop, Op, Value, Values};
use mlirexpr_dialects::ops::{Flow, Kind};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::support::regions::{inline, poison};

/// Says whether anything changed.
pub fn prune<'c>(builder: &Builder<'c>, function: Op<'c>) -> bool {
    let ops = function.nested();
    let live = live_values(&ops);
    let mask = |values: Values<'c>| -> Vec<bool> { values.iter().map(|value| live.contains(value)).collect() };
    // All is decided before anything is rebuilt, because rebuilding makes new values.
    let plan = |op: Op<'c>| match op.kind() {
        Kind::Flow(Flow::If) => Some((op, None, mask(op.results()))),
        Kind::Flow(Flow::While) => Some((op, Some(mask(op.body().arguments())), mask(Loop::of(op).results))),
        _ => None,
    };
    let mut plans: Vec<_> = ops.into_iter().filter_map(plan).collect();
    plans.retain(|(_, carried, results)| carried.iter().flatten().chain(results).any(|&is_live| !is_live));
    for (op, carried, results) in &plans {
        builder.before(*op);
        match carried {
            Some(carried) => prune_loop(builder, *op, carried, results),
            None => prune_branch(builder, *op, results),
        }
    }
    !plans.is_empty()
}

fn live_values<'c>(ops: &[Op<'c>]) -> FxHashSet<Value<'c>> {
    let mut pending = Vec::new();
    let mut sources: FxHashMap<Value<'c>, [Value<'c>; 2]> = FxHashMap::default();
    for &op in ops {
        match op.kind() {
            Kind::Flow(Flow::If) => {
                let [then, otherwise] = If::of(op).yields();
                sources.extend(op.results().into_iter().zip(then.into_iter().zip(otherwise).map(Into::into)));
                pending.push(op.operand(0));
            }
            Kind::Flow(Flow::While) => {
                let view = Loop::of(op);
                let Iteration { repeat, next, exits } = view.iteration();
                sources
                    .extend(view.body.arguments().into_iter().zip(view.initial.into_iter().zip(next).map(Into::into)));
                sources.extend(view.results.into_iter().zip(exits.into_iter().map(|exit| [exit; 2])));
                pending.push(repeat);
            }
            Kind::Flow(Flow::Yield | Flow::Condition) => {}
            kind if kind.is_pure() => {}
            _ => pending.extend(op.operands()),
        }
    }
    let mut live = FxHashSet::default();
    while let Some(value) = pending.pop() {
        if live.insert(value) {
            match sources.get(&value) {
                Some(sources) => pending.extend(sources),
                None => pending.extend(value.definition().into_iter().flat_map(Op::operands)),
            }
        }
    }
    live
}

fn prune_branch<'c>(builder: &Builder<'c>, op: Op<'c>, live: &[bool]) {
    let If { condition, arms } = If::of(op);
    let results = builder.if_else(condition, |holds| {
        let arm = arms[usize::from(!holds)];
        inline(builder, arm, &[]);
        keep(&arm.terminator().operands(), live)
    });
    substitute(builder, &op.results(), live, &results);
    op.erase();
}

fn prune_loop<'c>(builder: &Builder<'c>, op: Op<'c>, carried: &[bool], live: &[bool]) {
    let view = Loop::of(op);
    let results = builder.do_while(&keep(&view.initial, carried), |arguments| {
        substitute(builder, &view.body.arguments(), carried, arguments);
        inline(builder, view.body, &[]);
        let Iteration { repeat, next, exits } = view.iteration();
        Iteration { repeat, next: keep(&next, carried), exits: keep(&exits, live) }
    });
    substitute(builder, &view.results, live, &results);
    op.erase();
}

fn keep<'c>(values: &[Value<'c>], live: &[bool]) -> Values<'c> {
    values.iter().zip(live).filter(|(_, is_live)| **is_live).map(|(&value, _)| value).collect()
}

/// Replaces the live ones of `old` by `kept`, and the others, which only dead ops use, by poison.
fn substitute<'c>(builder: &Builder<'c>, old: &[Value<'c>], live: &[bool], kept: &[Value<'c>]) {
    keep(old, live).into_iter().zip(kept).for_each(|(old, &new)| old.replace_with(new));
    old.iter().filter(|dead| dead.is_used()).for_each(|dead| dead.replace_with(poison(builder, dead.ty())));
}
