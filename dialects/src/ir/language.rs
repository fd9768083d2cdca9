//! Builders for the `pixel` dialect, which every front end shares.

use super::{Builder, Scalar, Value, Values};
use crate::Function;
use crate::operator::Operator;
use crate::ops::{Kind, Literal, Pixel};

impl<'c> Builder<'c> {
    /// A `pixel` op that gives one value of the language.
    pub fn pixel(&self, op: Pixel, operands: &[Value<'c>]) -> Value<'c> {
        self.value(op, operands, Scalar::F32)
    }

    pub fn number(&self, literal: impl Into<Literal>) -> Value<'c> {
        let Literal { value, integer } = literal.into();
        self.pixel(Pixel::Number { value, integer }, &[])
    }

    pub fn apply(&self, operator: Operator, operands: &[Value<'c>]) -> Value<'c> {
        self.pixel(Pixel::Apply { operator }, operands)
    }

    /// `base` to a power that was written as a literal: by square-and-multiply if it is whole and from 1 to 32.
    pub fn literal_power(&self, base: Value<'c>, exponent: Literal) -> Value<'c> {
        let whole = exponent.value as u32;
        if whole as f32 != exponent.value || !(1..=32).contains(&whole) {
            return self.apply(Operator::Math(Function::Pow), &[base, self.number(exponent)]);
        }
        let base = self.pixel(Pixel::AsFloat, &[base]);
        (0..whole.ilog2()).rev().fold(base, |power, bit| {
            let square = self.apply(Operator::Multiply, &[power, power]);
            if whole >> bit & 1 == 1 { self.apply(Operator::Multiply, &[square, base]) } else { square }
        })
    }

    /// Whether `value` is greater than zero, as a branch wants it.
    pub fn truth(&self, value: Value<'c>) -> Value<'c> {
        self.value(Pixel::Truth, &[value], Scalar::Bool)
    }

    /// [`Pixel::Sort`] or [`Pixel::ArgSort`], which give as many values as they take.
    pub fn rank(&self, op: Pixel, operands: &[Value<'c>]) -> Values<'c> {
        self.create(op, operands, &vec![Scalar::F32.into(); operands.len()]).results()
    }
}

impl Value<'_> {
    /// Whether a condition holds, if it is the [`Builder::truth`] of a literal and the same under every typing.
    pub fn literal_truth(self) -> Option<bool> {
        let truth = self.definition().filter(|op| op.kind() == Pixel::Truth.into())?;
        let Kind::Pixel(Pixel::Number { value, integer }) = truth.operand(0).definition()?.kind() else { return None };
        integer.is_none_or(|integer| (integer > 0) == (value > 0.0)).then_some(value > 0.0)
    }
}
