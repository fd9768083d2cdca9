//! Prints a program as postfix, for this or another Expr filter.
//!
//! Requires: `pixel` IR straight after the pass `to-ssa`, without `shadow-properties`. It is rewritten on the way.
//! Ensures: the text grows linearly with the program, apart from the sorting networks that std.Expr needs.
//! What a filter cannot express is an error at the op's source.

mod expand;
mod flatten;
mod order;
mod stack;
mod support;
mod variables;

use std::fmt::Write;

use mlirexpr_dialects::Diagnostic;
use mlirexpr_dialects::ir::{Module, Op};
use mlirexpr_dialects::ops::{Pixel, Rpn};
use mlirexpr_dialects::settings::Mode;

pub use support::Reader;
use support::pixel;

/// The program on one line.
pub fn print(module: &mut Module<'_>, mode: Mode, reader: Reader) -> Result<String, Diagnostic> {
    if mode == Mode::Frame && reader != Reader::Mlirexpr {
        return Err(Diagnostic::error(format!("{reader} has no `SingleExpr`")));
    }
    let builder = module.builder();
    let mut text = String::new();
    for (stage, function) in module.functions().into_iter().enumerate() {
        if stage > 0 {
            support::stages(reader).map_err(|error| error.at(function))?;
            text.push_str("## ");
        }
        if reader != Reader::Mlirexpr {
            flatten::flatten(&builder, function, reader)?;
        }
        drop_unused(function);
        expand::expand(&builder, function, reader)?;
        drop_unused(function);
        let tokens =
            if reader == Reader::Std { stack::schedule(function) } else { variables::schedule(function, mode, reader) };
        for token in tokens.iter().filter(|&token| *token != Rpn::Result) {
            write!(text, "{token} ").expect("a string takes any text");
        }
    }
    text.pop();
    Ok(text)
}

/// In `pixel`, only ops without results have effects.
fn drop_unused(function: Op<'_>) {
    for op in order::forwards(function).into_iter().flat_map(|block| block.ops()).rev() {
        // The reader counts the backward jumps for itself.
        if pixel(op) == Some(Pixel::JumpBack) || !op.results().is_empty() && op.is_unused() {
            op.erase();
        }
    }
}
