//! The functions, and the accuracies that each comes in.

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
