//! The operators, with their spellings and their precedence.

use super::options::Syntax;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unary {
    Negate,
    Not,
    Complement,
}

macro_rules! binary_operators {
    ($($variant:ident, $spelling:literal, $infix:literal, $classic:literal;)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Binary {
            $($variant,)*
        }

        impl Binary {
            /// The operator that `text` starts with.
            pub fn starting(text: &str) -> Option<Self> {
                [$(Self::$variant),*].into_iter().find(|operator| text.starts_with(operator.spelling()))
            }

            pub fn spelling(self) -> &'static str {
                match self {
                    $(Self::$variant => $spelling,)*
                }
            }

            /// Higher binds tighter.
            pub fn precedence(self, syntax: Syntax) -> u8 {
                match (self, syntax) {
                    $((Self::$variant, Syntax::Infix) => $infix, (Self::$variant, Syntax::Classic) => $classic,)*
                }
            }
        }
    };
}

// The precedence in infix, then in classic. A spelling comes before any that it starts with.
binary_operators! {
    Power, "**", 10, 10;
    Multiply, "*", 9, 9;
    Divide, "/", 9, 9;
    Remainder, "%", 9, 9;
    Add, "+", 8, 8;
    Subtract, "-", 8, 8;
    LessOrEqual, "<=", 7, 6;
    GreaterOrEqual, ">=", 7, 6;
    Less, "<", 7, 6;
    Greater, ">", 7, 6;
    Equal, "==", 6, 7;
    NotEqual, "!=", 6, 7;
    And, "&&", 2, 2;
    Or, "||", 1, 1;
    BitAnd, "&", 5, 5;
    BitXor, "^", 4, 4;
    BitOr, "|", 3, 3;
}

impl Binary {
    /// The lowest precedence of an operator that belongs to this one's right operand.
    pub fn right_precedence(self, syntax: Syntax) -> u8 {
        let groups_right = self == Self::Power && syntax == Syntax::Infix;
        self.precedence(syntax) + u8::from(!groups_right)
    }
}
