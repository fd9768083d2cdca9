//! Rounds fractions in integers, where that keeps the work in lanes of 16 bits or fewer.
//!
//! Requires: the output of `integerize`.
//! Ensures: a `quantize` is gone if it takes an integer over a power of two, or if it depends on one integer and
//! trying every value shows it equal to a line. Any rounding of samples is gone if a bound on the error shows that
//! exact fractions give the same. So is that of a 16-bit integer over an even number. A short weighted mean
//! is a chain of averages.
//! Leaves: rounding in 32-bit lanes, where two conversions and a product cost less.

mod averages;
mod curve;
mod fraction;

use mlirexpr_dialects::ir::{Module, Op, Scalar, Value};
use mlirexpr_dialects::ops::{Kind, Prim};
use mlirexpr_dialects::{Diagnostic, Settings};

use self::curve::Curve;
use self::fraction::{Fraction, Threshold};
use crate::analysis::linear::from_samples;
use crate::analysis::range::Range;
use crate::support::arithmetic::{Arithmetic, Rounding, lane_bits, lane_maximum};
use crate::support::line::LimitedLine;
use crate::support::rewrite;

/// How many values of curves are tried for one module.
const TRIALS: usize = 1 << 19;

pub fn round_in_integers(module: &mut Module<'_>, _: &Settings) -> Result<(), Diagnostic> {
    let (make, ops) = (Arithmetic::new(module), module.op().nested());
    let (sampled, mut budget) = (from_samples(&ops), TRIALS);
    for op in ops {
        let Kind::Prim(prim) = op.kind() else { continue };
        make.builder.before(op);
        let whole = match prim {
            Prim::Quantize { bits: bits @ ..=16 } => quantize(&make, op, bits, &mut budget),
            _ if op.result().scalar() != Scalar::I32 || !sampled.contains(&op.result()) => None,
            Prim::NearestInt => by_fraction(&make, op.operand(0), Threshold::Half, &mut budget),
            Prim::FPToSI => truncate(&make, op.operand(0), &mut budget),
            Prim::ShrSI if let Some(bits @ 1..16) = op.operand(1).as_integer() => {
                averages::shifted(&make, op.operand(0), bits as u32)
            }
            _ => None,
        };
        if let Some(whole) = whole {
            make.replace(op.result(), whole);
        }
    }
    module.functions().into_iter().for_each(rewrite::drop_unused);
    Ok(())
}

fn quantize<'c>(make: &Arithmetic<'c>, op: Op<'c>, bits: u32, budget: &mut usize) -> Option<Value<'c>> {
    let limited = |whole| make.clamp(whole, 0, lane_maximum(bits));
    shift(make, op.operand(0))
        .map(limited)
        .or_else(|| Curve::of(op.result())?.straighten(make, budget))
        .or_else(|| by_fraction(make, op.operand(0), Threshold::Half, budget).map(limited))
        .or_else(|| quotient(make, op.operand(0), budget).map(limited))
}

/// The nearest whole number to `sitofp(n) / d` for an even `d`, where `n` has 16 bits.
///
/// Float32 holds a half exactly, and moves no other quotient as far as to one. Lines give the results with halves
/// rounded up and rounded down. They differ only at a half, and then the even one is right.
fn quotient<'c>(make: &Arithmetic<'c>, float: Value<'c>, budget: &mut usize) -> Option<Value<'c>> {
    let (Prim::DivF, operands) = float.as_prim()? else { return None };
    let (Prim::SIToFP, converted) = operands[0].as_prim()? else { return None };
    let divisor = operands[1].as_float().filter(|divisor| (2.0..=65536.0).contains(divisor) && divisor % 2.0 == 0.0)?;
    let (dividend, divisor, range) = (converted[0], divisor as i64, make.range(converted[0]));
    if dividend.scalar() != Scalar::I32 || lane_bits(range) > 16 {
        return None;
    }
    let mut line = |half: i64| {
        LimitedLine::fit(range.min as i64..=range.max as i64, |dividend| (dividend + half).div_euclid(divisor), budget)
    };
    let [up, down] = [line(divisor / 2)?, line(divisor / 2 - 1)?].map(|line| line.build(make, dividend));
    Some(make.max(make.with(Prim::AndI, up, -2), down))
}

/// The whole part of a float, which `integerize` may have left as the conversion of a rounded one.
fn truncate<'c>(make: &Arithmetic<'c>, float: Value<'c>, budget: &mut usize) -> Option<Value<'c>> {
    match float.as_prim()? {
        (Prim::Round | Prim::RoundEven, operands) => by_fraction(make, operands[0], Threshold::Half, budget),
        (Prim::Floor, operands) => by_fraction(make, operands[0], Threshold::Whole, budget),
        _ if make.range(float).min >= 0.0 => by_fraction(make, float, Threshold::Whole, budget),
        _ => None,
    }
}

fn by_fraction<'c>(make: &Arithmetic<'c>, float: Value<'c>, at: Threshold, budget: &mut usize) -> Option<Value<'c>> {
    Fraction::of(make, float)?.round(make, at, budget)
}

/// The nearest whole number to `sitofp(n) * 2^-k`.
fn shift<'c>(make: &Arithmetic<'c>, float: Value<'c>) -> Option<Value<'c>> {
    let (Prim::MulF, factors) = float.as_prim()? else { return None };
    let (Prim::SIToFP, converted) = factors[0].as_prim()? else { return None };
    let (numerator, unit) = (converted[0], factors[1].as_float()?);
    let bits = (1..16).find(|&bits| unit == 0.5f64.powi(bits)).filter(|_| numerator.scalar() == Scalar::I32)? as u32;
    let with_half = make.range(numerator).plus(Range::whole(0.0, f64::from(1 << (bits - 1))));
    averages::nearest(make, numerator, bits)
        .or_else(|| (lane_bits(with_half) <= 16).then(|| make.shift_right(numerator, bits, Rounding::HalfEven)))
}
