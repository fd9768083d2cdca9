//! Sums of `i32` values with constant factors. Integers wrap, so their terms may be taken in any order.

use mlirexpr_dialects::ir::{Op, Scalar, Value};
use mlirexpr_dialects::ops::{Kernel, Kind, Prim};
use rustc_hash::{FxHashMap, FxHashSet};

#[derive(Clone, Default)]
pub struct Linear<'c> {
    /// Each value once, in the order written, with a factor other than 0.
    pub terms: Vec<(Value<'c>, i64)>,
    pub constant: i64,
}

impl<'c> Linear<'c> {
    /// The sum of some multiples of values. Those values are taken apart that `expands` agrees to.
    pub fn of(parts: &[(Value<'c>, i64)], mut expands: impl FnMut(Value<'c>) -> bool) -> Self {
        let (mut sum, mut places) = (Self::default(), FxHashMap::default());
        let mut pending: Vec<_> = parts.iter().rev().copied().collect();
        while let Some((value, factor)) = pending.pop() {
            if let Some(constant) = value.as_integer() {
                sum.constant = wrap(sum.constant + constant * factor);
            } else if let Some(parts) = parts_of(value)
                && expands(value)
            {
                pending.extend(parts.into_iter().rev().map(|(part, inner)| (part, wrap(inner * factor))));
            } else {
                let place = *places.entry(value).or_insert(sum.terms.len());
                sum.terms.resize(sum.terms.len().max(place + 1), (value, 0));
                sum.terms[place].1 = wrap(sum.terms[place].1 + factor);
            }
        }
        sum.terms.retain(|&(_, factor)| factor != 0);
        sum
    }

    /// The sum as a multiple of another, if its least factor is more than 1 and divides the rest.
    pub fn factorised(&self) -> Option<(i64, Self)> {
        let common = self.terms.iter().map(|(_, factor)| factor.abs()).min()?;
        if common <= 1 || self.constant % common != 0 || self.terms.iter().any(|(_, factor)| factor % common != 0) {
            return None;
        }
        let terms = self.terms.iter().map(|&(term, factor)| (term, factor / common)).collect();
        Some((common, Self { terms, constant: self.constant / common }))
    }
}

/// A factor or a constant, as `i32` arithmetic leaves it.
pub fn wrap(number: i64) -> i64 {
    (number as i32).into()
}

/// The greatest common divisor, which is 0 only of two zeros.
pub fn gcd(a: i64, b: i64) -> i64 {
    if b == 0 { a.abs() } else { gcd(b, a % b) }
}

/// The multiples that an `i32` value is the sum of, if it is a sum, a difference or a product with a constant.
pub fn parts_of(value: Value<'_>) -> Option<Vec<(Value<'_>, i64)>> {
    if value.scalar() != Scalar::I32 {
        return None;
    }
    let (prim, operands) = value.as_prim()?;
    match prim {
        Prim::AddI => Some(vec![(operands[0], 1), (operands[1], 1)]),
        Prim::SubI => Some(vec![(operands[0], 1), (operands[1], -1)]),
        Prim::MulI => Some(vec![(operands[0], operands[1].as_integer()?)]),
        _ => None,
    }
}

/// The values that are computed from samples. The others are coordinates and invariants, whose shape matters later.
pub fn from_samples<'c>(ops: &[Op<'c>]) -> FxHashSet<Value<'c>> {
    let mut found = FxHashSet::default();
    for op in ops {
        if op.operands().iter().any(|operand| found.contains(operand))
            || matches!(op.kind(), Kind::Kernel(Kernel::Tap { .. } | Kernel::Load { .. }))
        {
            found.extend(op.results());
        }
    }
    found
}
