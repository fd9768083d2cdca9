//! The infix languages: text to `pixel` IR.
//!
//! Each stage of a program is taken through `lexer`, `preprocess`, `parse`, `check` and `lower`. Classic infix
//! shares them all but the preprocessor.
//!
//! Ensures: every op is located at its source, with the macro uses and calls that led there. No block is
//! unreachable, and every variable is assigned before it is read.
//! Leaves: whether clips and planes exist, and whether arrays fit, to the pass `bind`.

mod ast;
pub(crate) mod builtin;
mod check;
mod dump;
pub(crate) mod lexer;
mod lower;
pub(crate) mod operator;
mod options;
mod parse;
mod preprocess;
pub(crate) mod session;
mod stack;
#[cfg(test)]
mod tests;
pub(crate) mod token;

use mlirexpr_dialects::ir::{Context, Module};
use mlirexpr_dialects::settings::Mode;
use mlirexpr_dialects::source::{FileId, Sources};
use mlirexpr_dialects::{Diagnostic, limits};
pub use options::{ClipInfo, Options, Syntax, Video};
use preprocess::{Preprocessed, Preprocessor};
use session::{Fault, Reported, Session};
use stack::grow_stack;
use token::{Token, TokenKind};

/// Compiles the program of `sources`, and gives its warnings. The libraries that it requires are added to `sources`.
pub fn parse<'c>(
    context: &'c Context,
    sources: &mut Sources,
    options: &Options,
) -> Result<(Module<'c>, Vec<Diagnostic>), Vec<Diagnostic>> {
    let module = Module::new(context);
    let mut operations = 0;
    let (_, warnings) = each_stage(sources, options, false, |session, stage, tokens| {
        let program = parse::program(session, tokens)?;
        let analysis = check::program(session, &program, stage, &mut operations)?;
        lower::stage(session, &module, &program, &analysis, stage)
    })?;
    Ok((module, warnings))
}

/// The program with its macros expanded, followed by comments that trace each expansion.
pub fn preprocess(sources: &mut Sources, options: &Options) -> Result<String, Vec<Diagnostic>> {
    let (stages, _) = each_stage(sources, options, true, |_, _, tokens| Ok(dump::preprocessed(tokens)))?;
    Ok(stages.join("---\n"))
}

/// The program's syntax tree, one statement to a line.
pub fn dump_ast(sources: &mut Sources, options: &Options) -> Result<String, Vec<Diagnostic>> {
    let (stages, _) =
        each_stage(sources, options, false, |session, _, tokens| Ok(dump::tree(&parse::program(session, tokens)?)))?;
    Ok(stages.join("---\n"))
}

/// Preprocesses each stage and hands it to `finish`. An error in one stage does not hide those of the next.
fn each_stage<T>(
    sources: &mut Sources,
    options: &Options,
    trace: bool,
    mut finish: impl FnMut(&mut Session<'_>, usize, &Preprocessed) -> Result<T, Reported>,
) -> Result<(Vec<T>, Vec<Diagnostic>), Vec<Diagnostic>> {
    limits::SOURCE_BYTES.check(sources.text(FileId::PROGRAM).len()).map_err(|error| vec![error])?;
    let mut session = Session::new(sources, options);
    let mut results = Vec::new();
    grow_stack(|| {
        let tokens = lexer::file(&session, FileId::PROGRAM).map_err(|fault| session.report(fault))?;
        let stages = split_stages(&tokens, options).map_err(|fault| session.report(fault))?;
        for (stage, tokens) in stages.into_iter().enumerate() {
            let tokens = match options.syntax {
                Syntax::Infix => Preprocessor::new(&mut session, trace).run(tokens),
                Syntax::Classic => Ok(Preprocessed { program: tokens.to_vec(), ..Preprocessed::default() }),
            };
            results.extend(tokens.and_then(|tokens| finish(&mut session, stage, &tokens)));
            if session.has_given_up() {
                break;
            }
        }
        Ok::<_, Reported>(())
    })
    .ok();
    Ok((results, session.finish()?))
}

/// The tokens of each stage, the last of which is an [`TokenKind::End`].
fn split_stages<'t>(tokens: &'t [Token], options: &Options) -> Result<Vec<&'t [Token]>, Fault> {
    let stages: Vec<_> = tokens.split_inclusive(|token| token.kind == TokenKind::End).collect();
    let end_of = |stage: &[Token]| stage[stage.len() - 1].origin;
    if options.mode == Mode::Frame && options.syntax == Syntax::Classic {
        let fault =
            Fault::new(tokens[0].origin, "classic infix cannot write pixels or properties, as `SingleExpr` must");
        Err(fault.help("use `syntax=\"infix\"`"))
    } else if options.mode == Mode::Frame && stages.len() > 1 {
        Err(Fault::new(end_of(stages[0]), "`SingleExpr` has no stages").help("remove the `---`"))
    } else {
        Fault::check(limits::STAGES, stages.len(), end_of(stages[0])).map(|()| stages)
    }
}
