//! C's `fmodf`, in integers. A GPU promises neither an exact quotient nor a fused product.
//!
//! The result is x's significand, times two to the gap between the exponents, modulo y's significand. Long division
//! would need a loop, and a driver may take seconds to compile a few dozen loops.

use mlirexpr_dialects::ir::{Builder, Scalar, Value};
use mlirexpr_dialects::ops::{IntPredicate, Prim};

pub const SIGN: i64 = 0x8000_0000;
pub const INFINITY: i64 = 0x7f80_0000;
const FRACTION_BITS: i64 = 23;
/// A float32 is its significand, as a whole number, times two to its exponent field less this.
const BIAS: i64 = 127 + FRACTION_BITS;
/// More than a GPU's estimate of a quotient below 2^25 can be off by.
const QUOTIENT_ERROR: i64 = 64;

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
    // The gap is below 256, so its upper five bits are one shift, and each of the others a squaring.
    let head = binary(Prim::ShlI, builder.int(Scalar::I32, 1), builder.with_int(Prim::ShrUI, gap, 3));
    let power = [2, 1, 0].into_iter().fold(binary(Prim::RemUI, head, divisor), |power, bit| {
        let doubling = builder.with_int(Prim::AndI, builder.with_int(Prim::ShrUI, gap, bit), 1);
        modular_product(builder, power, binary(Prim::ShlI, power, doubling), divisor)
    });
    let rest = modular_product(builder, power, dividend, divisor);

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

/// `a * b % modulus`, for `a < modulus < 2^24` and `b < 2^25`.
fn modular_product<'c>(builder: &Builder<'c>, a: Value<'c>, b: Value<'c>, modulus: Value<'c>) -> Value<'c> {
    let binary = |prim, a, b| builder.prim(prim, &[a, b]);
    let float = |value| builder.cast(Prim::SIToFP, value, Scalar::F32);
    let estimate = binary(Prim::DivF, binary(Prim::MulF, float(a), float(b)), float(modulus));
    let quotient = builder.offset(builder.cast(Prim::FPToSI, estimate, Scalar::I32), -QUOTIENT_ERROR);
    // Both products wrap, but their difference is small and not negative.
    let excess = binary(Prim::SubI, binary(Prim::MulI, a, b), binary(Prim::MulI, quotient, modulus));
    binary(Prim::RemUI, excess, modulus)
}
