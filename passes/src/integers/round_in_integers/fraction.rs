//! Floats that stay close to a ratio of integers, and so round as that does.
//!
//! `x + (y - x) * z / 255` is within 0.00004 of a whole number of 255ths, and none of those is within 0.0019 of a half.
//! So the roundings of float32 on the way cannot change the stored value, and integers may compute it.

use mlirexpr_dialects::ir::{Scalar, Value};
use mlirexpr_dialects::ops::Prim;

use crate::analysis::linear::{Linear, gcd};
use crate::analysis::multilinear;
use crate::support::arithmetic::Arithmetic;
use crate::support::line::LimitedLine;

const MOST_OPS: u32 = 48;
/// Bounds every factor and denominator, and every integer that is built, so that none of them overflows.
const LARGEST: i64 = 1 << 29;
/// Rounding to float32 moves a number by at most this share of the result.
const ROUNDING: f64 = 1.0 / (1 << 24) as f64;
/// Covers the roundings of our own float64 arithmetic on the error, and those of float32 among the denormals.
const SAFETY: (f64, f64) = (1.001, 1e-9);

/// Where rounding goes from one whole number to the next.
#[derive(Clone, Copy)]
pub enum Threshold {
    Half,
    Whole,
}

/// A float that is at most `error` from `numerator / denominator`.
#[derive(Clone)]
pub struct Fraction<'c> {
    numerator: Linear<'c>,
    /// It is positive.
    denominator: i64,
    error: f64,
}

impl<'c> Fraction<'c> {
    /// The fraction of an `f32`. It may build integers on the way that nothing comes to use.
    pub fn of(make: &Arithmetic<'c>, float: Value<'c>) -> Option<Self> {
        Self::follow(make, float, &mut { MOST_OPS })
    }

    /// Builds the rounded float in 16-bit lanes, if it never comes close enough to a threshold for its error to count.
    pub fn round(&self, make: &Arithmetic<'c>, threshold: Threshold, budget: &mut usize) -> Option<Value<'c>> {
        let (step, steps) = factorise(make, &Linear { constant: 0, ..self.numerator.clone() })?;
        // Everything is counted in halves of 1 / denominator, from a threshold.
        let (step, one) = (2 * step, 2 * self.denominator);
        let start = 2 * self.numerator.constant + if matches!(threshold, Threshold::Half) { one / 2 } else { 0 };
        let spacing = gcd(step, one);
        let distance = start.rem_euclid(spacing).min((-start).rem_euclid(spacing));
        if distance as f64 / one as f64 <= self.error * SAFETY.0 + SAFETY.1 {
            return None;
        }
        let range = multilinear::bounds(steps, |value| make.range(value));
        let rounded = |steps: i64| (start + steps * step).div_euclid(one);
        Some(LimitedLine::fit(range.min as i64..=range.max as i64, rounded, budget)?.build(make, steps))
    }

    fn follow(make: &Arithmetic<'c>, float: Value<'c>, fuel: &mut u32) -> Option<Self> {
        let size = |value: Value<'c>| make.range(value).magnitude();
        if float.scalar() != Scalar::F32 || !make.range(float).within(-LARGEST as f64, LARGEST as f64) {
            return None;
        } else if let Some(number) = float.as_float() {
            return Self::near(number);
        }
        *fuel = fuel.checked_sub(1)?;
        let (prim, operands) = float.as_prim()?;
        let mut operand = |index: usize| Self::follow(make, operands[index], fuel);
        let exact = match prim {
            Prim::SIToFP if operands[0].scalar() == Scalar::I32 => Self::of_integer(operands[0], 1, 0.0),
            Prim::AddF => operand(0)?.plus(&operand(1)?)?,
            Prim::SubF => operand(0)?.plus(&operand(1)?.scaled(-1, 1)?)?,
            Prim::MulF => operand(0)?.times(make, &operand(1)?, [size(operands[0]), size(operands[1])])?,
            Prim::DivF => {
                let reciprocal = 1.0 / operands[1].as_float()?;
                operand(0)?.times(make, &Self::near(reciprocal)?, [size(operands[0]), reciprocal.abs()])?
            }
            // These round nothing, and move their result by no more than an operand is off.
            Prim::NegF => return operand(0)?.scaled(-1, 1),
            Prim::AbsF => return Self::choose(make, [operand(0)?], |[a]| make.prim(Prim::AbsI, &[a])),
            Prim::MinF => return Self::choose(make, [operand(0)?, operand(1)?], |[a, b]| make.min(a, b)),
            Prim::MaxF => return Self::choose(make, [operand(0)?, operand(1)?], |[a, b]| make.max(a, b)),
            // A comparison of floats would keep the floats at work.
            Prim::Select if !matches!(operands[0].as_prim(), Some((Prim::CmpF { .. }, _))) => {
                return Self::choose(make, [operand(1)?, operand(2)?], |[a, b]| make.prim(prim, &[operands[0], a, b]));
            }
            _ => return None,
        };
        Some(Self { error: exact.error + size(float) * ROUNDING, ..exact })
    }

    fn of_integer(integer: Value<'c>, denominator: i64, error: f64) -> Self {
        Self { numerator: Linear::of(&[(integer, 1)], |_| false), denominator, error }
    }

    /// The first convergent of a number's continued fraction that float32 can hardly tell from it, as 1/5 is for 0.2.
    fn near(number: f64) -> Option<Self> {
        let (mut rest, mut last, mut before) = (number.abs(), (1.0, 0.0), (0.0, 1.0));
        loop {
            let whole = rest.floor();
            (last, before) = ((whole * last.0 + before.0, whole * last.1 + before.1), last);
            if last.0.max(last.1) > LARGEST as f64 || !rest.is_finite() {
                return None;
            }
            let error = (last.0 / last.1 - number.abs()).abs();
            if error <= 2.0 * ROUNDING * number.abs() {
                let numerator = Linear { terms: Vec::new(), constant: last.0.copysign(number) as i64 };
                return Some(Self { numerator, denominator: last.1 as i64, error });
            }
            rest = 1.0 / (rest - whole);
        }
    }

    /// It times `up / down`, in lowest terms.
    fn scaled(&self, up: i64, down: i64) -> Option<Self> {
        let factors = || self.numerator.terms.iter().map(|&(_, factor)| factor).chain([self.numerator.constant]);
        let common = factors().fold(self.denominator * down, |common, factor| gcd(common, factor * up));
        let (scale, denominator) = (|factor: i64| factor * up / common, self.denominator * down / common);
        if factors().map(scale).chain([denominator]).any(|factor| factor.abs() > LARGEST) {
            return None;
        }
        let terms = self.numerator.terms.iter().map(|&(term, factor)| (term, scale(factor)));
        let terms = terms.filter(|&(_, factor)| factor != 0).collect();
        let numerator = Linear { terms, constant: scale(self.numerator.constant) };
        Some(Self { numerator, denominator, error: self.error * up.abs() as f64 / down as f64 })
    }

    /// The least denominator that all of them can have, and their numerators over it.
    fn over_one<const N: usize>(all: [&Self; N]) -> Option<(i64, [Linear<'c>; N])> {
        let multiple = |a: i64, b: &Self| Some(a / gcd(a, b.denominator) * b.denominator).filter(|&a| a <= LARGEST);
        let denominator = all.into_iter().try_fold(1, multiple)?;
        let numerators = all.into_iter().map(|each| Some(each.scaled(denominator, 1)?.numerator));
        Some((denominator, numerators.collect::<Option<Vec<_>>>()?.try_into().ok()?))
    }

    fn plus(&self, other: &Self) -> Option<Self> {
        let (denominator, [left, right]) = Self::over_one([self, other])?;
        let sum = Linear::of(&[left.terms, right.terms].concat(), |_| false);
        let numerator = Linear { constant: left.constant + right.constant, ..sum };
        Self { numerator, denominator, error: self.error + other.error }.scaled(1, 1)
    }

    /// `sizes` bound the two floats.
    fn times(&self, make: &Arithmetic<'c>, other: &Self, sizes: [f64; 2]) -> Option<Self> {
        let product = match (&self.numerator.terms[..], &other.numerator.terms[..]) {
            (_, []) => self.scaled(other.numerator.constant, other.denominator)?,
            ([], _) => other.scaled(self.numerator.constant, self.denominator)?,
            _ => {
                let (up, left) = factorise(make, &self.numerator)?;
                let (other_up, right) = factorise(make, &other.numerator)?;
                if make.range(left).magnitude() * make.range(right).magnitude() > LARGEST as f64 {
                    return None;
                }
                let product = Self::of_integer(make.prim(Prim::MulI, &[left, right]), self.denominator, 0.0);
                product.scaled(up, 1)?.scaled(other_up, other.denominator)?
            }
        };
        Some(Self { error: sizes[0] * other.error + (sizes[1] + other.error) * self.error, ..product })
    }

    /// The fraction whose numerator `choose` picks or mirrors from theirs.
    fn choose<const N: usize>(
        make: &Arithmetic<'c>,
        all: [Self; N],
        choose: impl FnOnce([Value<'c>; N]) -> Value<'c>,
    ) -> Option<Self> {
        let (denominator, numerators) = Self::over_one(all.each_ref())?;
        let built = numerators.iter().map(|numerator| build(make, numerator, 1)).collect::<Option<Vec<_>>>()?;
        let error = all.iter().map(|each| each.error).fold(0.0, f64::max);
        Some(Self::of_integer(choose(built.try_into().ok()?), denominator, error))
    }
}

/// Builds a sum over a divisor of all its factors, unless that could wrap.
fn build<'c>(make: &Arithmetic<'c>, sum: &Linear<'c>, divisor: i64) -> Option<Value<'c>> {
    let sizes = sum.terms.iter().map(|&(term, factor)| make.range(term).magnitude() * factor.abs() as f64);
    if (sizes.sum::<f64>() + sum.constant.abs() as f64) / divisor as f64 > LARGEST as f64 {
        return None;
    }
    let products = sum.terms.iter().map(|&(term, factor)| make.times(term, factor / divisor));
    Some(match products.reduce(|total, product| make.prim(Prim::AddI, &[total, product])) {
        Some(total) => make.plus(total, sum.constant / divisor),
        None => make.int(sum.constant / divisor),
    })
}

/// The greatest divisor of all the factors of a sum, and the sum over that.
fn factorise<'c>(make: &Arithmetic<'c>, sum: &Linear<'c>) -> Option<(i64, Value<'c>)> {
    let divisor = sum.terms.iter().fold(sum.constant.abs(), |divisor, &(_, factor)| gcd(divisor, factor)).max(1);
    Some((divisor, build(make, sum, divisor)?))
}
