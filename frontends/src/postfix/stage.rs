//! A program as its tokens.

use mlirexpr_dialects::ops::Rpn;
use mlirexpr_dialects::source::Span;

pub struct Token {
    pub op: Rpn,
    pub span: Span,
}

pub struct Stage {
    pub tokens: Vec<Token>,
    /// The stage's last token, or if it has none, the place where one is missing.
    pub end: Span,
}
