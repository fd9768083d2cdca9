//! Shares a computation that is written out at several offsets, as it stands.

use std::collections::BTreeMap;

use mlirexpr_dialects::ir::{Scalar, Value};
use mlirexpr_dialects::ops::Rate;
use mlirexpr_dialects::target::Cost;

use super::shapes::{Offset, Shape};
use super::sharing::Sharing;

pub fn share<'c>(sharing: &mut Sharing<'_, 'c>) {
    let Sharing { function, builder, shapes, ranges, producer } = sharing;
    let mut repeats: BTreeMap<Shape, Vec<(Value<'c>, Offset)>> = BTreeMap::new();
    let is_storable = |value: Value<'c>| matches!(value.scalar(), Scalar::I32 | Scalar::F32) && value.is_used();
    for value in function.body().ops().into_iter().flat_map(|op| op.results()).filter(|&value| is_storable(value)) {
        if let Some((shape, offset)) = shapes.place(value) {
            repeats.entry(shape).or_default().push((value, offset));
        }
    }

    // The largest first. A value goes with a user that is shared, unless it has others.
    let mut gone = rustc_hash::FxHashSet::default();
    for (shape, mut values) in repeats.into_iter().rev() {
        values.retain(|&(value, _)| {
            let is_needed = value.uses().any(|(user, _)| {
                let results = user.results();
                results.is_empty() || results.iter().any(|result| result.is_used() && !gone.contains(result))
            });
            if !is_needed {
                gone.insert(value);
            }
            is_needed
        });
        // What repeats along a row is cheaper to share through a line, so a frame's buffer earns only the rest.
        let mut distinct: Vec<_> =
            values.iter().map(|&(_, [dx, dy])| if shapes.rate() == Rate::Row { dx } else { dy }).collect();
        distinct.sort_unstable();
        distinct.dedup();
        let whole_cost =
            |&(value, offset): &(Value<'c>, Offset)| shapes.cost(shape, offset) * value.uses().count() as f64;
        let Some(each) = values.iter().map(whole_cost).reduce(Cost::min) else { continue };
        let before = each * distinct.len() as f64;
        let model = &shapes.model;
        let after = each + model.sweep() + model.buffer(shapes.rate()) + model.tap(1) * distinct.len() as f64;
        if after >= before || !producer.has_room_for(1) {
            continue;
        }
        let computed = producer.compute(shapes, shape);
        let buffer =
            producer.store(computed, (!computed.scalar().is_float()).then(|| ranges.signed(shapes.example(shape))));
        for (value, offset) in values {
            builder.before(value.definition().expect("a shape is an op's result"));
            value.replace_with(buffer.read(builder, offset));
        }
    }
}
