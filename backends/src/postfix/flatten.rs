//! Turns branches into `?`, for readers that have no jumps. Both arms are computed.

use mlirexpr_dialects::Diagnostic;
use mlirexpr_dialects::ir::{Block, Builder, Op, Value, Values};
use mlirexpr_dialects::operator::Operator;
use mlirexpr_dialects::ops::{Flow, Kind};
use rustc_hash::FxHashMap;

use super::order;
use super::support::{self, Reader};

/// A value that is above zero when control gets somewhere, or `None` if it always does.
type Guard<'c> = Option<Value<'c>>;

/// Leaves one block. No op with an effect is moved out of its branch unnoticed, as these readers refuse them all.
pub fn flatten<'c>(builder: &Builder<'c>, function: Op<'c>, reader: Reader) -> Result<(), Diagnostic> {
    let order = order::forwards(function);
    let places: FxHashMap<_, _> = order.iter().copied().zip(0..).collect();
    let end = function.body().terminator();
    let mut arrivals: Vec<Vec<(Guard<'c>, Values<'c>)>> = vec![Vec::new(); order.len()];
    let mut furthest = 0;
    for (place, &block) in order.iter().enumerate() {
        let last = block.terminator();
        builder.before(end);
        builder.locate(last.location());
        let arrives = merge(builder, block, &arrivals[place]);
        // A block that no jump passes over is reached on every path.
        let guard = if furthest > place { arrives } else { None };
        block.ops().into_iter().filter(|&op| place > 0 && op != last).for_each(|op| op.move_before(end));

        let condition = if last.kind() == Kind::Flow(Flow::Branch) { last.operand(0).definition() } else { None };
        for (edge, (target, arguments)) in last.edges().into_iter().enumerate() {
            if places[&target] <= place {
                return Err(support::lacks(reader, "loops").at(last));
            }
            let taken = condition.map(|truth| match edge {
                0 => truth.operand(0),
                _ => negation(builder, truth.operand(0)),
            });
            let both = guard.zip(taken).map(|(guard, taken)| builder.apply(Operator::And, &[guard, taken]));
            arrivals[places[&target]].push((both.or(guard).or(taken), arguments));
            furthest = furthest.max(places[&target]);
        }
    }
    builder.effect(Flow::Return, &[]);
    end.erase();
    Block::erase_all(&order[1..]);
    Ok(())
}

/// Replaces a block's arguments with a choice among what arrives, and gives the block's guard.
fn merge<'c>(builder: &Builder<'c>, block: Block<'c>, arrivals: &[(Guard<'c>, Values<'c>)]) -> Guard<'c> {
    let ((_, last), others) = arrivals.split_last()?;
    for (index, argument) in block.arguments().into_iter().enumerate() {
        argument.replace_with(others.iter().rev().fold(last[index], |otherwise, (guard, values)| match *guard {
            Some(guard) if values[index] != otherwise => {
                builder.apply(Operator::Select, &[guard, values[index], otherwise])
            }
            _ => values[index],
        }));
    }
    let guards: Vec<_> = arrivals.iter().map(|(guard, _)| *guard).collect::<Option<_>>()?;
    guards.into_iter().reduce(|either, guard| builder.apply(Operator::Or, &[either, guard]))
}

/// A bare `not` would make NaN false both ways.
fn negation<'c>(builder: &Builder<'c>, value: Value<'c>) -> Value<'c> {
    let truth =
        if support::is_boolean(value) { value } else { builder.apply(Operator::Greater, &[value, builder.number(0)]) };
    builder.apply(Operator::Not, &[truth])
}
