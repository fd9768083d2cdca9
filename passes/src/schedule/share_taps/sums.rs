//! Shares the columns of a weighted sum of integers. Their arithmetic wraps, so any grouping gives the same.

use mlirexpr_dialects::ir::{Builder, Op, Value};
use mlirexpr_dialects::ops::Prim;
use mlirexpr_dialects::target::Cost;

use super::factors::{Algebra, Factor, Window};
use super::sharing::Sharing;
use crate::analysis::linear::{Linear, parts_of, wrap};

pub fn share<'c>(sharing: &mut Sharing<'_, 'c>, root: Op<'c>) {
    let Sharing { builder, shapes, ranges, producer, .. } = sharing;
    let sum = root.result();
    let Some(Linear { terms, mut constant }) = terms(sum) else { return };
    let mut window = Window::default();
    terms.into_iter().for_each(|(term, weight)| window.add(shapes, term, weight));

    // Each sample is widened, and then added.
    let factors = window.factor(shapes, Algebra::Sum, Cost::ops(2.0), Cost::ZERO);
    if factors.is_empty() || !producer.has_room_for(factors.len()) {
        return;
    }
    let mut terms = window.rest(shapes, builder);
    for Factor { column, uses } in factors {
        let (mut low, mut high) = (0_i64, 0_i64);
        for (&shape, &weight) in &column {
            let range = ranges.signed(shapes.example(shape));
            let (a, b) = (range.start() * weight, range.end() * weight);
            (low, high) = (low.saturating_add(a.min(b)), high.saturating_add(a.max(b)));
        }
        let column = column.into_iter().map(|(shape, weight)| (producer.compute(shapes, shape), weight)).collect();
        let computed = add_up(producer.builder(), column);
        let buffer = producer.store(computed, (low == wrap(low) && high == wrap(high)).then_some(low..=high));
        for (dx, scale) in uses {
            terms.push((buffer.read_biased(builder, [dx, 0]), scale));
            constant = wrap(constant + buffer.bias * scale);
        }
    }
    sum.replace_with(builder.offset(add_up(builder, terms), constant));
}

/// The terms of a whole sum.
pub fn terms(sum: Value<'_>) -> Option<Linear<'_>> {
    if parts_of(sum).is_none() || is_inner(sum) {
        return None;
    }
    // A multiple of a tap is looked into even if another sum has it too.
    let is_scaled_term = |value| matches!(parts_of(value).as_deref(), Some(&[(term, _)]) if parts_of(term).is_none());
    Some(Linear::of(&[(sum, 1)], |value| value == sum || is_inner(value) || is_scaled_term(value)))
}

/// Whether a value is only a part of a larger sum in the same block.
fn is_inner(value: Value<'_>) -> bool {
    let is_sum = |user: Op<'_>| user.results().first().is_some_and(|&result| parts_of(result).is_some());
    value.has_one_use() && value.uses().all(|(user, _)| user.block() == value.block() && is_sum(user))
}

/// The pass `regroup-sums` finds the best order later.
pub fn add_up<'c>(builder: &Builder<'c>, terms: Vec<(Value<'c>, i64)>) -> Value<'c> {
    let products = terms
        .into_iter()
        .map(|(term, weight)| if weight == 1 { term } else { builder.with_int(Prim::MulI, term, weight) });
    products.reduce(|sum, product| builder.prim(Prim::AddI, &[sum, product])).expect("a sum has a term")
}
