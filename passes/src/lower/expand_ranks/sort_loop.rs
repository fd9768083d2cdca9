//! Batcher's merge exchange as two loops over an array, for sorts that are too wide for a circuit.
//!
//! The counters depend on nothing but the width, so all lanes keep in step.

use mlirexpr_dialects::ir::{Builder, Iteration, Scalar, Value, Values};
use mlirexpr_dialects::ops::{IntPredicate, Kernel, Prim, Symbol};

use crate::support::comparators::{Entry, min_or_max};
use crate::support::networks::Extreme;

/// The chosen `ranks` of two or more values, or their indices. `number` tells the module's loops apart.
pub(super) fn build<'c>(
    builder: &Builder<'c>,
    number: usize,
    values: &[Value<'c>],
    ranks: &[usize],
    wants_indices: bool,
) -> Vec<Value<'c>> {
    let int = |value: usize| builder.int(Scalar::I32, value as i64);
    let keys = Array::new(builder, format!("sorted values {number}"), values);
    let indices = wants_indices.then(|| {
        Array::new(builder, format!("sorted indices {number}"), &(0..values.len()).map(int).collect::<Vec<_>>())
    });
    each_pair(builder, values.len(), |low, high| {
        let [a, b] = [low, high].map(|place| keys.get(place));
        keys.set(low, min_or_max(builder, Extreme::Min, a, b));
        keys.set(high, min_or_max(builder, Extreme::Max, a, b));
        if let Some(indices) = &indices {
            let entry = |value, place| Entry { value, index: indices.get(place), origins: (0, values.len()) };
            let (a, b) = (entry(a, low), entry(b, high));
            let swaps = b.precedes(builder, &a);
            indices.set(low, builder.select(swaps, b.index, a.index));
            indices.set(high, builder.select(swaps, a.index, b.index));
        }
    });
    ranks.iter().map(|&rank| indices.as_ref().unwrap_or(&keys).get(int(rank))).collect()
}

/// Visits the pairs of Knuth's Algorithm 5.2.2M, with its names for the counters.
fn each_pair<'c>(builder: &Builder<'c>, count: usize, exchange: impl FnOnce(Value<'c>, Value<'c>)) {
    let int = |value: usize| builder.int(Scalar::I32, value as i64);
    let half = |value| builder.with_int(Prim::ShrUI, value, 1);
    let top = int(count.next_power_of_two() / 2);
    builder.do_while(&[top, top, int(0), top], |counters| {
        let &[p, q, r, d] = counters else { unreachable!("the loop has four counters") };
        builder.do_while(&[r], |counters| {
            let i = counters[0];
            exchange(i, builder.prim(Prim::AddI, &[i, d]));
            // The next i for which i & p = r.
            let after = builder.offset(i, 1);
            let next = builder.prim(Prim::AddI, &[after, builder.prim(Prim::XorI, &[builder.and(after, p), r])]);
            let repeat = builder.compare_ints(IntPredicate::Less, builder.prim(Prim::AddI, &[next, d]), int(count));
            Iteration { repeat, next: [next][..].into(), exits: Values::new() }
        });
        let is_merged = builder.compare_ints(IntPredicate::Equal, p, q);
        let next = [(half(p), p), (top, half(q)), (int(0), p), (half(p), builder.prim(Prim::SubI, &[q, p]))]
            .map(|(afresh, onward)| builder.select(is_merged, afresh, onward));
        let repeat = builder.compare_ints(IntPredicate::NotEqual, next[0], int(0));
        Iteration { repeat, next: next[..].into(), exits: Values::new() }
    });
}

/// An array of floats, or of the bits of integers.
struct Array<'b, 'c> {
    builder: &'b Builder<'c>,
    symbol: Symbol,
    scalar: Scalar,
}

impl<'b, 'c> Array<'b, 'c> {
    fn new(builder: &'b Builder<'c>, name: String, values: &[Value<'c>]) -> Self {
        let array = Self { builder, symbol: Symbol::hidden(name), scalar: values[0].scalar() };
        builder.effect(Kernel::Allocate { array: array.symbol.clone(), size: values.len() as u32 }, &[]);
        (0..).zip(values).for_each(|(place, &value)| array.set(builder.int(Scalar::I32, place), value));
        array
    }

    fn get(&self, place: Value<'c>) -> Value<'c> {
        let element = self.builder.value(Kernel::Element { array: self.symbol.clone() }, &[place], Scalar::F32);
        self.reinterpret(element, self.scalar)
    }

    fn set(&self, place: Value<'c>, value: Value<'c>) {
        self.builder
            .effect(Kernel::SetElement { array: self.symbol.clone() }, &[self.reinterpret(value, Scalar::F32), place]);
    }

    fn reinterpret(&self, value: Value<'c>, scalar: Scalar) -> Value<'c> {
        if value.scalar() == scalar { value } else { self.builder.cast(Prim::Bitcast, value, scalar) }
    }
}
