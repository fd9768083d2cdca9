//! Shares the columns of a weighted sum of integers. Their arithmetic wraps, so any grouping gives the same.

use std::collections::BTreeMap;

use mlirexpr_dialects::ir::{Builder, Op, Scalar, Value};
use mlirexpr_dialects::ops::Prim;
use smallvec::{SmallVec, smallvec};

use super::factors::{Algebra, Factor, Window};
use super::{Sharing, cost};

pub(super) fn share<'c>(sharing: &mut Sharing<'_, 'c>, root: Op<'c>) {
    let Sharing { builder, shapes, ranges, producer, .. } = sharing;
    let sum = root.result();
    if parts(sum).is_none() || is_inner(sum) {
        return;
    }
    let (mut window, mut constant) = (Window::default(), 0_i64);
    let mut pending = vec![(sum, 1_i64)];
    while let Some((value, weight)) = pending.pop() {
        // A multiple of a tap is looked into even if another sum has it too.
        let is_scaled_term = |parts: &Parts<'c>| matches!(parts[..], [(term, _)] if self::parts(term).is_none());
        match parts(value).filter(|parts| value == sum || value.has_one_use() || is_scaled_term(parts)) {
            Some(parts) => pending.extend(parts.into_iter().map(|(part, scale)| (part, wrap(weight * scale)))),
            None if let Some(term) = value.as_integer() => constant = wrap(constant + weight * term),
            None => window.add(shapes, value, weight),
        }
    }

    let factors = window.factor(shapes, Algebra::Sum, cost::SIMPLE);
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

type Parts<'c> = SmallVec<[(Value<'c>, i64); 2]>;

/// The operands that a value is a weighted sum of.
fn parts(value: Value<'_>) -> Option<Parts<'_>> {
    let (prim, operands) = value.as_prim().filter(|_| value.scalar() == Scalar::I32)?;
    let &[a, b] = &operands[..] else { return None };
    Some(match (prim, a.as_integer(), b.as_integer()) {
        (Prim::AddI, ..) => smallvec![(a, 1), (b, 1)],
        (Prim::SubI, ..) => smallvec![(a, 1), (b, -1)],
        (Prim::MulI, _, Some(scale)) => smallvec![(a, scale)],
        (Prim::MulI, Some(scale), _) => smallvec![(b, scale)],
        (Prim::ShlI, _, Some(count @ 0..32)) => smallvec![(a, 1 << count)],
        _ => return None,
    })
}

/// Whether a value is only a part of a larger sum in the same block.
fn is_inner(value: Value<'_>) -> bool {
    let is_sum = |user: Op<'_>| user.results().first().is_some_and(|&result| parts(result).is_some());
    value.has_one_use() && value.uses().all(|(user, _)| user.block() == value.block() && is_sum(user))
}

fn wrap(value: i64) -> i64 {
    (value as i32).into()
}

/// Adds the terms of equal weight first, so that each weight takes one multiplication.
fn add_up<'c>(builder: &Builder<'c>, terms: Vec<(Value<'c>, i64)>) -> Value<'c> {
    // The terms come with whether they are subtracted, and so does their sum.
    let total = |mut terms: Vec<(Value<'c>, bool)>| {
        terms.sort_by_key(|&(_, is_subtracted)| is_subtracted);
        let (first, sign) = terms[0];
        let add = |sum, &(term, other): &(_, bool)| {
            builder.prim(if other == sign { Prim::AddI } else { Prim::SubI }, &[sum, term])
        };
        (terms[1..].iter().fold(first, add), sign)
    };
    let mut groups: BTreeMap<i64, Vec<_>> = BTreeMap::new();
    terms.into_iter().for_each(|(term, weight)| groups.entry(weight.abs()).or_default().push((term, weight < 0)));
    let scaled = groups.into_iter().map(|(weight, terms)| {
        let (sum, is_subtracted) = total(terms);
        let product = match weight {
            1 => sum,
            _ if weight.count_ones() == 1 => builder.with_int(Prim::ShlI, sum, weight.ilog2().into()),
            _ => builder.with_int(Prim::MulI, sum, weight),
        };
        (product, is_subtracted)
    });
    match total(scaled.collect()) {
        (sum, false) => sum,
        (sum, true) => builder.prim(Prim::SubI, &[builder.int(Scalar::I32, 0), sum]),
    }
}
