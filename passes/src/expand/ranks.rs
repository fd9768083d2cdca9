//! Turns sorts into minima and maxima, cut down to the outputs in use.
//!
//! Requires: structured `kernel` IR.
//! Ensures: no `kernel.sort` or `kernel.argsort`. Only the place of a NaN and the order of −0 and +0 may change.
//! Leaves: a loop over an array where a circuit would be too large to compile quickly.
//! Order: after `integerize`, which decides what is sorted as integers, and before `narrow`.

use mlirexpr_dialects::ir::{Builder, Module, Scalar, Value};
use mlirexpr_dialects::ops::{FloatPredicate, IntPredicate, Kernel, Kind, Prim};
use mlirexpr_dialects::target::Target;
use mlirexpr_dialects::{Diagnostic, Settings};

use super::sort_loop;
use crate::networks::{Circuit, Designer, Extreme};
use crate::rewrite::tidy;

/// The most values in a sort that becomes a circuit.
pub const WIDEST: usize = 256;
/// Once a module has this many gates, its other wide sorts become loops.
const GATES: usize = 12_000;
/// Up to this many values, a circuit is no larger than the loop.
const NARROW: usize = 16;

pub fn expand_ranks(module: &mut Module<'_>, settings: &Settings) -> Result<(), Diagnostic> {
    let builder = module.builder();
    // Portable code is there to start quickly.
    let mut designer = if settings.target == Target::Portable { Designer::hasty() } else { Designer::default() };
    let (mut gates, mut loops) = (0, 0);
    for function in module.functions() {
        let mut sorts = function.nested();
        sorts.retain(|op| matches!(op.kind(), Kind::Kernel(Kernel::Sort | Kernel::ArgSort)));
        // Backwards, so that a sort asks an earlier one only for what it reads.
        for &op in sorts.iter().rev() {
            builder.before(op);
            let (values, results) = (op.operands(), op.results());
            let wants_indices = op.kind() == Kernel::ArgSort.into();
            let ranks: Vec<_> = (0..results.len()).filter(|&rank| results[rank].is_used()).collect();
            let chosen = if ranks.is_empty() {
                Vec::new()
            } else if values.len() > WIDEST || (values.len() > NARROW && gates > GATES) {
                loops += 1;
                sort_loop::build(&builder, loops, &values, &ranks, wants_indices)
            } else {
                let circuit = designer.select(values.len(), &ranks);
                gates += circuit.len() * if wants_indices { 4 } else { 1 };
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

fn sort<'c>(builder: &Builder<'c>, circuit: &Circuit, values: &[Value<'c>], target: Target) -> Vec<Value<'c>> {
    if values[0].scalar().is_float() && target.has_avx2() && keys_pay(circuit.len(), values.len()) {
        let keys: Vec<_> = values.iter().map(|&value| to_key(builder, value)).collect();
        return apply(builder, circuit, &keys).into_iter().map(|key| from_key(builder, key)).collect();
    }
    apply(builder, circuit, values)
}

/// Builds a circuit over floats or signed integers.
pub fn apply<'c>(builder: &Builder<'c>, circuit: &Circuit, values: &[Value<'c>]) -> Vec<Value<'c>> {
    circuit.run(values, |extreme, &a, &b| gate(builder, extreme, a, b))
}

pub(super) fn gate<'c>(builder: &Builder<'c>, extreme: Extreme, a: Value<'c>, b: Value<'c>) -> Value<'c> {
    match (extreme, a.scalar().is_float()) {
        (Extreme::Min, false) => builder.prim(Prim::MinSI, &[a, b]),
        (Extreme::Max, false) => builder.prim(Prim::MaxSI, &[a, b]),
        // Unless `b < a` the two give `a` and `b`, so an exchange never loses a NaN or a zero's sign.
        (Extreme::Min, true) => builder.prim(Prim::MinF, &[b, a]),
        (Extreme::Max, true) => builder.prim(Prim::MaxF, &[a, b]),
    }
}

/// Whether to compare floats as integers, whose minima have less latency and on many CPUs twice the throughput.
fn keys_pay(gates: usize, conversions: usize) -> bool {
    gates > 5 * conversions
}

/// An integer that is ordered as the float is. NaN lies beyond the infinities.
pub fn to_key<'c>(builder: &Builder<'c>, value: Value<'c>) -> Value<'c> {
    reverse_negatives(builder, builder.cast(Prim::Bitcast, value, Scalar::I32))
}

pub fn from_key<'c>(builder: &Builder<'c>, key: Value<'c>) -> Value<'c> {
    builder.cast(Prim::Bitcast, reverse_negatives(builder, key), Scalar::F32)
}

fn reverse_negatives<'c>(builder: &Builder<'c>, bits: Value<'c>) -> Value<'c> {
    let sign = builder.with_int(Prim::ShrSI, bits, 31);
    builder.prim(Prim::XorI, &[bits, builder.with_int(Prim::AndI, sign, i32::MAX.into())])
}

/// A value on its way through an argsort.
#[derive(Clone)]
pub(super) struct Entry<'c> {
    pub value: Value<'c>,
    pub index: Value<'c>,
    /// The least and the greatest that `index` can be.
    pub origins: (usize, usize),
}

impl<'c> Entry<'c> {
    /// Whether this belongs before `other`. Where their origins settle a tie, one comparison does.
    pub fn precedes(&self, builder: &Builder<'c>, other: &Self) -> Value<'c> {
        let compare = |floats: FloatPredicate, ints: IntPredicate| {
            let prim = if self.value.scalar().is_float() { floats.into() } else { ints.into() };
            builder.prim(prim, &[self.value, other.value])
        };
        let less = || compare(FloatPredicate::Less, IntPredicate::Less);
        let at_most = || compare(FloatPredicate::LessOrEqual, IntPredicate::LessOrEqual);
        if self.origins.0 >= other.origins.1 {
            less()
        } else if self.origins.1 <= other.origins.0 {
            at_most()
        } else {
            let is_earlier = builder.compare_ints(IntPredicate::Less, self.index, other.index);
            builder.or(less(), builder.and(at_most(), is_earlier))
        }
    }
}

fn argsort<'c>(builder: &Builder<'c>, circuit: &Circuit, values: &[Value<'c>]) -> Vec<Value<'c>> {
    let entry =
        |(index, &value)| Entry { value, index: builder.int(Scalar::I32, index as i64), origins: (index, index) };
    let entries: Vec<_> = values.iter().enumerate().map(entry).collect();
    let chosen = circuit.run(&entries, |extreme, a, b| {
        let swaps = b.precedes(builder, a);
        let (swapped, kept) = if extreme == Extreme::Min { (b, a) } else { (a, b) };
        Entry {
            value: gate(builder, extreme, a.value, b.value),
            index: builder.select(swaps, swapped.index, kept.index),
            origins: (a.origins.0.min(b.origins.0), a.origins.1.max(b.origins.1)),
        }
    });
    chosen.into_iter().map(|entry| entry.index).collect()
}
