//! `compat="std"`: what std.Expr gives at the edges of each function's domain. Scripts lean on these results.

use mlirexpr_dialects::format::SampleFormat;
use mlirexpr_dialects::ir::{Op, Value};
use mlirexpr_dialects::operator::Operator;
use mlirexpr_dialects::ops::{Kind, Pixel, Prim};
use mlirexpr_dialects::{Function, Settings};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::number::{Emitter, Number};

/// std.Expr limits the operand of `exp` to this, and so its result to [`LARGEST_POWER`].
const LARGEST_EXPONENT: f32 = 88.376_26;
const LARGEST_POWER: f32 = 2.406_143_6e38;

pub struct StdRules<'c> {
    /// For each value, the first one that is computed alike. std.Expr takes them for one value.
    firsts: FxHashMap<Value<'c>, Value<'c>>,
}

impl<'c> StdRules<'c> {
    pub fn of(ops: &[(Op<'c>, Kind)]) -> Self {
        let (mut rules, mut recipes) = (Self { firsts: FxHashMap::default() }, FxHashMap::default());
        for (op, kind) in ops {
            let Kind::Pixel(
                pixel @ (Pixel::Number { .. } | Pixel::Sample { .. } | Pixel::Apply { .. } | Pixel::AsFloat),
            ) = kind
            else {
                continue;
            };
            let operands: SmallVec<[_; 3]> = op.operands().into_iter().map(|operand| rules.first(operand)).collect();
            let first = match pixel {
                Pixel::AsFloat => operands[0],
                _ => *recipes.entry((kind, operands.clone())).or_insert(op.result()),
            };
            if matches!(pixel, Pixel::Apply { operator: Operator::Add | Operator::Multiply }) {
                recipes.insert((kind, operands.into_iter().rev().collect()), first);
            }
            rules.firsts.insert(op.result(), first);
        }
        rules
    }

    fn first(&self, value: Value<'c>) -> Value<'c> {
        self.firsts.get(&value).copied().unwrap_or(value)
    }

    /// The result of `op`, if std.Expr has a rule of its own for it.
    pub fn apply(
        &self,
        e: &Emitter<'c>,
        op: Op<'c>,
        operator: Operator,
        operands: &[Number<'c>],
        settings: &Settings,
    ) -> Option<Number<'c>> {
        let are_one_value = || self.first(op.operand(0)) == self.first(op.operand(1));
        let is_zero = |operand: &Number<'c>| literal(*operand) == Some(0.0);
        let float = |index: usize| e.to_float(operands[index]);
        let math = |function, operands: &[_]| e.prim(Prim::Math { function, accuracy: settings.accuracy }, operands);
        // Each bound is the second operand, so that it replaces NaN.
        let at_most = |value, bound| e.prim(Prim::MinF, &[value, e.f32(bound)]);
        let normal = |value| at_most(e.prim(Prim::MaxF, &[value, e.f32(f32::MIN_POSITIVE)]), f32::MAX);

        Some(match operator {
            Operator::Divide if are_one_value() => Number::literal(1.0),
            Operator::Subtract if are_one_value() => Number::literal(0.0),
            Operator::Multiply if operands.iter().any(is_zero) => Number::literal(0.0),
            Operator::Math(log @ Function::Log) => Number::Float(math(log, &[normal(float(0))])),
            Operator::Math(exp @ Function::Exp) => Number::Float(math(exp, &[at_most(float(0), LARGEST_EXPONENT)])),
            Operator::Math(pow @ Function::Pow) if literal(operands[1]).is_none_or(|power| power.fract() != 0.0) => {
                Number::Float(at_most(math(pow, &[normal(float(0)), float(1)]), LARGEST_POWER))
            }
            _ => return None,
        })
    }
}

/// The store rule, except that NaN becomes the greatest sample.
pub fn to_sample<'c>(e: &Emitter<'c>, number: Number<'c>, format: SampleFormat) -> Value<'c> {
    match (number, format.maximum()) {
        (Number::Float(_) | Number::FloatLiteral(_), Some(maximum)) => {
            let limited = e.prim(Prim::MinF, &[e.to_float(number), e.f32(maximum as f32)]);
            e.to_sample(Number::Float(limited), format)
        }
        _ => e.to_sample(number, format),
    }
}

fn literal(number: Number<'_>) -> Option<f32> {
    match number {
        Number::FloatLiteral(bits) => Some(f32::from_bits(bits)),
        _ => None,
    }
}
