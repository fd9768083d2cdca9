//! The one table of the language's operators.

use std::fmt;
use std::str::FromStr;

use crate::Function;

macro_rules! operators {
    ($($variant:ident, $token:literal, $arity:literal;)*) => {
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

            pub fn arity(self) -> usize {
                match self {
                    $(Self::$variant => $arity,)*
                    Self::Math(function) => function.arity(),
                }
            }
        }

        impl FromStr for Operator {
            type Err = ();

            /// Reads a postfix spelling or one of its aliases.
            fn from_str(token: &str) -> Result<Self, ()> {
                match token {
                    $($token => Ok(Self::$variant),)*
                    "**" => Ok(Self::Math(Function::Pow)),
                    "clamp" => Ok(Self::Clip),
                    _ => Function::ALL.into_iter().find(|function| function.name() == token).map(Self::Math).ok_or(()),
                }
            }
        }
    };
}

operators! {
    Add, "+", 2;
    Subtract, "-", 2;
    Multiply, "*", 2;
    Divide, "/", 2;
    Remainder, "%", 2;
    Greater, ">", 2;
    Less, "<", 2;
    Equal, "=", 2;
    GreaterOrEqual, ">=", 2;
    LessOrEqual, "<=", 2;
    And, "and", 2;
    Or, "or", 2;
    Xor, "xor", 2;
    Not, "not", 1;
    Select, "?", 3;
    Min, "min", 2;
    Max, "max", 2;
    Clip, "clip", 3;
    Sqrt, "sqrt", 1;
    Abs, "abs", 1;
    Negate, "neg", 1;
    Sign, "sgn", 1;
    CopySign, "copysign", 2;
    Fma, "fma", 3;
    Floor, "floor", 1;
    Ceil, "ceil", 1;
    Round, "round", 1;
    Trunc, "trunc", 1;
    BitAnd, "bitand", 2;
    BitOr, "bitor", 2;
    BitXor, "bitxor", 2;
    BitNot, "bitnot", 1;
}

impl fmt::Display for Operator {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.token())
    }
}
