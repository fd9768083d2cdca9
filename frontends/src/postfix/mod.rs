//! Postfix text to `rpn` IR: one function for each stage, and one op for each token.
//!
//! This refuses what the text alone shows to be wrong. The depth of the stack and the assignment of
//! variables are left to the passes, and whether a clip or a plane exists to the pass `bind`.

mod advice;
mod lower;
pub(crate) mod rules;
mod stage;
#[cfg(test)]
mod tests;
pub(crate) mod token;
pub(crate) mod words;

use mlirexpr_dialects::ir::{Context, Module};
use mlirexpr_dialects::settings::Mode;
use mlirexpr_dialects::source::{FileId, Sources};
use mlirexpr_dialects::{Diagnostic, limits};
use rules::MOST_REPORTS;
use stage::{Stage, Token};

/// Reads the program of `sources`, and gives its warnings.
///
/// Unless `mode` is [`Mode::Frame`], each stage ends in an `rpn.result`.
pub fn parse<'c>(
    context: &'c Context,
    sources: &Sources,
    mode: Mode,
) -> Result<(Module<'c>, Vec<Diagnostic>), Vec<Diagnostic>> {
    let stages = read(sources, mode)?;
    let mut errors = rules::check(&stages);
    errors.truncate(MOST_REPORTS);
    if !errors.is_empty() {
        return Err(errors);
    }
    let module = Module::new(context);
    for (index, stage) in stages.iter().enumerate() {
        lower::stage(&module, index, stage, mode).map_err(|error| vec![error])?;
    }
    let tokens = stages.iter().flat_map(|stage| &stage.tokens);
    let warnings = tokens.filter_map(|token| advice::impossible_property(token, sources));
    Ok((module, warnings.take(MOST_REPORTS).collect()))
}

fn read(sources: &Sources, mode: Mode) -> Result<Vec<Stage>, Vec<Diagnostic>> {
    let text = sources.text(FileId::PROGRAM);
    limits::SOURCE_BYTES.check(text.len()).map_err(|error| vec![error])?;
    let mut stages = Vec::new();
    let mut stage = Stage { tokens: Vec::new(), end: sources.span(FileId::PROGRAM, 0..0) };
    let mut errors = Vec::new();
    for (count, bytes) in words::split(text).enumerate() {
        let (word, span) = (&text[bytes.clone()], sources.span(FileId::PROGRAM, bytes));
        limits::OPERATIONS.check(count + 1).map_err(|error| vec![error.at(span)])?;
        if words::ends_stage(word) {
            limits::STAGES.check(stages.len() + 2).map_err(|error| vec![error.at(span)])?;
            stages.push(std::mem::replace(&mut stage, Stage { tokens: Vec::new(), end: span }));
            errors.extend(rules::allow_stages(mode).err().map(|error| error.at(span)));
        } else {
            let op = token::read(word).unwrap_or_else(|| Err(advice::unknown(word, text)));
            let op = op.and_then(|op| if mode == Mode::Frame { token::in_single_expr(op, word) } else { Ok(op) });
            match op.and_then(|op| rules::allow(&op, word, mode).map(|()| op)) {
                Ok(op) => stage.tokens.push(Token { op, span }),
                Err(_) if errors.is_empty() && advice::is_infix(text) => return Err(vec![advice::infix().at(span)]),
                Err(error) => errors.push(error.at(span)),
            }
            stage.end = span;
        }
        // The words of a comment would each be an error of their own.
        if errors.len() == MOST_REPORTS || advice::opens_comment(word) && !errors.is_empty() {
            break;
        }
    }
    stages.push(stage);
    if errors.is_empty() { Ok(stages) } else { Err(errors) }
}
