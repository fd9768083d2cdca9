//! What an editor asks about a place in a program: what is there, where that is defined, and what could be typed.
//!
//! A program that is being typed seldom parses, so the answers come from its tokens alone. They then also cover the
//! bodies of macros, and the lines that an `@if` skips. Places are offsets in bytes, at the boundaries of characters.

mod answer;
mod infix;
mod postfix;
#[cfg(test)]
mod tests;
mod vocabulary;

pub use answer::{Assistant, Completions, Entry, Hover, Role, Target};
use mlirexpr_dialects::limits;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Language {
    Postfix,
    Infix,
}

/// Reads a text, unless it has too many bytes or tokens to be a program.
pub fn read(language: Language, text: &str) -> Option<Box<dyn Assistant + '_>> {
    limits::SOURCE_BYTES.check(text.len()).ok()?;
    Some(match language {
        Language::Postfix => Box::new(postfix::Program::read(text)?),
        Language::Infix => Box::new(infix::Program::read(text)?),
    })
}
