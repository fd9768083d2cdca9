//! Probes, the ops that report values for a trace. Only the interpreter runs them.

use super::attribute::text_attributes;

/// The attribute of an `rpn` module whose tokens are each to get a probe.
pub const PROBED: &str = "mlirexpr.probed";

/// What a `kernel.probe` is given for `^exit^`. No value of the language is so large.
pub const PROBED_EXIT: f64 = f64::MAX;

/// The part of a program that a probe reports on. The probe is located at that part.
///
/// A probe's `depth` counts the values on the stack in postfix, and the calls that are open in infix. Its `text` has a
/// `{}` for each operand, unless something else is said here.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, strum::Display, strum::EnumString)]
#[strum(serialize_all = "lowercase")]
pub enum Subject {
    /// A postfix token. The operands are the top of the stack after it, and there is no text.
    Token,
    /// The same for a jump, before it pops its condition.
    Jump,
    /// Something that is read for the next statement or condition of the same depth.
    Operand,
    /// The same for the condition of a `?:`, which has no text.
    Choice,
    /// A call within a statement, before its body runs.
    Call,
    Statement,
    /// The condition of an `if` or a `while`. The text is that keyword.
    Condition,
    /// A `goto`, located at its label's name. There is no text.
    Goto,
    /// The pixel's value, just before it is stored. There is no text.
    Result,
}

text_attributes!(Subject);
