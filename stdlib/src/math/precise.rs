//! The functions to 1 ulp: computed in float64, with bits to spare, and rounded once.

use std::f64::consts::{FRAC_PI_2, LN_2, LOG2_E, LOG10_2, PI};

use super::coefficients::{EXP2, INVERSE_PI_WINDOWS, LOG2_BY_ATANH};
use super::value::{Argument, Double, Float};
use super::{Facts, Function, Machine, kernels, pow};

pub(super) fn expand<'m, M: Machine>(function: Function, operand: impl Fn(usize) -> Argument<'m, M>) -> Float<'m, M> {
    let (x, facts) = operand(0);
    let result = match function {
        Function::Exp => exp2(x.widen() * LOG2_E),
        Function::Exp2 => exp2(x.widen()),
        Function::Log => log2(x, facts) * LN_2,
        Function::Log2 => log2(x, facts),
        Function::Log10 => log2(x, facts) * LOG10_2,
        Function::Pow => return pow::pow((x, facts), operand(1), power),
        Function::Sin => sin(x.widen()),
        Function::Cos => cos(x.widen()),
        Function::Tan => tan(x.widen()),
        Function::Asin => kernels::asin(x.widen()),
        Function::Acos => kernels::acos(x.widen()),
        Function::Atan => kernels::atan(x.widen()),
        Function::Atan2 => kernels::atan2(x.widen(), operand(1).0.widen()),
        Function::Sinh => kernels::sinh(x.widen(), half_exp),
        Function::Cosh => kernels::cosh(x.widen(), half_exp),
        Function::Tanh => kernels::tanh(x.widen(), half_exp),
    };
    result.narrow()
}

/// 2^t, as far as it matters to a float32.
fn exp2<M: Machine>(t: Double<'_, M>) -> Double<'_, M> {
    let t = t.clamp(200.0);
    let n = t.floor();
    let fraction = (t - n).polynomial(&EXP2);
    // 2ⁿ may be out of float32's range, but its two halves are not. A NaN is left to `fraction`.
    let n = n.narrow().min(200.0);
    let half = (n * 0.5).floor();
    let two_to_the = |n| half.constant(1.0).scale(n).widen();
    fraction * (two_to_the(half) * two_to_the(n - half))
}

fn half_exp<M: Machine>(x: Double<'_, M>) -> Double<'_, M> {
    exp2(x.fma(LOG2_E, -1.0))
}

/// log2(m 2^e) = e + 2 atanh((m − 1) / (m + 1)) / ln 2.
fn log2<M: Machine>(x: Float<'_, M>, facts: Facts) -> Double<'_, M> {
    let (m, e) = x.split(facts);
    let m = m.widen();
    let s = (m - 1.0) / (m + 1.0);
    s.fma((s * s).horner(LOG2_BY_ATANH), e.widen())
}

fn power<'m, M: Machine>((x, facts): Argument<'m, M>, (y, _): Argument<'m, M>) -> Float<'m, M> {
    exp2(y.widen() * log2(x, facts)).narrow()
}

/// Payne and Hanek's reduction: `(n, r)` with |x| `parts` / π = n + r, modulo 2 `parts`.
///
/// `nearest` picks n. The larger a float32 is, the more leading bits of 1/π add only whole turns to
/// the product. Each window leaves those out, and holds the next 106.
fn reduce<'m, M: Machine>(
    x: Double<'m, M>,
    parts: f64,
    nearest: fn(Double<'m, M>) -> Double<'m, M>,
) -> (Double<'m, M>, Double<'m, M>) {
    let a = x.abs();
    let [(_, head, tail), later @ ..] = INVERSE_PI_WINDOWS;
    let (mut head, mut tail) = (a.constant(head * parts), a.constant(tail * parts));
    for (start, next_head, next_tail) in later {
        let is_before = a.less_than((1_u128 << start) as f64);
        head = is_before.select(head, next_head * parts);
        tail = is_before.select(tail, next_tail * parts);
    }
    let n = nearest(a * head);
    (n, a.fma(tail, a.fma(head, -n)))
}

fn nearest_whole<M: Machine>(x: Double<'_, M>) -> Double<'_, M> {
    (x + 0.5).floor()
}

/// (−1)ⁿ sin πr.
fn signed_sin<'m, M: Machine>(n: Double<'m, M>, r: Double<'m, M>) -> Double<'m, M> {
    kernels::sin(r * (n * 0.5).is_whole().select(r.constant(PI), -PI))
}

fn sin<M: Machine>(x: Double<'_, M>) -> Double<'_, M> {
    let (n, r) = reduce(x, 1.0, nearest_whole);
    signed_sin(n, r) * x.constant(1.0).copysign(x)
}

fn cos<M: Machine>(x: Double<'_, M>) -> Double<'_, M> {
    let (n, r) = reduce(x, 1.0, |half_turns| half_turns.floor() + 0.5);
    signed_sin(n + 0.5, r)
}

fn tan<M: Machine>(x: Double<'_, M>) -> Double<'_, M> {
    let (n, r) = reduce(x, 2.0, nearest_whole);
    kernels::tan(r * FRAC_PI_2, (n * 0.5).is_whole()) * x.constant(1.0).copysign(x)
}
