//! C's `fmodf`, by long division of the significands. A GPU promises neither an exact quotient nor a fused product.

use mlirexpr_dialects::ir::{Builder, Iteration, Scalar, Value};
use mlirexpr_dialects::ops::{IntPredicate, Prim};

use super::arithmetic::{INFINITY, SIGN};

const FRACTION_BITS: i64 = 23;
/// A float32 is its significand, as a whole number, times two to its exponent field less this.
const BIAS: i64 = 127 + FRACTION_BITS;
/// A significand can be shifted this far within 32 bits.
const DIGIT_BITS: i64 = 8;

pub fn remainder<'c>(builder: &Builder<'c>, x: Value<'c>, y: Value<'c>) -> Value<'c> {
    let binary = |prim, a, b| builder.prim(prim, &[a, b]);
    let test = |predicate: IntPredicate, value, bound| builder.with_int(predicate.into(), value, bound);
    let to_field = |exponent| builder.with_int(Prim::ShlI, exponent, FRACTION_BITS);
    let field_of = |bits| builder.with_int(Prim::ShrUI, bits, FRACTION_BITS);
    let [x_bits, y_bits] = [x, y].map(|value| builder.cast(Prim::Bitcast, value, Scalar::I32));
    let magnitudes = [x_bits, y_bits].map(|bits| builder.with_int(Prim::AndI, bits, !SIGN));
    // Denormals have the exponent of the least normal numbers, and no hidden bit.
    let [(x_exponent, dividend), (y_exponent, divisor)] = magnitudes.map(|bits| {
        let exponent = builder.with_int(Prim::MaxUI, field_of(bits), 1);
        (exponent, binary(Prim::SubI, bits, to_field(builder.offset(exponent, -1))))
    });

    let divisor = builder.with_int(Prim::MaxUI, divisor, 1);
    let gap = builder.with_int(Prim::MaxSI, binary(Prim::SubI, x_exponent, y_exponent), 0);
    let rest = builder.do_while(&[dividend, gap], |arguments| {
        let shift = builder.with_int(Prim::MinUI, arguments[1], DIGIT_BITS);
        let rest = binary(Prim::RemUI, binary(Prim::ShlI, arguments[0], shift), divisor);
        let gap = binary(Prim::SubI, arguments[1], shift);
        Iteration {
            repeat: test(IntPredicate::NotEqual, gap, 0),
            next: [rest, gap][..].into(),
            exits: [rest][..].into(),
        }
    })[0];

    let whole = builder.cast(Prim::Bitcast, builder.cast(Prim::SIToFP, rest, Scalar::F32), Scalar::I32);
    let scale = builder.offset(y_exponent, -BIAS);
    let has_exponent = test(IntPredicate::Greater, binary(Prim::AddI, field_of(whole), scale), 0);
    let is_normal = builder.and(test(IntPredicate::NotEqual, rest, 0), has_exponent);
    let denormal = binary(Prim::ShlI, rest, builder.with_int(Prim::MinUI, builder.offset(y_exponent, -1), 31));
    let magnitude = builder.select(is_normal, binary(Prim::AddI, whole, to_field(scale)), denormal);
    let signed = builder.or(magnitude, builder.with_int(Prim::AndI, x_bits, SIGN));

    let is_small = builder.compare_ints(IntPredicate::Below, magnitudes[0], magnitudes[1]);
    let is_bad_divisor =
        builder.or(test(IntPredicate::Equal, magnitudes[1], 0), test(IntPredicate::Above, magnitudes[1], INFINITY));
    let is_nan = builder.or(is_bad_divisor, test(IntPredicate::AboveOrEqual, magnitudes[0], INFINITY));
    let nan = builder.constant(Scalar::I32, f32::NAN.to_bits().into());
    builder.cast(Prim::Bitcast, builder.select(is_nan, nan, builder.select(is_small, x_bits, signed)), Scalar::F32)
}
