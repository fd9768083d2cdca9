//! Turns sorts into minima and maxima, cut down to the outputs in use.
//!
//! Requires: structured `kernel` IR.
//! Ensures: no `kernel.sort` or `kernel.argsort`. Only the place of a NaN and the order of −0 and +0 may change.
//! Leaves: a loop over an array where a circuit would be too large to compile quickly.
//! Order: after `integerize`, which decides what is sorted as integers, and before `narrow`.

mod sort_loop;

use mlirexpr_dialects::ir::{Builder, Module, Scalar, Value};
use mlirexpr_dialects::ops::{Kernel, Kind};
use mlirexpr_dialects::target::Target;
use mlirexpr_dialects::{Diagnostic, Settings};

use crate::support::comparators::{ALWAYS_A_CIRCUIT, Entry, WIDEST, apply, from_key, min_or_max, to_key};
use crate::support::networks::{Circuit, Designer, Extreme};
use crate::support::rewrite::tidy;

/// Once a module has this many operations, its other wide sorts become loops.
const MOST_OPERATIONS: usize = 12_000;

pub fn expand_ranks(module: &mut Module<'_>, settings: &Settings) -> Result<(), Diagnostic> {
    let builder = module.builder();
    // Portable code is there to start quickly.
    let mut designer = if settings.target == Target::Portable { Designer::quick() } else { Designer::default() };
    let (mut operations, mut loops) = (0, 0);
    for function in module.functions() {
        let mut sorts = function.nested();
        sorts.retain(|op| is_sort(&op.kind(), settings));
        // Backwards, so that a sort asks an earlier one only for what it reads.
        for &op in sorts.iter().rev() {
            builder.before(op);
            let (values, results) = (op.operands(), op.results());
            let wants_indices = op.kind() == Kernel::ArgSort.into();
            let ranks: Vec<_> = (0..results.len()).filter(|&rank| results[rank].is_used()).collect();
            let chosen = if ranks.is_empty() {
                Vec::new()
            } else if values.len() > WIDEST || (values.len() > ALWAYS_A_CIRCUIT && operations > MOST_OPERATIONS) {
                loops += 1;
                sort_loop::build(&builder, loops, &values, &ranks, wants_indices)
            } else {
                let circuit = designer.select(values.len(), &ranks);
                operations += circuit.len() * if wants_indices { 4 } else { 1 };
                if wants_indices {
                    argsort(&builder, &circuit, &values)
                } else {
                    sort(&builder, &circuit, &values, settings.target)
                }
            };
            ranks.iter().zip(chosen).for_each(|(&rank, value)| results[rank].replace_with(value));
            op.erase();
        }
        if !sorts.is_empty() {
            tidy(module, function);
        }
    }
    Ok(())
}

pub fn is_sort(kind: &Kind, _: &Settings) -> bool {
    matches!(kind, Kind::Kernel(Kernel::Sort | Kernel::ArgSort))
}

fn sort<'c>(builder: &Builder<'c>, circuit: &Circuit, values: &[Value<'c>], target: Target) -> Vec<Value<'c>> {
    if values[0].scalar().is_float() && target.sorts_integers_faster && keys_pay(circuit.len(), values.len()) {
        let keys: Vec<_> = values.iter().map(|&value| to_key(builder, value)).collect();
        return apply(builder, circuit, &keys).into_iter().map(|key| from_key(builder, key)).collect();
    }
    apply(builder, circuit, values)
}

/// Whether a network is large enough to repay turning its floats into integers and back.
fn keys_pay(operations: usize, conversions: usize) -> bool {
    operations > 5 * conversions
}

fn argsort<'c>(builder: &Builder<'c>, circuit: &Circuit, values: &[Value<'c>]) -> Vec<Value<'c>> {
    let entry =
        |(index, &value)| Entry { value, index: builder.int(Scalar::I32, index as i64), origins: (index, index) };
    let entries: Vec<_> = values.iter().enumerate().map(entry).collect();
    let chosen = circuit.run(&entries, |extreme, a, b| {
        let swaps = b.precedes(builder, a);
        let (swapped, kept) = if extreme == Extreme::Min { (b, a) } else { (a, b) };
        Entry {
            value: min_or_max(builder, extreme, a.value, b.value),
            index: builder.select(swaps, swapped.index, kept.index),
            origins: (a.origins.0.min(b.origins.0), a.origins.1.max(b.origins.1)),
        }
    });
    chosen.into_iter().map(|entry| entry.index).collect()
}
