//! The special cases of `pow`, for both accuracies.
//!
//! The exponent is nearly always the same for a whole frame, so as much as possible is computed
//! from it alone. If it is a constant, the cases that it rules out are left out.

use super::value::{Argument, Float};
use super::{Facts, Machine};

/// From here up every base but ±1 overflows or underflows, as it does for an infinite exponent.
const HUGE_EXPONENT: f64 = (1_u64 << 32) as f64;

/// Computes `pow(x, y)` as C99 defines it.
///
/// `power(x, y)` must give 2^(y log2 x), with log2(±0) = −∞, and NaN for x < 0. It never sees an
/// infinite `y`.
pub(super) fn pow<'m, M: Machine>(
    (x, of_x): Argument<'m, M>,
    (y, of_y): Argument<'m, M>,
    power: fn(Argument<'m, M>, Argument<'m, M>) -> Float<'m, M>,
) -> Float<'m, M> {
    let may_be = |case: fn(f32) -> bool| of_y.constant().is_none_or(case);
    let y = y.clamp(HUGE_EXPONENT);

    // A base that keeps its minus sign gives NaN. For a fractional exponent only −∞ loses it.
    let base = if of_x.low >= 0.0 {
        (x, of_x)
    } else if !may_be(|y| y.floor() != y) {
        (x.abs(), of_x.abs())
    } else if !may_be(|y| y.floor() == y) && of_x.low > f32::NEG_INFINITY {
        (x, of_x)
    } else {
        let loses_sign_up_to = y.is_whole().select(y.constant(f64::INFINITY), f64::NEG_INFINITY);
        (loses_sign_up_to.at_least(x).select(x.abs(), x), Facts { high: of_x.abs().high, ..of_x })
    };
    let mut result = power(base, (y, of_y));

    if of_x.low <= 0.0 && may_be(|y| y.abs() % 2.0 == 1.0) {
        // Only above zero is taking off the floor exact.
        let half = y.abs() * 0.5;
        let is_odd = (half - half.floor()).equals(0.5);
        let sign_mask = is_odd.select(y.constant(-0.0), 0.0).bits();
        result = (result.bits() ^ (x.bits() & sign_mask)).as_float();
    }

    // pow(x, 0) and pow(1, y) are 1 even if the other operand is NaN: one comparison finds both.
    if of_y.may_be_nan || of_y.abs().low == 0.0 {
        let one = y.constant(1.0);
        let is_one = y.equals(0.0).select(one, x).equals(one);
        result = is_one.select(one, result);
    }
    result
}
