//! The minima and maxima of a [`Circuit`] as IR, and the values that go through them.

use mlirexpr_dialects::ir::{Builder, Scalar, Value};
use mlirexpr_dialects::ops::{FloatPredicate, IntPredicate, Prim};

use super::networks::{Circuit, Extreme};

/// The most values in a sort that becomes a circuit.
pub const WIDEST: usize = 256;
/// Up to this many values, a circuit is no larger than the loop that would do in its place.
pub const ALWAYS_A_CIRCUIT: usize = 16;

/// Builds a circuit over floats or signed integers.
pub fn apply<'c>(builder: &Builder<'c>, circuit: &Circuit, values: &[Value<'c>]) -> Vec<Value<'c>> {
    circuit.run(values, |extreme, &a, &b| min_or_max(builder, extreme, a, b))
}

pub fn min_or_max<'c>(builder: &Builder<'c>, extreme: Extreme, a: Value<'c>, b: Value<'c>) -> Value<'c> {
    match (extreme, a.scalar().is_float()) {
        (Extreme::Min, false) => builder.prim(Prim::MinSI, &[a, b]),
        (Extreme::Max, false) => builder.prim(Prim::MaxSI, &[a, b]),
        // Unless `b < a` the two give `a` and `b`, so an exchange never loses a NaN or a zero's sign.
        (Extreme::Min, true) => builder.prim(Prim::MinF, &[b, a]),
        (Extreme::Max, true) => builder.prim(Prim::MaxF, &[a, b]),
    }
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
pub struct Entry<'c> {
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
