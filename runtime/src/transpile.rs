//! Translates a program to postfix text, for this or another Expr filter.

use std::sync::Arc;

use mlirexpr_backends::postfix::{self, Reader};
use mlirexpr_dialects::settings::Mode;
use mlirexpr_dialects::source::Sources;
use mlirexpr_dialects::{Diagnostic, Settings};
use mlirexpr_frontends::infix;
use mlirexpr_passes::{Driver, pipeline};

use crate::context_pool::{Lease, Needs, with_context};
use crate::{Report, Syntax};

/// What [`transpile`] reads and writes. No clip is known, so the macros that describe clips are not defined.
#[derive(Clone, Debug)]
pub struct Transpilation {
    pub syntax: Syntax,
    /// Whether the program is for `SingleExpr`.
    pub single: bool,
    pub reader: Reader,
    /// The name and the body of each macro that is defined ahead of an infix program.
    pub defines: Vec<(String, String)>,
    /// What messages call the program.
    pub source_name: String,
    /// What to give in place of the postfix of an infix program.
    pub listing: Option<Listing>,
}

/// An infix program on its way through the front end.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Listing {
    /// With its macros expanded, and a trace of the expansions.
    Preprocessed,
    SyntaxTree,
}

impl Default for Transpilation {
    fn default() -> Self {
        Self {
            syntax: Syntax::Infix,
            single: false,
            reader: Reader::default(),
            defines: Vec::new(),
            source_name: "expr".to_owned(),
            listing: None,
        }
    }
}

/// The postfix, on one line, and the warnings.
pub fn transpile(text: &str, request: &Transpilation) -> Result<(String, Vec<Report>), Report> {
    if request.syntax != Syntax::Infix && !request.defines.is_empty() {
        return Err(Diagnostic::error(format!("the syntax `{}` has no macros to define", request.syntax)).into());
    }
    let mode = if request.single { Mode::Frame } else { Mode::Pixel };
    let options = |syntax| infix::Options { defines: request.defines.clone(), ..infix::Options::new(syntax, mode) };
    let options = match request.syntax {
        Syntax::Postfix => None,
        Syntax::Infix => Some(options(infix::Syntax::Infix)),
        Syntax::Classic => Some(options(infix::Syntax::Classic)),
    };
    let mut sources = Sources::new(&request.source_name, text);
    let outcome = with_context(Needs::default(), |Lease { context, .. }| {
        let (mut module, warnings) = match (&options, request.listing) {
            (None, _) => mlirexpr_frontends::postfix::parse(context, &sources, mode)?,
            (Some(options), None) => infix::parse(context, &mut sources, options)?,
            (Some(options), Some(Listing::Preprocessed)) => {
                return Ok((infix::preprocess(&mut sources, options)?, Vec::new()));
            }
            (Some(options), Some(Listing::SyntaxTree)) => {
                return Ok((infix::dump_ast(&mut sources, options)?, Vec::new()));
            }
        };
        module.set_settings(&Settings { mode, ..Settings::default() });
        let checked = Driver::default().run(&mut module, pipeline::for_postfix());
        let text =
            checked.and_then(|()| postfix::print(&mut module, mode, request.reader)).map_err(|error| vec![error])?;
        Ok((text, warnings))
    })?;
    let sources = Arc::new(sources);
    let (text, warnings) = outcome.map_err(|errors| Report::new(errors, &sources))?;
    Ok((text, warnings.into_iter().map(|warning| Report::new(vec![warning], &sources)).collect()))
}
