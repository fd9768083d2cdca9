//! Replaces divisions by constants, and fuses products that are exact.
//!
//! Requires: structured `kernel` IR.
//! Ensures: the same stored bits, from products and fused multiply-adds.
//! Leaves: a dividend that may be infinite or tiny, as a float sample may.

use mlirexpr_dialects::ir::{Module, Op, Scalar, Value};
use mlirexpr_dialects::ops::{Kind, Prim};
use mlirexpr_dialects::{Diagnostic, Settings};
use rustc_hash::FxHashSet;

use crate::analysis::signed_zeros::Zeros;
use crate::support::arithmetic::Arithmetic;
use crate::support::rewrite;

/// While every operand is within this many powers of two of 1, nothing overflows or becomes denormal.
const MODERATE: i32 = 48;

/// A little under 2^22, at which a rough quotient could reach a half.
const MOST_DIVIDEND: f64 = 4e6;
/// How many ops are followed from a quotient to where it is rounded.
const MOST_USERS: u32 = 8;

pub fn cheapen_floats(module: &mut Module<'_>, settings: &Settings) -> Result<(), Diagnostic> {
    let make = Arithmetic::new(module);
    let has_fma = settings.target.has_fma;
    for function in module.functions() {
        let (zeros, mut rough) = (Zeros::of(function), FxHashSet::default());
        for op in function.nested() {
            let Kind::Prim(prim @ (Prim::DivF | Prim::AddF | Prim::SubF)) = op.kind() else { continue };
            if op.result().scalar() != Scalar::F32 {
                continue;
            }
            make.builder.before(op);
            let cheaper = match prim {
                Prim::DivF if let Some(product) = multiply_roughly(&make, op) => {
                    rough.insert(product);
                    Some(product)
                }
                Prim::DivF if has_fma => multiply(&make, &zeros, op),
                _ if has_fma => fuse(&make, prim, op, &rough),
                _ => None,
            };
            if let Some(cheaper) = cheaper {
                make.set_range(cheaper, make.range(op.result()));
                op.result().replace_with(cheaper);
            }
        }
    }
    module.functions().into_iter().for_each(rewrite::drop_unused);
    Ok(())
}

/// A product that leads to the same whole number as a quotient, if that is all that the quotient is used for.
///
/// A whole n over an odd d is at least 1 / 2d from a half. The product is off by little more than 2^-23 n / d.
fn multiply_roughly<'c>(make: &Arithmetic<'c>, division: Op<'c>) -> Option<Value<'c>> {
    let (dividend, divisor) = (division.operand(0), division.operand(1).as_float()?);
    let range = make.range(dividend);
    let slack = (MOST_DIVIDEND - range.magnitude()) / divisor.abs();
    let is_whole_over_odd = divisor.abs() % 2.0 == 1.0 && range.is_whole() && !range.nan;
    if !is_whole_over_odd || !is_only_rounded(make, division.result(), slack, &mut { MOST_USERS }) {
        return None;
    }
    Some(make.prim(Prim::MulF, &[dividend, make.float(1.0 / divisor)]))
}

/// Whether a fraction is only rounded, after being moved or limited by whole numbers, which keep it from the halves.
///
/// Each sum on the way is off by 2^-24 of its size. All together may be off by 2^-23 of the `slack`.
fn is_only_rounded<'c>(make: &Arithmetic<'c>, fraction: Value<'c>, slack: f64, fuel: &mut u32) -> bool {
    slack >= 0.0
        && fraction.uses().all(|(user, index)| {
            let Kind::Prim(prim) = user.kind() else { return false };
            let range = make.range(user.result());
            let is_beside_whole = || {
                let other = make.range(user.operand(1 - index));
                other.is_whole() && other.is_finite()
            };
            let error = match prim {
                Prim::Quantize { .. } | Prim::NearestInt => return true,
                // Another quotient may rely on a whole number to stay as it is.
                _ if *fuel == 0 || range.is_whole() => return false,
                Prim::Select => 0.0,
                Prim::MinF | Prim::MaxF if is_beside_whole() => 0.0,
                Prim::AddF | Prim::SubF if is_beside_whole() => range.magnitude() / 2.0,
                _ => return false,
            };
            *fuel -= 1;
            is_only_rounded(make, user.result(), slack - error, fuel)
        })
}

/// The quotient from the rounded reciprocal and a correction, as long as nothing overflows or underflows.
///
/// The product with the reciprocal in two parts is off by less than 2^-24 of the quotient's last place. If the
/// divisor's last digit is 0, no quotient is that near to halfway between two floats. For any other divisor,
/// Markstein's method takes the correction from the remainder.
fn multiply<'c>(make: &Arithmetic<'c>, zeros: &Zeros<'c>, division: Op<'c>) -> Option<Value<'c>> {
    let (dividend, divisor) = (division.operand(0), division.operand(1).as_float()?);
    let (range, limit) = (make.range(dividend), 2f64.powi(MODERATE));
    let is_moderate =
        range.magnitude() <= limit && range.step >= -MODERATE && (1.0 / limit..=limit).contains(&divisor.abs());
    // A zero may come out with either sign.
    let keeps_zero = zeros.can_lose_sign(division.result(), make.range(division.result()));
    if !is_moderate || !keeps_zero {
        return None;
    }
    let reciprocal = make.float(1.0 / divisor);
    if (divisor as f32).to_bits().is_multiple_of(2) && divisor.abs().log2().abs() <= f64::from(MODERATE / 2) {
        // The numerator is exact in float64.
        let rest = (1.0 - divisor * reciprocal.as_float()?) / divisor;
        let correction = make.prim(Prim::MulF, &[dividend, make.float(rest)]);
        return Some(make.prim(Prim::Fma, &[dividend, reciprocal, correction]));
    }
    let estimate = make.prim(Prim::MulF, &[dividend, reciprocal]);
    let remainder = make.prim(Prim::Fma, &[estimate, make.float(-divisor), dividend]);
    Some(make.prim(Prim::Fma, &[remainder, reciprocal, estimate]))
}

/// A product that needs no rounding, or is `rough` anyway, may as well be rounded together with its sum.
fn fuse<'c>(make: &Arithmetic<'c>, prim: Prim, sum: Op<'c>, rough: &FxHashSet<Value<'c>>) -> Option<Value<'c>> {
    [1, 0].into_iter().find_map(|index| {
        let (product, other) = (sum.operand(index), sum.operand(1 - index));
        let (Prim::MulF, factors) = product.as_prim()? else { return None };
        let [a, b] = [0, 1].map(|index| make.range(factors[index]));
        let scales = b.is_power_of_two() && a.step + b.step >= -126;
        let exact =
            a.is_finite() && b.is_finite() && (a.times(b).fits_float32() || scales && make.range(product).is_finite());
        if !(exact || rough.contains(&product)) || !product.has_one_use() {
            return None;
        }
        let negated = |value| make.prim(Prim::NegF, &[value]);
        Some(match (prim, index) {
            (Prim::SubF, 0) => make.prim(Prim::Fma, &[factors[0], factors[1], negated(other)]),
            (Prim::SubF, _) => make.prim(Prim::Fma, &[factors[0], negated(factors[1]), other]),
            _ => make.prim(Prim::Fma, &[factors[0], factors[1], other]),
        })
    })
}

#[cfg(test)]
mod tests {
    use mlirexpr_dialects::ir::Context;
    use mlirexpr_dialects::ops::Flow;

    use super::*;
    use crate::analysis::formula::Formula;

    /// What the pass makes of `finish((n & mask) / divisor)`, as a function of `n`. It must hold these primitives.
    fn cheapened(context: &Context, mask: u32, divisor: f32, finish: Option<Prim>, prims: &[Prim]) -> Formula {
        let mut module = Module::new(context);
        let builder = module.builder();
        let function = builder.function("f", None, &[Scalar::I32.into()], &[]);
        builder.at_end(function.body());
        let argument = function.body().arguments()[0];
        let dividend = builder.cast(Prim::SIToFP, builder.with_int(Prim::AndI, argument, mask.into()), Scalar::F32);
        let quotient = builder.with_float(Prim::DivF, dividend, divisor.into());
        builder.effect(Flow::Return, &[finish.map_or(quotient, |prim| builder.prim(prim, &[quotient]))]);

        cheapen_floats(&mut module, &Settings { target: "avx2".parse().unwrap(), ..Settings::default() }).unwrap();
        let ops = function.body().contents();
        let found: Vec<_> = ops.iter().filter_map(|op| Some(op.result().as_prim()?.0)).collect();
        assert_eq!(found[2..], *prims, "for {divisor:e}");
        Formula::new(argument, &ops)
    }

    #[test]
    fn the_corrected_product_is_the_quotient() {
        let (context, mut random) = (Context::new(), fastrand::Rng::with_seed(4));
        // The hardest cases have nearly all of their 24 digits set.
        let mut number = || 1 << 23 | random.u32(..1 << 23) | (0x7f_ffff << random.u32(..32) & 0x7f_ffff);
        for _ in 0..2000 {
            let divisor = number() as f32 / 4096.0 / 4096.0;
            let prims = &[Prim::MulF, Prim::Fma, Prim::Fma][..2 + divisor.to_bits() as usize % 2];
            let mut quotient = cheapened(&context, 0xff_ffff, divisor, None, prims);
            for dividend in (0..1000).map(|_| number()) {
                let expected = dividend as f32 / divisor;
                assert_eq!(quotient.at(dividend.into()), expected.to_bits().into(), "{dividend} / {divisor:e}");
            }
        }
    }

    #[test]
    fn the_short_form_is_the_quotient_whatever_the_digits() {
        let context = Context::new();
        for divisor in [3.0, 255.0, 65535.0, 219.0, 8_388_607.0] {
            let mut quotient = cheapened(&context, 0xff_ffff, divisor, None, &[Prim::MulF, Prim::Fma]);
            for dividend in 1 << 23..1 << 24 {
                let expected = dividend as f32 / divisor;
                assert_eq!(quotient.at(dividend), expected.to_bits().into(), "{dividend} / {divisor}");
            }
        }
    }

    #[test]
    fn the_rough_product_rounds_as_the_quotient_does() {
        let (context, mask) = (Context::new(), (1 << 21) - 1);
        for divisor in [3.0, 41.0, 255.0, 1023.0, 65535.0] {
            let mut rounded =
                cheapened(&context, mask, divisor, Some(Prim::NearestInt), &[Prim::MulF, Prim::NearestInt]);
            for dividend in 0..=mask {
                let expected = (dividend as f32 / divisor).round_ties_even();
                assert_eq!(rounded.at(dividend.into()), expected as u64, "{dividend} / {divisor}");
            }
        }
    }
}
