//! The formulas that both accuracies share: in float32 for one, in float64 for the other.

use std::f64::consts::{FRAC_PI_2, FRAC_PI_4, PI};

use super::Machine;
use super::coefficients::{ASIN, ATAN, SIN, SINH, TAN_DENOMINATOR, TAN_NUMERATOR, TANH};
use super::value::{Condition, Format, Polynomial, Real};

/// `x + x³ P(x²)`, the shape of every odd function here.
fn odd<'m, M: Machine, F: Format<M>>(
    x: Real<'m, M, F>,
    square: Real<'m, M, F>,
    polynomial: &Polynomial,
) -> Real<'m, M, F> {
    (x * square).fma(square.polynomial(polynomial), x)
}

/// The sine, for |r| ≤ π/2.
pub(super) fn sin<M: Machine, F: Format<M>>(r: Real<'_, M, F>) -> Real<'_, M, F> {
    let square = r * r;
    // Adding 0 makes the cube of −0 positive. The polynomial is negative, so sin(−0) is then −0.
    r.fma(square, 0.0).fma(square.polynomial(&SIN), r)
}

/// The tangent of `r + nπ/2`, for |r| ≤ π/4.
pub(super) fn tan<'m, M: Machine, F: Format<M>>(r: Real<'m, M, F>, n_is_even: Condition<'m, M>) -> Real<'m, M, F> {
    let square = r * r;
    let p = r.fma(square, 0.0).fma(square.polynomial(&TAN_NUMERATOR), r);
    let q = square.polynomial(&TAN_DENOMINATOR);
    n_is_even.select(p, -q) / n_is_even.select(q, p)
}

/// Says whether |x| ≤ ½. Gives asin |x| if so, and otherwise acos |x| / 2 = asin √((1 − |x|) / 2).
fn reduced_asin<M: Machine, F: Format<M>>(x: Real<'_, M, F>) -> (Condition<'_, M>, Real<'_, M, F>) {
    let a = x.abs();
    let is_central = a.constant(0.5).at_least(a);
    let square = (x * x).min(a.fma(-0.5, 0.5));
    let reduced = is_central.select(a, square.sqrt());
    (is_central, odd(reduced, square, &ASIN))
}

pub(super) fn asin<M: Machine, F: Format<M>>(x: Real<'_, M, F>) -> Real<'_, M, F> {
    let (is_central, angle) = reduced_asin(x);
    let outer = angle.fma(-2.0, FRAC_PI_2);
    is_central.select(angle, outer).copysign(x)
}

pub(super) fn acos<M: Machine, F: Format<M>>(x: Real<'_, M, F>) -> Real<'_, M, F> {
    let (is_central, angle) = reduced_asin(x);
    let angle = angle.copysign(x);
    let outer = angle.fma(2.0, x.less_than(0.0).select(x.constant(PI), 0.0));
    is_central.select(FRAC_PI_2 - angle, outer)
}

/// The angle in the first quadrant whose tangent is `ratio` ≤ 1, or its inverse if `is_steep`.
fn quadrant_angle<'m, M: Machine, F: Format<M>>(ratio: Real<'m, M, F>, is_steep: Condition<'m, M>) -> Real<'m, M, F> {
    let angle = odd(ratio, ratio * ratio, &ATAN);
    is_steep.select(FRAC_PI_2 - angle, angle)
}

pub(super) fn atan<M: Machine, F: Format<M>>(x: Real<'_, M, F>) -> Real<'_, M, F> {
    let a = x.abs();
    let is_steep = a.constant(1.0).less_than(a);
    quadrant_angle(is_steep.select(1.0 / a, a), is_steep).copysign(x)
}

pub(super) fn atan2<'m, M: Machine, F: Format<M>>(y: Real<'m, M, F>, x: Real<'m, M, F>) -> Real<'m, M, F> {
    let (rise, run) = (y.abs(), x.abs());
    // In this order a NaN in either operand reaches the quotient.
    let ratio = run.min(rise) / rise.max(run);
    // C99 takes 0/0 as 0, and ∞/∞ as 1.
    let diagonal = run.equals(0.0).select(x.constant(0.0), FRAC_PI_4);
    let angle = rise.equals(run).select(diagonal, quadrant_angle(ratio, run.less_than(rise)));
    let is_left = x.constant(1.0).copysign(x).less_than(0.0);
    is_left.select(PI - angle, angle).copysign(y)
}

/// `half_exp` gives eˣ/2 for x ≥ 0, and stays finite for as long as that does.
pub(super) fn sinh<'m, M: Machine, F: Format<M>>(
    x: Real<'m, M, F>,
    half_exp: fn(Real<'m, M, F>) -> Real<'m, M, F>,
) -> Real<'m, M, F> {
    let a = x.abs();
    let half = half_exp(a);
    // Near zero the difference would cancel.
    let (near, far) = (odd(a, x * x, &SINH), half - 0.25 / half);
    a.less_than(2.0).select(near, far).copysign(x)
}

pub(super) fn cosh<'m, M: Machine, F: Format<M>>(
    x: Real<'m, M, F>,
    half_exp: fn(Real<'m, M, F>) -> Real<'m, M, F>,
) -> Real<'m, M, F> {
    let half = half_exp(x.abs());
    half + 0.25 / half
}

pub(super) fn tanh<'m, M: Machine, F: Format<M>>(
    x: Real<'m, M, F>,
    half_exp: fn(Real<'m, M, F>) -> Real<'m, M, F>,
) -> Real<'m, M, F> {
    let a = x.abs();
    let (near, far) = (odd(a, x * x, &TANH), 1.0 - 1.0 / (half_exp(a + a) + 0.5));
    a.less_than(0.5625).select(near, far).copysign(x)
}
