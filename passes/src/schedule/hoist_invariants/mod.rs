//! Runs the loops, branches, arrays and wide sorts that are the same for every pixel ahead of the pixels.
//!
//! Requires: structured `kernel` IR with integers of 32 bits.
//! Ensures: such work is an earlier function of one pixel, which runs once if it is constant and cannot fail, and
//! otherwise for each frame. The pixels read its results, and the arrays that it filled, from buffers.
//! Leaves: plain arithmetic, which the vectoriser hoists. A loop inside a branch or a loop that varies. A loop that
//! could fail after a check that varies, which includes the count of an earlier loop against `loop_limit`.
//! Order: after `unroll` and `promote-arrays`, which do better where they can, and before `expand-ranks`, which makes
//! loops of wide sorts.

mod selection;

use std::collections::BTreeMap;

use mlirexpr_dialects::format::{Edge, SampleFormat, Shape};
use mlirexpr_dialects::ir::{Builder, Module, Op, Scalar, Value, Values};
use mlirexpr_dialects::ops::{Flow, Image, ImageId, Kernel, Kind, Rate, Role, Schedule, Symbol};
use mlirexpr_dialects::{Diagnostic, Settings};
use rustc_hash::FxHashSet;

use self::selection::{Invariant, Movable, Selection};
use super::tables::Entry;
use crate::analysis::range::Ranges;
use crate::analysis::variance::{Contents, Variance};
use crate::support::comparators::ALWAYS_A_CIRCUIT;
use crate::support::copies::Copies;
use crate::support::rewrite::{drop_unused, tidy};

pub fn hoist_invariants(module: &mut Module<'_>, settings: &Settings) -> Result<(), Diagnostic> {
    for sweep in module.sweeps() {
        let mut movable = Movable::Anything;
        for &function in &sweep {
            let Schedule { width, height, .. } = function.schedule();
            if (width, height) != (1, 1)
                && function.body().ops().into_iter().any(is_worth_moving)
                && let Some(selection) =
                    Selection::of(function, &Contents::of(module), movable, settings.loop_limit.is_some())
                && selection.ops.iter().any(|invariant| is_worth_moving(invariant.op))
            {
                hoist(module, function, sweep[0], &selection);
            }
            if sweep.len() > 1 && function.nested().into_iter().any(is_check) {
                movable = Movable::WhatCannotFail;
            }
        }
    }
    Ok(())
}

fn is_worth_moving(op: Op<'_>) -> bool {
    match op.kind() {
        Kind::Kernel(Kernel::Sort | Kernel::ArgSort) => op.operands().len() > ALWAYS_A_CIRCUIT,
        kind => matches!(kind, Kind::Flow(Flow::If | Flow::While) | Kind::Kernel(Kernel::Allocate { .. })),
    }
}

fn is_check(op: Op<'_>) -> bool {
    matches!(op.kind(), Kind::Kernel(Kernel::FailIf { .. }))
}

/// Moves the selection out of `function`, to a new function ahead of `first`.
fn hoist<'c>(module: &Module<'c>, function: Op<'c>, first: Op<'c>, selection: &Selection<'c>) {
    let moved: Vec<_> = selection.ops.iter().filter(|invariant| invariant.moves).map(|moved| moved.op).collect();
    let ranges = Ranges::all(module);
    let entries = needed_results(function, &moved).into_iter().map(|value| Entry::of(value, &ranges));
    let Some(entries) = entries.collect::<Option<Vec<_>>>() else { return };

    let builder = module.builder();
    builder.before(first);
    let name = format!("invariants{}", module.functions().len());
    let producer = builder.function(&name, Some(Schedule::SINGLE), &[], &[]);
    builder.at_end(producer.body());
    let copies = copy(&builder, selection, &ranges);
    let places = store_values(module, &builder, &entries, &copies);
    let tables = store_arrays(module, &builder, &selection.tables);
    builder.effect(Flow::Return, &[]);
    tidy(module, producer);
    if is_constant(producer, &Contents::of(module)) {
        builder.set_attributes(
            producer,
            Flow::Function { sym_name: name, schedule: Some(Schedule::new(Rate::Once, 1, 1)) },
        );
    }

    let load = |image, x, ty: Scalar| {
        builder.value(Kernel::Load { image, edge: Edge::Clamp }, &[x, builder.int(Scalar::I32, 0)], ty)
    };
    for (entry, (image, x)) in entries.into_iter().zip(places) {
        entry.replace(&builder, |ty| load(image, builder.int(Scalar::I32, x), ty));
    }
    // What is left of their uses is in ops that are about to go too.
    for &op in moved.iter().rev() {
        builder.before(op);
        op.replace(&op.results().iter().map(|result| builder.constant(result.ty(), 0)).collect::<Values>());
    }
    for op in function.nested() {
        if let Kind::Kernel(Kernel::Element { array }) = op.kind()
            && let Some(&image) = tables.get(&array)
        {
            builder.before(op);
            op.replace(&[load(image, op.operand(0), Scalar::F32)]);
        }
    }
    drop_unused(function);
}

/// The results of the `moved` ops that the rest of the function needs.
fn needed_results<'c>(function: Op<'c>, moved: &[Op<'c>]) -> Vec<Value<'c>> {
    let gone: FxHashSet<_> = moved.iter().flat_map(|&op| op.nested().into_iter().chain([op])).collect();
    let mut needed = FxHashSet::default();
    for op in function.nested().into_iter().rev().filter(|op| !gone.contains(op)) {
        if !op.kind().is_pure() || op.results().iter().any(|result| needed.contains(result)) {
            needed.extend(op.operands());
        }
    }
    moved.iter().flat_map(|op| op.results()).filter(|result| needed.contains(result)).collect()
}

/// Copies the ops in a row. One that runs in an arm gets a branch of its own, so that all results are at the top.
fn copy<'c>(builder: &Builder<'c>, selection: &Selection<'c>, ranges: &Ranges<'c>) -> Copies<'c> {
    let mut copies = Copies::default();
    for &Invariant { op, arm, .. } in &selection.ops {
        builder.locate(op.location());
        let arms = std::iter::successors(arm, |&inner| selection.arms[inner].outer).map(|arm| &selection.arms[arm]);
        let is_taken = |condition, holds| if holds { condition } else { builder.not(condition) };
        let conditions = arms.map(|arm| is_taken(copies.get(arm.condition), arm.holds));
        let Some(runs) = conditions.reduce(|inner, outer| builder.and(inner, outer)) else {
            copies.copy(builder, op);
            continue;
        };
        // No pixel uses these, but they must fit the buffers, whose formats follow the ranges.
        let placeholder = |result: Value<'c>| match result.scalar() {
            Scalar::I32 => builder.int(Scalar::I32, *ranges.signed(result).start()),
            scalar => builder.constant(scalar, 0),
        };
        let used: Values = op.results().into_iter().filter(|result| result.is_used()).collect();
        let results = builder.if_else(runs, |runs| {
            if !runs {
                return used.iter().copied().map(placeholder).collect();
            }
            copies.copy(builder, op);
            used.iter().map(|&result| copies.get(result)).collect()
        });
        used.into_iter().zip(results).for_each(|(original, copy)| copies.set(original, copy));
    }
    copies
}

/// Stores the values side by side, in one buffer for each packing, and gives the image and column of each.
fn store_values<'c>(
    module: &Module<'c>,
    builder: &Builder<'c>,
    entries: &[Entry<'c>],
    copies: &Copies<'c>,
) -> Vec<(ImageId, i64)> {
    let mut places = vec![(0, 0); entries.len()];
    let mut waiting: Vec<_> = entries.iter().enumerate().collect();
    while let Some(&(_, &Entry { packing, .. })) = waiting.first() {
        let alike: Vec<_> = waiting.extract_if(.., |(_, entry)| entry.packing == packing).collect();
        let image = declare(module, packing.format, alike.len() as u32);
        for (x, (index, entry)) in (0..).zip(alike) {
            store(builder, image, builder.int(Scalar::I32, x), entry.encode(builder, copies.get(entry.value)));
            places[index] = (image, x);
        }
    }
    places
}

fn store_arrays<'c>(
    module: &Module<'c>,
    builder: &Builder<'c>,
    sizes: &BTreeMap<Symbol, u32>,
) -> BTreeMap<Symbol, ImageId> {
    let mut images = BTreeMap::new();
    for (array, &size) in sizes {
        // Element 0 can be read even in an empty array.
        let image = declare(module, SampleFormat::Float32, size.max(1));
        let [start, end] = [0, size.max(1)].map(|index| builder.int(Scalar::I32, index.into()));
        builder.for_each(start, end, 1, |index| {
            let element = builder.value(Kernel::Element { array: array.clone() }, &[index], Scalar::F32);
            store(builder, image, index, element);
        });
        images.insert(array.clone(), image);
    }
    images
}

fn declare(module: &Module<'_>, format: SampleFormat, width: u32) -> ImageId {
    module.declare_image(Image { role: Role::Buffer, shape: Shape { format, width, height: 1 } })
}

fn store<'c>(builder: &Builder<'c>, image: ImageId, x: Value<'c>, sample: Value<'c>) {
    builder.effect(Kernel::Scatter { image }, &[sample, x, builder.int(Scalar::I32, 0)]);
}

/// A check counts as following the frame, because it is a frame that must fail, and not the compilation.
fn is_constant(function: Op<'_>, contents: &Contents) -> bool {
    function.nested().into_iter().all(|op| match op.kind() {
        Kind::Kernel(Kernel::Load { image, .. }) => contents.get(image) == Variance::NONE,
        Kind::Kernel(
            Kernel::Frame { .. } | Kernel::Property { .. } | Kernel::HasProperty { .. } | Kernel::Total { .. },
        ) => false,
        _ => !is_check(op),
    })
}
