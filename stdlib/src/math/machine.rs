//! The primitives that the functions are written in.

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
    /// The count is a constant below 32.
    ShiftLeft,
    /// Keeps the sign.
    ShiftRight,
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
    fn select_double(&self, condition: Self::Bool, a: Self::Double, b: Self::Double) -> Self::Double;
    fn widen(&self, a: Self::Float) -> Self::Double;
    fn narrow(&self, a: Self::Double) -> Self::Float;

    fn int(&self, value: i32) -> Self::Int;
    fn binary_int(&self, op: IntBinary, a: Self::Int, b: Self::Int) -> Self::Int;
    /// Converts a signed integer to the nearest float32.
    fn int_to_float(&self, a: Self::Int) -> Self::Float;
    fn float_to_bits(&self, a: Self::Float) -> Self::Int;
    fn bits_to_float(&self, a: Self::Int) -> Self::Float;

    /// `x * 2^n` for a whole `n`, if the machine has an instruction for it, as AVX-512 has `vscalefps`.
    fn scale(&self, _x: Self::Float, _n: Self::Float) -> Option<Self::Float> {
        None
    }

    /// `x` scaled into [0.75, 1.5), and `floor(log2(x))`, if the machine has AVX-512's `vgetmantps` and `vgetexpps`.
    ///
    /// Denormals count in full. Zeros give 1 and −∞, +∞ gives 1 and +∞, and the mantissa of anything below zero is NaN.
    fn mantissa_and_exponent(&self, _x: Self::Float) -> Option<[Self::Float; 2]> {
        None
    }
}
