//! C's `fmodf`, exact for all operands.
//!
//! With q = trunc(r / d), one FMA gives r − q d exactly, however the quotient was rounded, because the remainder of a
//! rounded division is always a float. Each such step keeps the residue and takes 23 bits or more off r.

use mlirexpr_dialects::ir::{Builder, Iteration, Value};
use mlirexpr_dialects::ops::{FloatPredicate, Prim};
use mlirexpr_stdlib::math::Facts;

/// Up to here, one step leaves less than the divisor.
const EXACT_QUOTIENT: f64 = (1 << 23) as f64;
/// Two such factors bring any divisor near enough to any dividend for their quotient to be finite.
const LEAP: f64 = (1_u128 << 100) as f64;

pub(super) fn build<'c>(
    builder: &Builder<'c>,
    (x, of_x): (Value<'c>, Facts),
    (y, of_y): (Value<'c>, Facts),
) -> Value<'c> {
    let abs = |value| builder.prim(Prim::AbsF, &[value]);
    let less = |a, b| builder.compare_floats(FloatPredicate::Less, a, b);
    let (dividend, divisor) = (abs(x), abs(y));
    let (of_dividend, of_divisor) = (of_x.abs(), of_y.abs());
    let step = |rest, divisor| {
        let quotient = builder.prim(Prim::Trunc, &[builder.prim(Prim::DivF, &[rest, divisor])]);
        builder.prim(Prim::Fma, &[builder.prim(Prim::NegF, &[quotient]), divisor, rest])
    };

    let rest = if f64::from(of_dividend.high) < f64::from(of_divisor.low) * EXACT_QUOTIENT {
        step(dividend, divisor)
    } else {
        let exits = builder.do_while(&[dividend], |arguments| {
            let leap = |multiple| {
                let leapt = builder.with_float(Prim::MulF, multiple, LEAP);
                builder.select(less(leapt, abs(arguments[0])), leapt, multiple)
            };
            let rest = step(arguments[0], if of_divisor.low >= 1.0 { divisor } else { leap(leap(divisor)) });
            // A zero divisor and an infinite dividend give NaN, which ends the loop.
            let repeat = builder.compare_floats(FloatPredicate::GreaterOrEqual, abs(rest), divisor);
            Iteration { repeat, next: [rest][..].into(), exits: [rest][..].into() }
        });
        exits[0]
    };

    let is_overshot = less(rest, builder.float(rest.ty(), 0.0));
    let mut rest = builder.select(is_overshot, builder.prim(Prim::AddF, &[rest, divisor]), rest);
    if of_divisor.high == f32::INFINITY {
        // Zero times an infinite divisor has made a NaN.
        rest = builder.select(less(dividend, divisor), dividend, rest);
    }
    builder.prim(Prim::CopySign, &[rest, x])
}
