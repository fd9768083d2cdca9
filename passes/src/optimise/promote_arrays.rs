//! Turns small arrays with constant indices into values.
//!
//! Requires: structured control flow, with constants folded.
//! Ensures: a static array is gone if every write has a constant index, and every read too unless the array is tiny.
//! Leaves: dynamic arrays, and all checks of indices.
//! Order: after `unroll`, which makes indices constant.

use std::collections::{BTreeMap, BTreeSet};

use mlirexpr_dialects::ir::{Block, Builder, If, Loop, Module, Op, Scalar, Value, Values};
use mlirexpr_dialects::ops::{Flow, IntPredicate, Kernel, Kind, Symbol};
use mlirexpr_dialects::{Diagnostic, Settings};

use super::simplify_control::{is_structured, simplify_function};
use crate::support::regions::{inline, replace_loop};
use crate::support::rewrite;

/// The most elements that become values in one function. Elements that nothing writes do not count.
const MOST_ELEMENTS: usize = 1024;
/// A read at a computed index becomes one select for each written element, if there are no more than this.
const MOST_SELECTS: usize = 8;

pub fn promote_arrays(module: &mut Module<'_>, _: &Settings) -> Result<(), Diagnostic> {
    for function in module.functions().into_iter().filter(|&function| is_structured(function)) {
        if !function.nested().into_iter().any(|op| matches!(op.kind(), Kind::Kernel(Kernel::Allocate { .. }))) {
            continue;
        }
        rewrite::tidy(module, function);
        let slots = choose_slots(function);
        if !slots.is_empty() {
            let builder = module.builder();
            builder.at_start(function.body());
            let zero = builder.float(Scalar::F32, 0.0);
            let mut elements = vec![zero; slots.values().map(BTreeMap::len).sum()];
            Promoter { builder: &builder, slots, zero }.promote(function.body(), &mut elements);
            simplify_function(module, function);
        }
    }
    Ok(())
}

/// For each array that is promoted, and each index that is written, the number of its value.
type Slots = BTreeMap<Symbol, BTreeMap<i64, usize>>;

#[derive(Default)]
struct Usage {
    written: BTreeSet<i64>,
    has_computed_read: bool,
    needs_memory: bool,
}

fn choose_slots(function: Op<'_>) -> Slots {
    let mut usages: BTreeMap<Symbol, Usage> = BTreeMap::new();
    for op in function.nested() {
        let Kind::Kernel(kernel) = op.kind() else { continue };
        match kernel {
            Kernel::Allocate { array, .. } => _ = usages.entry(array).or_default(),
            Kernel::Element { array } => {
                usages.entry(array).or_default().has_computed_read |= op.operand(0).as_integer().is_none();
            }
            Kernel::SetElement { array } if let Some(index) = op.operand(1).as_integer() => {
                usages.entry(array).or_default().written.insert(index);
            }
            Kernel::SetElement { array } | Kernel::Resize { array } | Kernel::Length { array } => {
                usages.entry(array).or_default().needs_memory = true;
            }
            _ => {}
        }
    }
    let (mut slots, mut count) = (Slots::new(), 0);
    for (array, Usage { written, has_computed_read, needs_memory }) in usages {
        let size = written.len();
        if !needs_memory && count + size <= MOST_ELEMENTS && (!has_computed_read || size <= MOST_SELECTS) {
            slots.insert(array, written.into_iter().zip(count..).collect());
            count += size;
        }
    }
    slots
}

struct Promoter<'a, 'c> {
    builder: &'a Builder<'c>,
    slots: Slots,
    zero: Value<'c>,
}

impl<'c> Promoter<'_, 'c> {
    /// Rewrites a block, and leaves in `elements` what each slot holds at its end.
    fn promote(&self, block: Block<'c>, elements: &mut [Value<'c>]) {
        for op in block.ops() {
            match op.kind() {
                Kind::Flow(Flow::If) => self.promote_branch(op, elements),
                Kind::Flow(Flow::While) => self.promote_loop(op, elements),
                Kind::Kernel(Kernel::Element { array }) if let Some(slots) = self.slots.get(&array) => {
                    self.builder.before(op);
                    op.replace(&[self.read(slots, op.operand(0), elements)]);
                }
                _ if let Some(slots) = self.written_by(op) => {
                    let value = op.operands().first().copied().unwrap_or(self.zero);
                    slots.into_iter().for_each(|slot| elements[slot] = value);
                    op.erase();
                }
                _ => {}
            }
        }
    }

    /// The slots that an op writes, if it writes to a promoted array.
    fn written_by(&self, op: Op<'c>) -> Option<Vec<usize>> {
        match op.kind() {
            Kind::Kernel(Kernel::Allocate { array, .. }) => Some(self.slots.get(&array)?.values().copied().collect()),
            Kind::Kernel(Kernel::SetElement { array }) => {
                Some(vec![self.slots.get(&array)?[&op.operand(1).as_integer()?]])
            }
            _ => None,
        }
    }

    fn read(&self, slots: &BTreeMap<i64, usize>, index: Value<'c>, elements: &[Value<'c>]) -> Value<'c> {
        let builder = self.builder;
        match index.as_integer() {
            Some(index) => slots.get(&index).map_or(self.zero, |&slot| elements[slot]),
            None => slots.iter().fold(self.zero, |otherwise, (&candidate, &slot)| {
                builder.select(
                    builder.with_int(IntPredicate::Equal.into(), index, candidate),
                    elements[slot],
                    otherwise,
                )
            }),
        }
    }

    fn promote_branch(&self, op: Op<'c>, elements: &mut [Value<'c>]) {
        let If { condition, arms } = If::of(op);
        let ends = arms.map(|arm| {
            let mut end = elements.to_vec();
            self.promote(arm, &mut end);
            end
        });
        let changed: Vec<_> =
            (0..elements.len()).filter(|&slot| ends.iter().any(|end| end[slot] != elements[slot])).collect();
        if changed.is_empty() {
            return;
        }
        self.builder.before(op);
        let results = self.builder.if_else(condition, |holds| {
            let arm = usize::from(!holds);
            inline(self.builder, arms[arm], &[]);
            arms[arm].terminator().operands().into_iter().chain(pick(&ends[arm], &changed)).collect()
        });
        put(elements, &changed, &results);
        op.replace(&results);
    }

    fn promote_loop(&self, op: Op<'c>, elements: &mut [Value<'c>]) {
        let written: BTreeSet<_> =
            op.nested().into_iter().filter_map(|inner| self.written_by(inner)).flatten().collect();
        let written = Vec::from_iter(written);
        let view = Loop::of(op);
        let initial: Values = view.initial.iter().copied().chain(pick(elements, &written)).collect();
        self.builder.before(op);
        let results = self.builder.do_while(&initial, |arguments| {
            // The old arguments go first, so that no element is left holding one.
            view.body.arguments().iter().zip(arguments).for_each(|(old, &new)| old.replace_with(new));
            put(elements, &written, arguments);
            self.builder.at(self.builder.cursor(), || self.promote(view.body, elements));
            inline(self.builder, view.body, &[]);
            let mut iteration = view.iteration();
            iteration.next.extend(pick(elements, &written));
            iteration.exits.extend(pick(elements, &written));
            iteration
        });
        put(elements, &written, &results);
        replace_loop(op, &results);
    }
}

fn pick<'c>(elements: &[Value<'c>], slots: &[usize]) -> Values<'c> {
    slots.iter().map(|&slot| elements[slot]).collect()
}

/// Gives `slots` the last of `values`.
fn put<'c>(elements: &mut [Value<'c>], slots: &[usize], values: &[Value<'c>]) {
    for (&slot, &value) in slots.iter().zip(&values[values.len() - slots.len()..]) {
        elements[slot] = value;
    }
}
