//! Weighted means that are chains of averages, and so need no lanes wider than their samples'.
//!
//! `(a + 2b + c) / 4` is the average of `b` with the average of `a` and `c`. Each average rounds up, so the last gives
//! the mean rounded up. Each has added a half if the lowest bits of its operands differ, and those halves, from the
//! last average to the first, are the binary digits of what has been added in all.

use mlirexpr_dialects::ir::Value;
use mlirexpr_dialects::ops::Prim;

use crate::analysis::linear::Linear;
use crate::support::arithmetic::{Arithmetic, Rounding, fits_unsigned, lane_maximum};

/// Each average takes three ops with its rounding. Beyond four of them, a sum in wider lanes takes fewer.
const MOST_AVERAGES: u32 = 4;

/// Builds `numerator / 2^bits`, with halves to even.
pub fn nearest<'c>(make: &Arithmetic<'c>, numerator: Value<'c>, bits: u32) -> Option<Value<'c>> {
    sums(make, numerator).find_map(|(lane, mut sum)| {
        // A constant is a term of whatever weight is missing.
        let missing = (1 << bits) - sum.terms.iter().map(|(_, weight)| weight).sum::<i64>();
        if missing > 0 && sum.constant % missing == 0 && (1..=lane_maximum(lane)).contains(&(sum.constant / missing)) {
            sum.terms.push((make.int(std::mem::take(&mut sum.constant) / missing), missing));
        }
        Some(mean(make, &operands(&sum.terms, bits).filter(|_| sum.constant == 0)?, Rounding::HalfEven))
    })
}

/// Builds `numerator >> bits`, where the sum's constant may be there to round it.
pub fn shifted<'c>(make: &Arithmetic<'c>, numerator: Value<'c>, bits: u32) -> Option<Value<'c>> {
    let roundings = [((1 << bits) - 1, Rounding::Up), (1 << (bits - 1), Rounding::HalfAway), (0, Rounding::Down)];
    sums(make, numerator).find_map(|(_, sum)| {
        let &(_, rounding) = roundings.iter().find(|&&(constant, _)| constant == sum.constant)?;
        Some(mean(make, &operands(&sum.terms, bits)?, rounding))
    })
}

/// A value as a sum of unsigned integers that have narrower lanes than it needs, and the bits of those lanes.
fn sums<'a, 'c>(make: &'a Arithmetic<'c>, value: Value<'c>) -> impl Iterator<Item = (u32, Linear<'c>)> + 'a {
    [8, 16].into_iter().filter(move |&lane| !fits_unsigned(make.range(value), lane)).filter_map(move |lane| {
        let (fits, mut fuel) = (|term| fits_unsigned(make.range(term), lane), 0..4 * MOST_AVERAGES);
        let sum = Linear::of(&[(value, 1)], |term| !fits(term) && fuel.next().is_some());
        sum.terms.iter().all(|&(term, _)| fits(term)).then_some((lane, sum))
    })
}

/// The terms in the order in which they are averaged: two of the least weight, and then one of each higher power of two.
fn operands<'c>(terms: &[(Value<'c>, i64)], bits: u32) -> Option<Vec<Value<'c>>> {
    let first = terms.iter().map(|(_, weight)| weight.trailing_zeros()).min()?;
    if first >= bits || bits - first > MOST_AVERAGES || terms.iter().any(|(_, weight)| !(0..1 << bits).contains(weight))
    {
        return None;
    }
    let mut operands = Vec::new();
    for bit in first..bits {
        operands.extend(terms.iter().filter(|&&(_, weight)| weight >> bit & 1 == 1).map(|&(term, _)| term));
        if operands.len() != (bit - first) as usize + 2 {
            return None;
        }
    }
    Some(operands)
}

fn mean<'c>(make: &Arithmetic<'c>, operands: &[Value<'c>], rounding: Rounding) -> Value<'c> {
    let (mut rounded_up, mut halves) = (operands[0], Vec::new());
    for &operand in &operands[1..] {
        halves.push(make.prim(Prim::XorI, &[rounded_up, operand]));
        rounded_up = make.prim(Prim::Average, &[rounded_up, operand]);
    }
    let any = |values: Vec<Value<'c>>| values.into_iter().reduce(|a, b| make.prim(Prim::OrI, &[a, b]));
    let is_one_too_high = match rounding {
        Rounding::Up => None,
        Rounding::Down | Rounding::ToZero => any(halves),
        // More than a half has been added, or just a half that made the result odd.
        Rounding::HalfAway | Rounding::HalfEven => halves.pop().and_then(|last| {
            halves.extend((rounding == Rounding::HalfEven).then_some(rounded_up));
            Some(make.prim(Prim::AndI, &[last, any(halves)?]))
        }),
    };
    // What is too high is not 0, so this never saturates. It keeps the range from going below 0, though.
    is_one_too_high.map_or(rounded_up, |bit| make.prim(Prim::SubSatU, &[rounded_up, make.with(Prim::AndI, bit, 1)]))
}
