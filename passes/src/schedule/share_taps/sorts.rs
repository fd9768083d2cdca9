//! Sorts each column of a window once, so that a pixel has only to merge them.

use std::iter::repeat_n;

use mlirexpr_dialects::ir::{Builder, Op, Scalar, Value};
use mlirexpr_dialects::ops::Rate;
use mlirexpr_dialects::target::Cost;

use super::extremes::bounds;
use super::factors::{Algebra, Factor, Window};
use super::sharing::Sharing;
use crate::support::comparators::{WIDEST, apply, from_key, to_key};
use crate::support::networks::Designer;

pub fn share<'c>(sharing: &mut Sharing<'_, 'c>, sort: Op<'c>, designer: &mut Designer) {
    let Sharing { builder, shapes, ranges, producer, .. } = sharing;
    let (values, results) = (sort.operands(), sort.results());
    let mut window = Window::default();
    values.iter().for_each(|&value| window.add(shapes, value, 1));
    // A term is priced so high that any repeated column is tried. The sizes of the circuits decide.
    let factors = window.factor(shapes, Algebra::Collection, Cost::ops(8.0), Cost::ZERO);
    let height = |factor: &Factor| factor.column.values().sum::<i64>() as usize;
    let lines = factors.iter().map(height).sum();
    if factors.is_empty() || values.len() > WIDEST || !producer.has_room_for(lines) {
        return;
    }

    let ranks: Vec<_> = (0..results.len()).filter(|&rank| results[rank].is_used()).collect();
    let shared_runs = factors.iter().flat_map(|factor| repeat_n(height(factor), factor.uses.len()));
    let runs: Vec<_> = shared_runs.chain(repeat_n(1, window.count() as usize)).collect();
    let merge = designer.merge(&runs, &ranks);
    // For each factor, the ranks that any of its uses reads.
    let mut reads = merge.reads().into_iter();
    let wanted = factors.iter().map(|factor| {
        let reads: Vec<_> = reads.by_ref().take(height(factor) * factor.uses.len()).collect();
        (0..height(factor))
            .filter(|&rank| reads.iter().skip(rank).step_by(height(factor)).any(|&is_read| is_read))
            .collect()
    });
    let wanted: Vec<Vec<_>> = wanted.collect();

    // Floats are compared as integers. Here only a column is converted, and without sharing each value is.
    let is_float = values[0].scalar().is_float();
    let (model, conversion) = (&shapes.model, if is_float { Cost::ops(2.0) } else { Cost::ZERO });
    let mut gain = Cost::ops(Designer::quick().select(values.len(), &ranks).len() as f64 - merge.len() as f64);
    for (factor, ranks) in factors.iter().zip(&wanted).filter(|(_, ranks)| !ranks.is_empty()) {
        let (height, stored, uses) = (height(factor) as f64, ranks.len() as f64, factor.uses.len() as f64);
        gain += model.tap(1) * uses * (height - stored) + conversion * (uses - 1.0) * height;
        gain -= model.tap(0) * height + model.buffer(Rate::Row) * stored;
        gain -= Cost::ops(designer.select(height as usize, ranks).len() as f64);
    }
    if gain <= model.sweep() {
        return;
    }

    let key = |builder: &Builder<'c>, value: Value<'c>| if is_float { to_key(builder, value) } else { value };
    let mut inputs = Vec::new();
    for (factor, ranks) in factors.iter().zip(wanted) {
        let mut buffers = vec![None; height(factor)];
        if !ranks.is_empty() {
            let shapes_in_column = factor.column.iter().flat_map(|(&shape, &count)| repeat_n(shape, count as usize));
            let column: Vec<_> = shapes_in_column.map(|shape| producer.compute(shapes, shape)).collect();
            let keys: Vec<_> = column.into_iter().map(|value| key(producer.builder(), value)).collect();
            let sorted = apply(producer.builder(), &designer.select(keys.len(), &ranks), &keys);
            let bounds = (!is_float).then(|| bounds(&factor.column, shapes, ranges));
            ranks
                .iter()
                .zip(sorted)
                .for_each(|(&rank, value)| buffers[rank] = Some(producer.store(value, bounds.clone())));
        }
        for &(dx, _) in &factor.uses {
            let unread = || builder.int(Scalar::I32, 0);
            inputs.extend(
                buffers.iter().map(|buffer| buffer.map_or_else(unread, |buffer| buffer.read(builder, [dx, 0]))),
            );
        }
    }
    for (value, count) in window.rest(shapes, builder) {
        inputs.extend(repeat_n(key(builder, value), count as usize));
    }
    for (&rank, key) in ranks.iter().zip(apply(builder, &merge, &inputs)) {
        results[rank].replace_with(if is_float { from_key(builder, key) } else { key });
    }
}
