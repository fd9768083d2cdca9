//! Shares the columns of a minimum or a maximum.

use std::ops::RangeInclusive;

use mlirexpr_dialects::ir::{Builder, Op, Scalar, Value};
use mlirexpr_dialects::ops::{Kind, Prim};

use super::factors::{Algebra, Column, Factor, Window};
use super::shapes::Shapes;
use super::{Sharing, cost};
use crate::analysis::range::Ranges;

pub(super) fn share<'c>(sharing: &mut Sharing<'_, 'c>, root: Op<'c>, prim: Prim) {
    let Sharing { builder, shapes, ranges, producer, .. } = sharing;
    let extreme = root.result();
    let is_inner = |value: Value<'c>| {
        value.has_one_use()
            && value.uses().all(|(user, _)| user.kind() == Kind::Prim(prim) && user.block() == value.block())
    };
    if is_inner(extreme) || extreme.scalar() != Scalar::I32 {
        return;
    }
    let (mut window, mut pending) = (Window::default(), root.operands().to_vec());
    while let Some(value) = pending.pop() {
        match value.as_prim() {
            Some((inner, operands)) if inner == prim && is_inner(value) => pending.extend(operands),
            _ => window.add(shapes, value, 1),
        }
    }

    let factors = window.factor(shapes, Algebra::Collection, cost::SIMPLE);
    if factors.is_empty() || !producer.has_room_for(factors.len()) {
        return;
    }
    let mut terms: Vec<_> = window.rest(shapes, builder).into_iter().map(|(term, _)| term).collect();
    for Factor { column, uses } in factors {
        let values = column.keys().map(|&shape| producer.compute(shapes, shape)).collect();
        let computed = reduce(producer.builder(), prim, values);
        let buffer = producer.store(computed, Some(bounds(&column, shapes, ranges)));
        terms.extend(uses.into_iter().map(|(dx, _)| buffer.read(builder, [dx, 0])));
    }
    extreme.replace_with(reduce(builder, prim, terms));
}

/// The bounds of all the integers in a column.
pub(super) fn bounds<'c>(column: &Column, shapes: &Shapes<'c>, ranges: &Ranges<'c>) -> RangeInclusive<i64> {
    let ranges = column.keys().map(|&shape| ranges.signed(shapes.example(shape)));
    ranges.reduce(|a, b| *a.start().min(b.start())..=*a.end().max(b.end())).expect("a column has a term")
}

/// Combines values in a balanced tree.
fn reduce<'c>(builder: &Builder<'c>, prim: Prim, mut values: Vec<Value<'c>>) -> Value<'c> {
    while values.len() > 1 {
        values =
            values.chunks(2).map(|pair| if pair.len() == 2 { builder.prim(prim, pair) } else { pair[0] }).collect();
    }
    values[0]
}
