//! The transcendental functions, written once for every back end.
//!
//! Each function is straight-line code over the primitives of a [`Machine`]. [`expand`] runs that
//! code on any machine, such as one that builds IR, and [`evaluate`] runs it on plain numbers.
//! Every primitive is exactly specified, so all machines give the same bits, except for the sign
//! and payload of a NaN. `docs/reference/maths.md` has the error bounds and the method.

#[rustfmt::skip]
mod coefficients;
mod exponents;
mod facts;
mod fast;
mod kernels;
mod machine;
mod pow;
mod precise;
mod scalar;
#[cfg(test)]
mod tests;
mod value;

pub use facts::Facts;
pub use machine::{Binary, Comparison, IntBinary, Machine, Unary};

use scalar::Scalar;
use value::Float;

/// A transcendental function.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Function {
    Exp,
    Exp2,
    Log,
    Log2,
    Log10,
    /// `pow(base, exponent)`.
    Pow,
    Sin,
    Cos,
    Tan,
    Asin,
    Acos,
    Atan,
    /// `atan2(y, x)`.
    Atan2,
    Sinh,
    Cosh,
    Tanh,
}

impl Function {
    /// Every function, in the order of declaration.
    pub const ALL: [Function; 16] = [
        Self::Exp,
        Self::Exp2,
        Self::Log,
        Self::Log2,
        Self::Log10,
        Self::Pow,
        Self::Sin,
        Self::Cos,
        Self::Tan,
        Self::Asin,
        Self::Acos,
        Self::Atan,
        Self::Atan2,
        Self::Sinh,
        Self::Cosh,
        Self::Tanh,
    ];

    /// The function's postfix token.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Exp => "exp",
            Self::Exp2 => "exp2",
            Self::Log => "log",
            Self::Log2 => "log2",
            Self::Log10 => "log10",
            Self::Pow => "pow",
            Self::Sin => "sin",
            Self::Cos => "cos",
            Self::Tan => "tan",
            Self::Asin => "asin",
            Self::Acos => "acos",
            Self::Atan => "atan",
            Self::Atan2 => "atan2",
            Self::Sinh => "sinh",
            Self::Cosh => "cosh",
            Self::Tanh => "tanh",
        }
    }

    /// The number of operands.
    pub const fn arity(self) -> usize {
        match self {
            Self::Pow | Self::Atan2 => 2,
            _ => 1,
        }
    }
}

/// How close a result is to the true value. Special cases follow C99 either way.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Accuracy {
    /// `approx_math=0`: within 1 ulp. Computes in float64.
    Precise,
    /// `approx_math=1` or `2`: within 4 ulp, and `pow` within 4 + 2|y|. Never uses float64.
    Fast,
}

/// Computes `function` on `machine`.
///
/// # Panics
///
/// If the number of operands is not the function's arity.
pub fn expand<M: Machine>(
    machine: &M,
    function: Function,
    accuracy: Accuracy,
    operands: &[(M::Float, Facts)],
) -> M::Float {
    assert_eq!(operands.len(), function.arity(), "operands of {function:?}");
    let operand = |index: usize| (Float::new(machine, operands[index].0), operands[index].1);
    match accuracy {
        Accuracy::Precise => precise::expand(function, operand).raw,
        Accuracy::Fast => fast::expand(function, operand).raw,
    }
}

/// Computes `function` on plain numbers, with the bits that compiled code gives.
///
/// # Panics
///
/// If the number of operands is not the function's arity.
pub fn evaluate(function: Function, accuracy: Accuracy, operands: &[f32]) -> f32 {
    let known = [0, operands.len() - 1].map(|index| (operands[index], Facts::ANY));
    expand(&Scalar, function, accuracy, &known[..operands.len()])
}
