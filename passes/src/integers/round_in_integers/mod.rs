//! Rounds stored fractions in integers, where that keeps the work in lanes of 16 bits or fewer.
//!
//! Requires: the output of `integerize`.
//! Ensures: such a `quantize` is gone if it takes an integer over a power of two, or if it depends on one integer and
//! trying every value shows it equal to a line.
//! Leaves: rounding in 32-bit lanes, where two conversions and a product cost less.

mod curve;

use mlirexpr_dialects::ir::{Module, Scalar, Value};
use mlirexpr_dialects::ops::{Kind, Prim};
use mlirexpr_dialects::{Diagnostic, Settings};

use self::curve::Curve;
use crate::analysis::range::Range;
use crate::support::arithmetic::{Arithmetic, Rounding, fits_unsigned, lane_bits, lane_maximum};
use crate::support::rewrite;

/// How many values of curves are tried for one module.
const TRIALS: usize = 1 << 18;

pub fn round_in_integers(module: &mut Module<'_>, _: &Settings) -> Result<(), Diagnostic> {
    let make = Arithmetic::new(module);
    let mut budget = TRIALS;
    for op in module.op().nested() {
        let Kind::Prim(Prim::Quantize { bits: bits @ ..=16 }) = op.kind() else { continue };
        make.builder.before(op);
        let shifted = shift(&make, op.operand(0)).map(|whole| make.clamp(whole, 0, lane_maximum(bits)));
        if let Some(whole) = shifted.or_else(|| Curve::of(op.result())?.straighten(&make, &mut budget)) {
            make.replace(op.result(), whole);
        }
    }
    module.functions().into_iter().for_each(rewrite::drop_unused);
    Ok(())
}

/// The nearest whole number to `sitofp(n) * 2^-k`.
fn shift<'c>(make: &Arithmetic<'c>, float: Value<'c>) -> Option<Value<'c>> {
    let (Prim::MulF, factors) = float.as_prim()? else { return None };
    let (Prim::SIToFP, converted) = factors[0].as_prim()? else { return None };
    let (numerator, unit) = (converted[0], factors[1].as_float()?);
    let bits = (1..16).find(|&bits| unit == 0.5f64.powi(bits)).filter(|_| numerator.scalar() == Scalar::I32)? as u32;
    if let (1, Some((Prim::AddI, terms))) = (bits, numerator.as_prim())
        && terms.iter().all(|&term| fits_unsigned(make.range(term), 16))
    {
        return Some(mean(make, terms[0], terms[1]));
    }
    let with_half = make.range(numerator).plus(Range::whole(0.0, f64::from(1 << (bits - 1))));
    (lane_bits(with_half) <= 16).then(|| make.shift_right(numerator, bits, Rounding::HalfEven))
}

/// The mean of two values with halves to even, in their own lanes.
fn mean<'c>(make: &Arithmetic<'c>, a: Value<'c>, b: Value<'c>) -> Value<'c> {
    // The sum is odd where the lowest bits differ, and then an odd result has been rounded up too far.
    let rounded_up = make.prim(Prim::Average, &[a, b]);
    let is_half = make.with(Prim::AndI, make.prim(Prim::XorI, &[a, b]), 1);
    make.prim(Prim::XorI, &[rounded_up, make.prim(Prim::AndI, &[rounded_up, is_half])])
}
