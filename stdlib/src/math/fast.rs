//! The functions to 4 ulp, in float32 and in as few instructions as that allows.
//!
//! Special operands mostly take no code of their own: the formulas are arranged so that zeros,
//! infinities and NaN flow through them to the results that C99 asks for.

use std::f64::consts::{FRAC_1_PI, FRAC_2_PI, LN_2, LOG2_E, LOG10_2};

use super::coefficients::{EXP2, LOG, LOG2, LOG2_E_TAIL, LOG2_FOR_POW, LOG10, PI_PIECES};
use super::value::{Argument, Float, ROUNDER};
use super::{Function, Machine, kernels, pow};

pub(super) fn expand<'m, M: Machine>(function: Function, operand: impl Fn(usize) -> Argument<'m, M>) -> Float<'m, M> {
    let (x, facts) = operand(0);
    match function {
        Function::Exp => two_to_the(x * LOG2_E, facts.bounds().map(|bound| bound * LOG2_E), |n| exp_remainder(x, n)),
        Function::Exp2 => two_to_the(x, facts.bounds(), |n| x - n),
        Function::Log => log((x, facts), LOG, |e| e * LN_2),
        Function::Log2 => log((x, facts), LOG2, |e| e),
        Function::Log10 => log((x, facts), LOG10, |e| e * LOG10_2),
        Function::Pow => pow::pow((x, facts), operand(1), power),
        Function::Sin => sin(x),
        Function::Cos => cos(x),
        Function::Tan => tan(x),
        Function::Asin => kernels::asin(x),
        Function::Acos => kernels::acos(x),
        Function::Atan => kernels::atan(x),
        Function::Atan2 => kernels::atan2(x, operand(1).0),
        Function::Sinh => kernels::sinh(x, half_exp),
        Function::Cosh => kernels::cosh(x, half_exp),
        Function::Tanh => kernels::tanh(x, half_exp),
    }
}

/// 2^t, given an estimate of t, its bounds, and a way to compute t − n accurately for a whole n near it.
///
/// Where n stops at 127 the remainder grows instead, and the polynomial, whose coefficients are all
/// positive, overflows the result. What would be denormal is 0, which spares later arithmetic too.
fn two_to_the<'m, M: Machine>(
    estimate: Float<'m, M>,
    [low, high]: [f64; 2],
    remainder: impl FnOnce(Float<'m, M>) -> Float<'m, M>,
) -> Float<'m, M> {
    let n = if high < 127.0 { estimate.floor() } else { estimate.floor().min(127.0) };
    let result = remainder(n).polynomial(&EXP2).scale(n);
    if low > -125.0 { result } else { estimate.less_than(-126.0).select(n.constant(0.0), result) }
}

/// x log2 e − n.
fn exp_remainder<'m, M: Machine>(x: Float<'m, M>, n: Float<'m, M>) -> Float<'m, M> {
    x.fma(LOG2_E_TAIL, x.fma(LOG2_E, -n))
}

/// eˣ/2, for x ≥ 0.
fn half_exp<M: Machine>(x: Float<'_, M>) -> Float<'_, M> {
    let n = (x * LOG2_E).floor().min(128.0);
    exp_remainder(x, n).polynomial(&EXP2).scale(n - 1.0)
}

/// log(m 2^e) = (m − 1) P(m − 1) + log(2^e), in any base.
fn log<'m, M: Machine>(
    (x, facts): Argument<'m, M>,
    polynomial: &[f64],
    log_of_power: fn(Float<'m, M>) -> Float<'m, M>,
) -> Float<'m, M> {
    let (m, e) = x.split(facts);
    let f = m - 1.0;
    f.fma(f.horner(polynomial), log_of_power(e))
}

/// 2^(y e + y log2 m), for x = m 2^e.
///
/// The whole part of the exponent is taken from y e before anything is rounded, so the error
/// follows |y| and not the much larger |y log2 x|.
fn power<'m, M: Machine>((x, facts): Argument<'m, M>, (y, of_y): Argument<'m, M>) -> Float<'m, M> {
    /// More than the estimate's rounding error, so that no normal result is taken for a denormal.
    const MARGIN: f64 = 1.0 / 16384.0;

    let (m, e) = x.split(facts);
    let f = m - 1.0;
    let (yf, p) = (y * f, f.horner(LOG2_FOR_POW));
    let estimate = yf.fma(p, y.fma(e, MARGIN));
    two_to_the(estimate, product_bounds(facts.bounds().map(|x| x.max(0.0).log2()), of_y.bounds()), |n| {
        yf.fma(p, y.fma(e, -n))
    })
}

/// The bounds of a product, leaving out the NaN of zero times infinity.
fn product_bounds(a: [f64; 2], b: [f64; 2]) -> [f64; 2] {
    let corners = [a[0] * b[0], a[0] * b[1], a[1] * b[0], a[1] * b[1]];
    [f64::min, f64::max].map(|extreme| corners.into_iter().fold(f64::NAN, extreme))
}

/// x − n `unit` π.
fn subtract_pi<'m, M: Machine>(x: Float<'m, M>, n: Float<'m, M>, unit: f64) -> Float<'m, M> {
    PI_PIECES.iter().fold(x, |r, piece| n.fma(-unit * piece, r))
}

/// sin r, negated if the lowest bit of `parity` is set.
fn signed_sin<'m, M: Machine>(r: Float<'m, M>, parity: Float<'m, M>) -> Float<'m, M> {
    let r = (r.bits() ^ (parity.bits() << 31)).as_float();
    // Far from zero the reduction fails, and r may be anything.
    kernels::sin(r).clamp(1.0)
}

/// sin x = (−1)ⁿ sin(x − nπ).
fn sin<M: Machine>(x: Float<'_, M>) -> Float<'_, M> {
    let rounded = x.fma(FRAC_1_PI, ROUNDER);
    signed_sin(subtract_pi(x, rounded - ROUNDER, 1.0), rounded)
}

/// cos x = (−1)ⁿ sin(x − (n − ½)π).
fn cos<M: Machine>(x: Float<'_, M>) -> Float<'_, M> {
    let rounded = x.fma(FRAC_1_PI, 0.5) + ROUNDER;
    signed_sin(subtract_pi(x, rounded - ROUNDER - 0.5, 1.0), rounded)
}

fn tan<M: Machine>(x: Float<'_, M>) -> Float<'_, M> {
    let n = x.fma(FRAC_2_PI, ROUNDER) - ROUNDER;
    kernels::tan(subtract_pi(x, n, 0.5), (n * 0.5).is_whole())
}
