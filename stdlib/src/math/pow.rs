//! The special cases of `pow`, for both accuracies.
//!
//! The exponent is nearly always the same for a whole frame, so as much as possible is computed
//! from it alone. If it is a constant, the cases that it rules out are left out.

use super::Machine;
use super::value::Float;

/// From here up every base but ±1 overflows or underflows, as it does for an infinite exponent.
const HUGE_EXPONENT: f64 = (1_u64 << 32) as f64;

/// Computes `pow(x, y)` as C99 defines it.
///
/// `power(x, y)` must give 2^(y log2 x), with log2(±0) = −∞, and NaN for x < 0. It never sees an
/// infinite `y`.
pub(super) fn pow<'m, M: Machine>(
    x: Float<'m, M>,
    y: Float<'m, M>,
    power: fn(Float<'m, M>, Float<'m, M>) -> Float<'m, M>,
) -> Float<'m, M> {
    let known = y.known();
    let may_be = |case: fn(f32) -> bool| known.is_none_or(case);
    let y = y.clamp(HUGE_EXPONENT);

    // A base that keeps its minus sign gives NaN. For a fractional exponent only −∞ loses it.
    let base = if may_be(|y| y.floor() != y) {
        let infinity = y.constant(f64::INFINITY);
        let loses_sign_up_to = y.is_whole().select(infinity, f64::NEG_INFINITY);
        loses_sign_up_to.at_least(x).select(x.abs(), x)
    } else {
        x.abs()
    };
    let mut result = power(base, y);

    if may_be(|y| y.abs() % 2.0 == 1.0) {
        let half = y * 0.5;
        let is_odd = (half - half.floor()).equals(0.5);
        let sign_mask = is_odd.select(y.constant(-0.0), 0.0).bits();
        result = (result.bits() ^ (x.bits() & sign_mask)).as_float();
    }

    // pow(x, 0) and pow(1, y) are 1 even if the other operand is NaN: one comparison finds both.
    if may_be(|y| y == 0.0 || y.is_nan()) {
        let one = y.constant(1.0);
        let is_one = y.equals(0.0).select(one, x).equals(one);
        result = is_one.select(one, result);
    }
    result
}
