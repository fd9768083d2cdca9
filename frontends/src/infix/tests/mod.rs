//! What the front end prints, and how it refuses. What programs compute is tested in `conformance`.

mod limits;
mod snapshots;

use mlirexpr_dialects::Diagnostic;
use mlirexpr_dialects::ir::Context;
use mlirexpr_dialects::source::Sources;

use super::Options;

/// The warnings and the IR of a program, or its errors.
fn compile(text: &str, options: &Options) -> String {
    let (context, mut sources) = (Context::new(), Sources::new("expr", text));
    match super::parse(&context, &mut sources, options) {
        Ok((module, warnings)) => {
            module.verify().unwrap();
            render(&warnings, &sources) + &module.print(false)
        }
        Err(errors) => render(&errors, &sources),
    }
}

fn render(diagnostics: &[Diagnostic], sources: &Sources) -> String {
    diagnostics.iter().map(|diagnostic| diagnostic.render(sources, false) + "\n").collect()
}
