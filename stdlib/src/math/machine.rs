//! The primitives that the functions are written in.

use super::value::{Condition, Float, ROUNDER};

/// An operation on one float32 or float64.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unary {
    Neg,
    Abs,
    /// IEEE's square root: NaN below zero.
    Sqrt,
    Floor,
}

/// An operation on two float32 or two float64.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Binary {
    Add,
    Sub,
    Mul,
    Div,
    /// `a < b ? a : b`.
    Min,
    /// `a > b ? a : b`.
    Max,
    /// The magnitude of `a` with the sign bit of `b`.
    Copysign,
}

/// An ordered comparison: false if either operand is NaN.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Comparison {
    Less,
    LessOrEqual,
    Equal,
}

/// An operation on two int32.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum IntBinary {
    /// Wraps on overflow.
    Add,
    And,
    Xor,
}

/// Something that computes, or that builds a program which does.
///
/// Arithmetic is IEEE's, rounded to nearest even, with nothing fused or reassociated. The functions
/// repeat constants and subexpressions freely, and leave it to the compiler to merge them.
/// Only [`Accuracy::Precise`](super::Accuracy::Precise) uses the methods that mention `Double`.
pub trait Machine: Sized {
    /// A float32.
    type Float: Copy;
    /// A float64.
    type Double: Copy;
    /// An int32.
    type Int: Copy;
    /// The result of a comparison in either format. It may select in either format.
    type Bool: Copy;

    fn float(&self, value: f32) -> Self::Float;
    fn unary(&self, op: Unary, a: Self::Float) -> Self::Float;
    fn binary(&self, op: Binary, a: Self::Float, b: Self::Float) -> Self::Float;
    /// `a * b + c`, rounded once.
    fn fma(&self, a: Self::Float, b: Self::Float, c: Self::Float) -> Self::Float;
    fn compare(&self, op: Comparison, a: Self::Float, b: Self::Float) -> Self::Bool;
    /// `condition ? a : b`.
    fn select(&self, condition: Self::Bool, a: Self::Float, b: Self::Float) -> Self::Float;

    fn double(&self, value: f64) -> Self::Double;
    fn unary_double(&self, op: Unary, a: Self::Double) -> Self::Double;
    fn binary_double(&self, op: Binary, a: Self::Double, b: Self::Double) -> Self::Double;
    fn fma_double(&self, a: Self::Double, b: Self::Double, c: Self::Double) -> Self::Double;
    fn compare_double(&self, op: Comparison, a: Self::Double, b: Self::Double) -> Self::Bool;
    fn select_double(
        &self,
        condition: Self::Bool,
        a: Self::Double,
        b: Self::Double,
    ) -> Self::Double;
    fn widen(&self, a: Self::Float) -> Self::Double;
    fn narrow(&self, a: Self::Double) -> Self::Float;

    fn int(&self, value: i32) -> Self::Int;
    fn binary_int(&self, op: IntBinary, a: Self::Int, b: Self::Int) -> Self::Int;
    /// `a << count`, for a count below 32.
    fn shift_left(&self, a: Self::Int, count: u32) -> Self::Int;
    /// Converts a signed integer to the nearest float32.
    fn int_to_float(&self, a: Self::Int) -> Self::Float;
    fn float_to_bits(&self, a: Self::Float) -> Self::Int;
    fn bits_to_float(&self, a: Self::Int) -> Self::Float;

    /// The value of `a`, if it is a constant. It shortens the code and never changes a result.
    fn known(&self, _a: Self::Float) -> Option<f32> {
        None
    }

    /// `x * 2^n`: AVX-512's `vscalefps`.
    ///
    /// For any `x`, and a whole `n` from −126 to 127. For another `n` it may give any value, which
    /// the functions discard.
    fn scale(&self, x: Self::Float, n: Self::Float) -> Self::Float {
        // The sum's low bits hold the biased exponent.
        let biased = Float::new(self, n) + (ROUNDER + 127.0);
        (Float::new(self, x) * biased.bits().shift_left(23).as_float()).raw
    }

    /// `floor(log2(x))`: AVX-512's `vgetexpps`.
    ///
    /// Denormals count in full, ±0 gives −∞, and +∞ and NaN give themselves. Below zero it may
    /// give any value, which the functions discard.
    fn exponent(&self, x: Self::Float) -> Self::Float {
        let x = Float::new(self, x);
        let (is_denormal, normal) = normalize(x);
        let field = (normal.bits() & 0x7f80_0000).to_float();
        // The product is too small to change the sum, unless it is infinite or NaN.
        let field = normal.fma(MIN_NORMAL, field);
        let bias = is_denormal.select(x.constant(-127.0 - 149.0), -127.0);
        let bias = x.equals(0.0).select(x.constant(f64::NEG_INFINITY), bias);
        field.fma(1.0 / f64::from(1 << 23), bias).raw
    }

    /// `x` scaled by a power of two into [0.75, 1.5): AVX-512's `vgetmantps` with immediate `0x0f`.
    ///
    /// For every `x`. Both zeros and +∞ give 1; NaN and anything below zero give NaN.
    fn mantissa(&self, x: Self::Float) -> Self::Float {
        let x = Float::new(self, x);
        let (_, normal) = normalize(x);
        // The 2^23 floats from 0.75 upward have every fraction once, starting half way.
        let distance = (normal.bits() ^ 0x0040_0000) & 0x007f_ffff;
        let mantissa = (distance + 0.75_f32.to_bits().cast_signed()).as_float();
        x.at_least(0.0).select(mantissa, f64::NAN).raw
    }
}

const MIN_NORMAL: f64 = f32::MIN_POSITIVE as f64;

/// Multiplies a denormal by 2^149, and says whether it did.
///
/// A denormal's bits, read as an integer, are that product. Converting them avoids arithmetic on
/// denormals, which is slow on many CPUs.
fn normalize<M: Machine>(x: Float<'_, M>) -> (Condition<'_, M>, Float<'_, M>) {
    let is_denormal = x.less_than(MIN_NORMAL);
    (is_denormal, is_denormal.select(x.bits().to_float(), x))
}
