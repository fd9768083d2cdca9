//! The integer form of each float op that does not round.

use mlirexpr_dialects::ir::{Op, Scalar, Value};
use mlirexpr_dialects::ops::{IntPredicate, Prim};

use super::{CONVERSION, Form, Integerizer, Numerator, fits};
use crate::analysis::range::Range;
use crate::support::arithmetic::{Rounding, lane_bits};

/// Savings are counted as if no value were shared, so they are cut off before they grow beyond meaning.
const MOST_SAVING: i32 = 16 * CONVERSION;

impl<'c> Integerizer<'_, 'c> {
    /// Builds the form of an op's `f32` result, if it has one.
    pub(super) fn exact(&self, prim: Prim, op: Op<'c>) -> Option<Form<'c>> {
        let range = self.make.range(op.result());
        if !fits(range, 0) {
            return None;
        }
        let operand = |index: usize| self.form(op.operand(index));
        let mut form = match prim {
            Prim::SIToFP | Prim::UIToFP => return self.of_integer(prim, op.operand(0), range),
            Prim::AddF => self.sum(Prim::AddI, operand(0)?, operand(1)?)?,
            Prim::SubF => self.sum(Prim::SubI, operand(0)?, operand(1)?)?,
            Prim::MulF if op.operand(0) == op.operand(1) => {
                self.product(operand(0)?, Form { saving: 0, ..operand(1)? })?
            }
            Prim::MulF => self.product(operand(0)?, operand(1)?)?,
            Prim::Fma => self.sum(Prim::AddI, self.product(operand(0)?, operand(1)?)?, operand(2)?)?,
            Prim::RemF => self.remainder(operand(0)?, operand(1)?)?,
            Prim::NegF => self.mapped(operand(0)?, |value| self.make.times(value, -1)),
            Prim::AbsF => self.mapped(operand(0)?, |value| self.make.prim(Prim::AbsI, &[value])),
            Prim::MinF => self.combined(operand(0)?, operand(1)?, |a, b| self.make.min(a, b))?,
            Prim::MaxF => self.combined(operand(0)?, operand(1)?, |a, b| self.make.max(a, b))?,
            Prim::Select => {
                self.combined(operand(1)?, operand(2)?, |a, b| self.make.prim(prim, &[op.operand(0), a, b]))?
            }
            Prim::Floor => self.rounded(op, Rounding::Down),
            Prim::Ceil => self.rounded(op, Rounding::Up),
            Prim::Trunc => self.rounded(op, Rounding::ToZero),
            Prim::Round => self.rounded(op, Rounding::HalfAway),
            Prim::RoundEven => self.rounded(op, Rounding::HalfEven),
            _ => return None,
        };
        let is_narrow = lane_bits(range.times(Range::exactly(f64::from(1 << form.scale)))) < 32;
        form.saving = (form.saving + i32::from(is_narrow)).clamp(-MOST_SAVING, MOST_SAVING);
        Some(Form { range, ..form })
    }

    fn of_integer(&self, conversion: Prim, integer: Value<'c>, range: Range) -> Option<Form<'c>> {
        let source = self.make.range(integer);
        let value = match (conversion, integer.scalar()) {
            (Prim::UIToFP, Scalar::Bool) => self.make.cast(Prim::ExtUI, integer, Scalar::I32),
            (_, Scalar::I32) if source.fits_float32() && (conversion == Prim::SIToFP || source.min >= 0.0) => integer,
            _ => return None,
        };
        Some(Form { numerator: Numerator::Value(value), scale: 0, range, saving: CONVERSION })
    }

    fn mapped(&self, form: Form<'c>, map: impl FnOnce(Value<'c>) -> Value<'c>) -> Form<'c> {
        Form { numerator: Numerator::Value(map(self.at_scale(form, form.scale))), ..form }
    }

    /// Combines two numerators at their common scale.
    fn combined(
        &self,
        a: Form<'c>,
        b: Form<'c>,
        combine: impl FnOnce(Value<'c>, Value<'c>) -> Value<'c>,
    ) -> Option<Form<'c>> {
        let (scale, range) = (a.scale.max(b.scale), a.range.join(b.range));
        if !fits(range, scale) {
            return None;
        }
        let numerator = Numerator::Value(combine(self.at_scale(a, scale), self.at_scale(b, scale)));
        Some(Form { numerator, scale, range, saving: a.saving + b.saving })
    }

    fn sum(&self, prim: Prim, a: Form<'c>, b: Form<'c>) -> Option<Form<'c>> {
        let range = a.range.plus(if prim == Prim::SubI { b.range.negated() } else { b.range });
        if !range.fits_float32() || !fits(range, a.scale.max(b.scale)) {
            return None;
        }
        let sum = |left, right| match b.numerator {
            Numerator::Constant(0) => left,
            _ => self.make.prim(prim, &[left, right]),
        };
        Some(Form { range, ..self.combined(a, b, sum)? })
    }

    fn product(&self, a: Form<'c>, b: Form<'c>) -> Option<Form<'c>> {
        let (range, mut scale, saving) = (a.range.times(b.range), a.scale + b.scale, a.saving + b.saving);
        if !range.fits_float32() {
            return None;
        }
        let value = match (a.numerator, b.numerator) {
            (Numerator::Value(value), Numerator::Constant(factor))
            | (Numerator::Constant(factor), Numerator::Value(value)) => {
                let cancelled = factor.trailing_zeros().min(scale);
                scale -= cancelled;
                if !fits(range, scale) {
                    return None;
                }
                self.make.times(value, factor >> cancelled)
            }
            _ if fits(range, scale) => self.make.prim(Prim::MulI, &[a, b].map(|form| self.at_scale(form, form.scale))),
            _ => return None,
        };
        Some(Form { numerator: Numerator::Value(value), scale, range, saving })
    }

    /// `fmodf` is always exact, and takes the sign of the dividend.
    fn remainder(&self, dividend: Form<'c>, divisor: Form<'c>) -> Option<Form<'c>> {
        let Numerator::Constant(constant @ 1..) = divisor.numerator else { return None };
        let make = self.make;
        let remainder = |value: Value<'c>, by: Value<'c>| {
            let natural = |value| match by.as_integer() {
                Some(by) if (constant as u64).is_power_of_two() => make.with(Prim::AndI, value, by - 1),
                _ => make.prim(Prim::RemUI, &[value, by]),
            };
            if dividend.range.min >= 0.0 {
                return natural(value);
            }
            let magnitude = natural(make.prim(Prim::AbsI, &[value]));
            make.prim(Prim::Select, &[make.with(IntPredicate::Less, value, 0), make.times(magnitude, -1), magnitude])
        };
        let form = self.combined(dividend, divisor, remainder)?;
        Some(Form { saving: form.saving.max(0) + 4 * CONVERSION, ..form })
    }

    /// Any rounding that fits has a form, if only by converting its result.
    fn rounded(&self, op: Op<'c>, rounding: Rounding) -> Form<'c> {
        let (value, saving) = self.whole(op.operand(0), rounding).unwrap_or_else(|| {
            let (conversion, float) = match rounding {
                Rounding::HalfEven => (Prim::NearestInt, op.operand(0)),
                Rounding::ToZero => (Prim::FPToSI, op.operand(0)),
                Rounding::Down if self.make.range(op.operand(0)).min >= 0.0 => (Prim::FPToSI, op.operand(0)),
                _ => (Prim::FPToSI, op.result()),
            };
            self.make.builder.before(op.next().expect("a block ends in a terminator"));
            (self.make.cast(conversion, float, Scalar::I32), -CONVERSION)
        });
        Form { numerator: Numerator::Value(value), scale: 0, range: self.make.range(op.result()), saving }
    }

    /// A float rounded to a whole number in integer arithmetic, and what that saves.
    pub(super) fn whole(&self, float: Value<'c>, rounding: Rounding) -> Option<(Value<'c>, i32)> {
        if let Some(form) = self.form(float) {
            return Some((self.make.shift_right(self.at_scale(form, form.scale), form.scale, rounding), form.saving));
        }
        // A quotient n / d that is not whole is 1 / d or more below the next whole number. If n is less than 2^24,
        // rounding to float32 moves it by less than that.
        let (Prim::DivF, operands) = float.as_prim()? else { return None };
        let (dividend, divisor) = (self.form(operands[0])?, self.form(operands[1])?);
        let (Numerator::Value(value), Numerator::Constant(by @ 1..)) = (dividend.numerator, divisor.numerator) else {
            return None;
        };
        let is_plain = dividend.scale + divisor.scale == 0 && dividend.range.within(0.0, f64::from((1 << 24) - 1));
        if !is_plain || !matches!(rounding, Rounding::Down | Rounding::ToZero) {
            return None;
        }
        Some((self.make.with(Prim::DivUI, value, by), dividend.saving + CONVERSION))
    }
}
