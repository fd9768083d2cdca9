//! What each operator means, in primitives.

use mlirexpr_dialects::Settings;
use mlirexpr_dialects::ir::{Value, Values};
use mlirexpr_dialects::operator::Operator;
use mlirexpr_dialects::ops::{FloatPredicate, Prim};

use super::number::{Emitter, Number, Rounding};

/// Which of an operator's values akarin's typing makes integers.
#[derive(Clone, Copy)]
pub struct Integers {
    pub operands: bool,
    pub result: bool,
}

pub fn apply<'c>(
    e: &Emitter<'c>,
    operator: Operator,
    operands: &[Number<'c>],
    integers: Integers,
    settings: &Settings,
) -> Number<'c> {
    let akarin = settings.typing.is_akarin();
    let float = |index: usize| e.to_float(operands[index]);
    let on_floats = |prim| Number::Float(e.prim(prim, &(0..operands.len()).map(float).collect::<Values<'c>>()));
    let exact = || operands.iter().map(|&operand| e.as_integer(operand)).collect::<Values<'c>>();
    let either = |on_integers, prim| {
        if integers.result { Number::Integer(e.prim(on_integers, &exact())) } else { on_floats(prim) }
    };
    let compare = |predicate: FloatPredicate| match predicate.on_integers() {
        Some(predicate) if integers.operands => Number::Truth(e.prim(predicate.into(), &exact())),
        _ => Number::Truth(e.compare_floats(predicate, float(0), float(1))),
    };
    let logic = |prim| Number::Truth(e.prim(prim, &[e.is_true(operands[0]), e.is_true(operands[1])]));
    let bitwise = |prim, second| {
        let rounding = if akarin { Rounding::HalvesToEven } else { Rounding::HalvesAway };
        let bits = Number::Integer(e.prim(prim, &[operands[0], second].map(|each| e.to_integer(each, rounding))));
        if integers.result { bits } else { Number::Float(e.to_float(bits)) }
    };

    match operator {
        Operator::Add => either(Prim::AddI, Prim::AddF),
        Operator::Subtract => either(Prim::SubI, Prim::SubF),
        Operator::Multiply => either(Prim::MulI, Prim::MulF),
        Operator::Divide => on_floats(Prim::DivF),
        Operator::Remainder => on_floats(Prim::RemF),
        Operator::Fma => on_floats(Prim::Fma),
        Operator::Negate => on_floats(Prim::NegF),
        Operator::Abs => either(Prim::AbsI, Prim::AbsF),
        Operator::Sqrt => Number::Float(e.prim(Prim::Sqrt, &[e.prim(Prim::MaxF, &[float(0), e.f32(0.0)])])),
        Operator::Math(function) => on_floats(Prim::Math { function, accuracy: settings.accuracy }),

        Operator::Greater => compare(FloatPredicate::Greater),
        Operator::Less => compare(FloatPredicate::Less),
        Operator::Equal => compare(FloatPredicate::Equal),
        Operator::GreaterOrEqual => compare(FloatPredicate::GreaterOrEqual),
        Operator::LessOrEqual => compare(FloatPredicate::LessOrEqual),
        Operator::And => logic(Prim::AndI),
        Operator::Or => logic(Prim::OrI),
        Operator::Xor => logic(Prim::XorI),
        Operator::Not => Number::Truth(e.is_false(operands[0])),
        Operator::Select => select(e, e.is_true(operands[0]), [operands[1], operands[2]], integers.result),

        Operator::Min => either(Prim::MinSI, Prim::MinF),
        Operator::Max => either(Prim::MaxSI, Prim::MaxF),
        Operator::Clip if integers.result => Number::Integer(clip(e, [Prim::MinSI, Prim::MaxSI], &exact())),
        Operator::Clip => Number::Float(clip(e, [Prim::MinF, Prim::MaxF], &[0, 1, 2].map(float))),

        Operator::Sign => {
            let beyond_zero = |predicate| e.compare_floats(predicate, float(0), e.f32(0.0));
            let unless_positive = e.select(beyond_zero(FloatPredicate::Less), e.f32(-1.0), e.f32(0.0));
            Number::Float(e.select(beyond_zero(FloatPredicate::Greater), e.f32(1.0), unless_positive))
        }
        Operator::CopySign => {
            // The sign of a NaN differs between machines, so it must not reach a number.
            let is_nan = e.compare_floats(FloatPredicate::Unordered, float(1), float(1));
            Number::Float(e.prim(Prim::CopySign, &[float(0), e.select(is_nan, e.f32(0.0), float(1))]))
        }

        Operator::Floor => on_floats(Prim::Floor),
        Operator::Ceil => on_floats(Prim::Ceil),
        Operator::Trunc => on_floats(Prim::Trunc),
        Operator::Round => on_floats(if akarin { Prim::RoundEven } else { Prim::Round }),

        Operator::BitAnd => bitwise(Prim::AndI, operands[1]),
        Operator::BitOr => bitwise(Prim::OrI, operands[1]),
        Operator::BitXor => bitwise(Prim::XorI, operands[1]),
        Operator::BitNot => bitwise(Prim::XorI, Number::IntegerLiteral(-1)),
    }
}

fn select<'c>(e: &Emitter<'c>, condition: Value<'c>, arms: [Number<'c>; 2], is_integer: bool) -> Number<'c> {
    match arms {
        [Number::Truth(then), Number::Truth(otherwise)] => Number::Truth(e.select(condition, then, otherwise)),
        [then, otherwise] if is_integer => {
            Number::Integer(e.select(condition, e.as_integer(then), e.as_integer(otherwise)))
        }
        [then, otherwise] => Number::Float(e.select(condition, e.to_float(then), e.to_float(otherwise))),
    }
}

/// The lower bound comes last, so it wins when the bounds cross.
fn clip<'c>(e: &Emitter<'c>, [min, max]: [Prim; 2], operands: &[Value<'c>]) -> Value<'c> {
    e.prim(max, &[e.prim(min, &[operands[0], operands[2]]), operands[1]])
}

/// The index of the first value that no later one `beats`. `keep` is the minimum or maximum that goes with that.
pub fn index_of_best<'c>(e: &Emitter<'c>, values: &[Value<'c>], beats: FloatPredicate, keep: Prim) -> Number<'c> {
    let (mut best, mut best_index) = (values[0], e.i32(0));
    for (index, &value) in values.iter().enumerate().skip(1) {
        best_index = e.select(e.compare_floats(beats, value, best), e.i32(index as i64), best_index);
        if index + 1 < values.len() {
            best = e.prim(keep, &[value, best]);
        }
    }
    Number::Integer(best_index)
}
