//! The primitives that SPIR-V lacks, or that Vulkan leaves undefined or inexact where we do not.

use mlirexpr_dialects::ir::{Scalar, Value};
use mlirexpr_dialects::ops::{FloatPredicate, IntPredicate, Prim};

use super::remainder::{INFINITY, SIGN, remainder};
use super::shader::Shader;

const FRACTION: u64 = 0x007f_ffff;

/// Builds a primitive from simpler ones, unless one instruction means the same.
pub fn legalise<'c>(shader: &Shader<'c>, prim: Prim, operands: &[Value<'c>]) -> Option<Value<'c>> {
    let (a, b) = (operands[0], operands[operands.len() - 1]);
    let unary = |prim, value| shader.prim(prim, &[value]);
    let int = |value| shader.int(Scalar::I32, value);
    let compare = |predicate: FloatPredicate, value, bound| shader.with_float(predicate.into(), value, bound);
    let from_flag = |one| Some(shader.select(a, one, shader.constant(Value::ty(one), 0)));
    let with_opaque = |index: usize| {
        let mut operands = operands.to_vec();
        operands[index] = opaque(shader, operands[index]);
        legalise(shader, prim, &operands).unwrap_or_else(|| shader.prim(prim, &operands))
    };
    Some(match prim {
        Prim::ExtUI if a.scalar() == Scalar::Bool => from_flag(int(1))?,
        Prim::ExtSI if a.scalar() == Scalar::Bool => from_flag(int(-1))?,
        Prim::UIToFP if a.scalar() == Scalar::Bool => from_flag(shader.float(Scalar::F32, 1.0))?,
        Prim::SIToFP if a.scalar() == Scalar::Bool => from_flag(shader.float(Scalar::F32, -1.0))?,
        // Mesa takes `c ? -1 : 0` for the negation of `c ? 1 : 0`, which loses the sign of the zero.
        Prim::Select if let Some(index) = operands.iter().position(|operand| operand.as_float() == Some(-1.0)) => {
            with_opaque(index)
        }
        _ if a.ty() != Scalar::F32.into() => return None,

        Prim::MinF => shader.select(shader.compare_floats(FloatPredicate::Less, a, b), a, b),
        Prim::MaxF => shader.select(shader.compare_floats(FloatPredicate::Greater, a, b), a, b),
        Prim::CmpF { predicate: FloatPredicate::Unordered } => shader.or(is_nan(shader, a), is_nan(shader, b)),
        Prim::CopySign => copy_sign(shader, a, b),
        Prim::Trunc => copy_sign(shader, unary(Prim::Floor, unary(Prim::AbsF, a)), a),
        // Mesa's software driver folds `x * 0`, `x / 0`, `x + 0` and `x - x` whatever it is told.
        Prim::AddF | Prim::SubF | Prim::MulF | Prim::DivF | Prim::Fma
            if let Some(index) = operands.iter().position(|operand| operand.as_float() == Some(0.0)) =>
        {
            with_opaque(index)
        }
        Prim::SubF if a == b => with_opaque(0),
        // A power of two has an exact reciprocal.
        Prim::DivF if b.as_constant().is_none_or(|bits| bits & FRACTION != 0) => divide(shader, a, b),
        Prim::RemF => remainder(shader, a, b),
        Prim::Sqrt => {
            let root = unary(Prim::Sqrt, a);
            let whole = unary(Prim::RoundEven, root);
            let is_square = shader.compare_floats(FloatPredicate::Equal, shader.prim(Prim::MulF, &[whole, whole]), a);
            shader.select(is_square, whole, root)
        }

        Prim::FPToSI => to_signed(shader, a),
        // A conversion that does not fit gives an undefined value, which is never the one selected.
        Prim::NearestInt => to_signed(shader, unary(Prim::RoundEven, a)),
        Prim::ToInt => {
            let (limit, converted) = (-f64::from(i32::MIN), to_signed(shader, a));
            let low = shader.select(compare(FloatPredicate::Less, a, -limit), int(i32::MIN.into()), converted);
            let high = shader.select(compare(FloatPredicate::GreaterOrEqual, a, limit), int(i32::MAX.into()), low);
            shader.select(is_nan(shader, a), int(0), high)
        }
        Prim::Quantize { bits } => {
            let (rounded, limit) = (unary(Prim::RoundEven, a), 1_i64 << bits.min(32));
            let operand = if bits > 24 { opaque(shader, rounded) } else { rounded };
            let converted = shader.instruction("spirv.ConvertFToU", &[operand], Scalar::I32);
            let is_high = compare(FloatPredicate::GreaterOrEqual, rounded, limit as f64);
            // As unsigned integers, NaN and all that has a sign come after infinity.
            let is_low = shader.with_int(IntPredicate::Above.into(), to_bits(shader, a), INFINITY);
            shader.select(is_low, int(0), shader.select(is_high, int(limit - 1), converted))
        }
        _ => return None,
    })
}

/// Vulkan's division may be 2.5 ulp off, so a whole quotient is looked for beside it, and checked by multiplying.
fn divide<'c>(shader: &Shader<'c>, a: Value<'c>, b: Value<'c>) -> Value<'c> {
    let binary = |prim, left, right| shader.prim(prim, &[left, right]);
    let nearest = |value| shader.prim(Prim::RoundEven, &[value]);
    let quotient = binary(Prim::DivF, a, b);
    let guess = nearest(quotient);
    // Past 2^21 the error can exceed a half.
    let error = binary(Prim::DivF, binary(Prim::SubF, a, binary(Prim::MulF, guess, b)), b);
    let whole = binary(Prim::AddF, guess, nearest(error));
    let is_exact = shader.compare_floats(FloatPredicate::Equal, binary(Prim::MulF, whole, b), a);
    // A zero keeps the sign that the division gave it.
    let differs = shader.compare_floats(FloatPredicate::NotEqual, whole, quotient);
    shader.select(shader.and(is_exact, differs), whole, quotient)
}

/// Mesa takes an integer that has been through a float for the integer itself, and so loses the rounding above 2^24.
fn to_signed<'c>(shader: &Shader<'c>, value: Value<'c>) -> Value<'c> {
    shader.cast(Prim::FPToSI, opaque(shader, value), Scalar::I32)
}

/// The same value, in a form that no optimiser sees through.
fn opaque<'c>(shader: &Shader<'c>, value: Value<'c>) -> Value<'c> {
    shader.cast(Prim::Bitcast, shader.or(to_bits(shader, value), shader.opaque_zero()), Scalar::F32)
}

/// By its bits, because a driver without float controls may assume that there is no NaN.
fn is_nan<'c>(shader: &Shader<'c>, value: Value<'c>) -> Value<'c> {
    shader.with_int(IntPredicate::Above.into(), shader.with_int(Prim::AndI, to_bits(shader, value), !SIGN), INFINITY)
}

fn copy_sign<'c>(shader: &Shader<'c>, magnitude: Value<'c>, sign: Value<'c>) -> Value<'c> {
    let part = |value, mask| shader.with_int(Prim::AndI, to_bits(shader, value), mask);
    shader.cast(Prim::Bitcast, shader.or(part(magnitude, !SIGN), part(sign, SIGN)), Scalar::F32)
}

fn to_bits<'c>(shader: &Shader<'c>, value: Value<'c>) -> Value<'c> {
    shader.cast(Prim::Bitcast, value, Scalar::I32)
}
