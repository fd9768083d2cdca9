//! The one table of the language's operators. The reference pages and the language server describe them from it.

use std::fmt;
use std::str::FromStr;

use crate::Function;

/// Each row is a variant, its postfix token, the names of its operands, and what it gives. The rows after `@maths`
/// describe the [`Function`]s, which have their tokens already.
macro_rules! operators {
    (
        $($variant:ident, $token:literal, [$($operand:ident),+], $description:literal;)*
        @maths { $($function:ident, [$($argument:ident),+], $meaning:literal;)* }
    ) => {
        /// An operator that takes a fixed number of values and gives one.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub enum Operator {
            $($variant,)*
            /// A transcendental function.
            Math(Function),
        }

        impl Operator {
            pub fn all() -> impl Iterator<Item = Self> {
                [$(Self::$variant),*].into_iter().chain(Function::ALL.map(Self::Math))
            }

            /// The postfix spelling.
            pub fn token(self) -> &'static str {
                match self {
                    $(Self::$variant => $token,)*
                    Self::Math(function) => function.name(),
                }
            }

            /// What [`Operator::description`] calls the operands, in order.
            pub fn operands(self) -> &'static [&'static str] {
                match self {
                    $(Self::$variant => &[$(stringify!($operand)),+],)*
                    $(Self::Math(Function::$function) => &[$(stringify!($argument)),+],)*
                }
            }

            /// What it gives, in Markdown.
            pub fn description(self) -> &'static str {
                match self {
                    $(Self::$variant => $description,)*
                    $(Self::Math(Function::$function) => $meaning,)*
                }
            }
        }

        impl FromStr for Operator {
            type Err = ();

            /// Reads a postfix spelling or one of its aliases.
            fn from_str(token: &str) -> Result<Self, ()> {
                match token {
                    $($token => Ok(Self::$variant),)*
                    _ if let Some((_, operator)) = ALIASES.into_iter().find(|&(alias, _)| alias == token) => Ok(operator),
                    _ => Function::ALL.into_iter().find(|function| function.name() == token).map(Self::Math).ok_or(()),
                }
            }
        }
    };
}

operators! {
    Add, "+", [a, b], "The sum of `a` and `b`.";
    Subtract, "-", [a, b], "`a` minus `b`.";
    Multiply, "*", [a, b], "The product of `a` and `b`.";
    Divide, "/", [a, b], "`a` divided by `b`, with its fraction.";
    Remainder, "%", [a, b], "The remainder of `a` divided by `b`. It has the sign of `a`.";
    Greater, ">", [a, b], "1 if `a` is greater than `b`, and otherwise 0.";
    Less, "<", [a, b], "1 if `a` is less than `b`, and otherwise 0.";
    Equal, "=", [a, b], "1 if `a` equals `b`, and otherwise 0.";
    GreaterOrEqual, ">=", [a, b], "1 if `a` is at least `b`, and otherwise 0.";
    LessOrEqual, "<=", [a, b], "1 if `a` is at most `b`, and otherwise 0.";
    And, "and", [a, b], "1 if both `a` and `b` are true, and otherwise 0.";
    Or, "or", [a, b], "1 if `a` or `b` is true, and otherwise 0.";
    Xor, "xor", [a, b], "1 if exactly one of `a` and `b` is true, and otherwise 0.";
    Not, "not", [a], "1 if `a` is zero or less, and otherwise 0.";
    Select, "?", [c, a, b], "`a` if `c` is true, and otherwise `b`. Both are computed.";
    Min, "min", [a, b], "The lesser of `a` and `b`, or `b` if either is NaN.";
    Max, "max", [a, b], "The greater of `a` and `b`, or `b` if either is NaN.";
    Clip, "clip", [v, low, high], "`v`, limited to the range from `low` to `high`. If the two cross, `low` wins.";
    Sqrt, "sqrt", [a], "The square root of `a`, or 0 if `a` is negative.";
    Abs, "abs", [a], "`a` without its sign.";
    Negate, "neg", [a], "`a` with the opposite sign.";
    Sign, "sgn", [a], "1 if `a` is positive, -1 if it is negative, and otherwise 0.";
    CopySign, "copysign", [size, sign], "`size`, with the sign of `sign`.";
    Fma, "fma", [a, b, c], "`a` times `b` plus `c`, rounded only once.";
    Floor, "floor", [a], "`a`, rounded down to a whole number.";
    Ceil, "ceil", [a], "`a`, rounded up to a whole number.";
    Round, "round", [a], "The whole number nearest to `a`. Halves go away from zero.";
    Trunc, "trunc", [a], "`a` without its fraction.";
    BitAnd, "bitand", [a, b], "The bits that are set in both `a` and `b`, as 32-bit integers.";
    BitOr, "bitor", [a, b], "The bits that are set in `a` or `b`, as 32-bit integers.";
    BitXor, "bitxor", [a, b], "The bits that differ between `a` and `b`, as 32-bit integers.";
    BitNot, "bitnot", [a], "`a` as a 32-bit integer, with every bit flipped.";
    @maths {
        Exp, [a], "e to the power `a`.";
        Exp2, [a], "2 to the power `a`.";
        Log, [a], "The natural logarithm of `a`.";
        Log2, [a], "The logarithm of `a` to base 2.";
        Log10, [a], "The logarithm of `a` to base 10.";
        Pow, [a, b], "`a` to the power `b`.";
        Sin, [a], "The sine of `a` radians.";
        Cos, [a], "The cosine of `a` radians.";
        Tan, [a], "The tangent of `a` radians.";
        Asin, [a], "The angle whose sine is `a`, in radians.";
        Acos, [a], "The angle whose cosine is `a`, in radians.";
        Atan, [a], "The angle whose tangent is `a`, in radians.";
        Atan2, [y, x], "The angle of the point (`x`, `y`), in radians from -π to π.";
        Sinh, [a], "The hyperbolic sine of `a`.";
        Cosh, [a], "The hyperbolic cosine of `a`.";
        Tanh, [a], "The hyperbolic tangent of `a`.";
    }
}

/// The second spellings that some operators have.
const ALIASES: [(&str, Operator); 2] = [("**", Operator::Math(Function::Pow)), ("clamp", Operator::Clip)];

impl Operator {
    pub fn arity(self) -> usize {
        self.operands().len()
    }

    /// Its token, and then any alias.
    pub fn spellings(self) -> impl Iterator<Item = &'static str> {
        let aliases = ALIASES.into_iter().filter(move |&(_, operator)| operator == self);
        std::iter::once(self.token()).chain(aliases.map(|(alias, _)| alias))
    }
}

impl fmt::Display for Operator {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.token())
    }
}
