//! The ops that take floats and give integers or conditions.

use mlirexpr_dialects::ir::{Op, Scalar, Value};
use mlirexpr_dialects::ops::{FloatPredicate, Prim};

use super::{Form, Integerizer, fits};
use crate::support::arithmetic::{Rounding, lane_maximum};

/// How many choices deep the store rule is moved.
const CHOICES: u32 = 6;

impl<'c> Integerizer<'_, 'c> {
    /// Builds an equal of the op's result from the forms of its operands, if that pays.
    pub(super) fn integer_result(&mut self, prim: Prim, op: Op<'c>) -> Option<Value<'c>> {
        let float = Some(op.operand(0)).filter(|operand| operand.scalar() == Scalar::F32)?;
        match prim {
            Prim::CmpF { predicate } => self.compare(predicate, float, op.operand(1)),
            _ if op.result().scalar() != Scalar::I32 => None,
            Prim::ToInt | Prim::FPToSI => Some(self.whole(float, Rounding::ToZero)?.0),
            Prim::NearestInt => Some(self.whole(float, Rounding::HalfEven)?.0),
            // A wider result would not be compared rightly with a sign.
            Prim::Quantize { bits } if bits < 32 && self.roundings(float, CHOICES) <= 1 => {
                Some(self.quantize(float, bits, CHOICES))
            }
            Prim::Quantize { bits } if self.form(float).is_some() => Some(self.quantize(float, bits, 0)),
            _ => None,
        }
    }

    fn compare(&self, predicate: FloatPredicate, left: Value<'c>, right: Value<'c>) -> Option<Value<'c>> {
        use FloatPredicate::{Greater, GreaterOrEqual, Less, LessOrEqual};
        let (a, on_integers) = (self.form(left)?, predicate.on_integers()?);
        // A bound between two numerators can move to the one that divides them in the same way.
        if let Some(bound) = right.as_float().map(|bound| bound * f64::from(1 << a.scale)) {
            let bound = match predicate {
                Greater | LessOrEqual => bound.floor(),
                Less | GreaterOrEqual => bound.ceil(),
                _ => bound,
            };
            let is_integer = f64::from(bound as i32) == bound;
            let pays = a.saving > 0;
            if !is_integer || !pays {
                return None;
            }
            return Some(self.make.with(on_integers, self.at_scale(a, a.scale), bound as i64));
        }
        let b = self.form(right)?;
        let scale = a.scale.max(b.scale);
        let pays = a.saving + b.saving > 0;
        if !fits(a.range.join(b.range), scale) || !pays {
            return None;
        }
        Some(self.make.prim(on_integers, &[self.at_scale(a, scale), self.at_scale(b, scale)]))
    }

    /// The op, if the store rule can be applied to its last two operands instead of its result.
    ///
    /// The rule keeps the order of numbers, so it commutes with minima and maxima, though not if they meet a NaN.
    fn as_choice(&self, float: Value<'c>, depth: u32) -> Option<(Prim, Op<'c>, [Value<'c>; 2])> {
        let (prim, operands) = float.as_prim().filter(|_| depth > 0 && !self.is_whole(float))?;
        let [.., a, b] = operands[..] else { return None };
        let commutes = match prim {
            Prim::MinF | Prim::MaxF => !self.make.range(a).nan && !self.make.range(b).nan,
            _ => prim == Prim::Select,
        };
        (commutes && float.has_one_use()).then_some((prim, float.definition()?, [a, b]))
    }

    fn is_whole(&self, float: Value<'c>) -> bool {
        matches!(self.form(float), Some(Form { scale: 0, saving: 0.., .. }))
    }

    /// How many floats [`Self::quantize`] would round.
    fn roundings(&self, float: Value<'c>, depth: u32) -> u32 {
        match self.as_choice(float, depth) {
            Some((_, _, choices)) => choices.into_iter().map(|choice| self.roundings(choice, depth - 1)).sum(),
            None => u32::from(!self.is_whole(float) && float.as_constant().is_none()),
        }
    }

    /// Applies the store rule as early as it can, so that choices are made in the lanes of the output.
    fn quantize(&mut self, float: Value<'c>, bits: u32, depth: u32) -> Value<'c> {
        if let Some((prim, op, choices)) = self.as_choice(float, depth) {
            let [a, b] = choices.map(|choice| self.quantize(choice, bits, depth - 1));
            return match prim {
                Prim::MinF => self.make.min(a, b),
                Prim::MaxF => self.make.max(a, b),
                _ => self.make.prim(prim, &[op.operand(0), a, b]),
            };
        }
        let float = match self.form(float) {
            Some(form) if form.scale == 0 => return self.make.clamp(self.at_scale(form, 0), 0, lane_maximum(bits)),
            Some(form) if form.saving > 0 => self.to_float(form),
            _ => self.cheapest(float),
        };
        self.make.prim(Prim::Quantize { bits }, &[float])
    }
}
