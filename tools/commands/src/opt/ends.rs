//! The front ends and back ends, as `mlirexpr-opt` calls them.

use mlirexpr_backends::llvm;
use mlirexpr_dialects::ir::{Context, Module};
use mlirexpr_dialects::source::Sources;
use mlirexpr_dialects::{Diagnostic, Settings};

use super::options::{Emit, Options};
use crate::console::{Console, Outcome};
use crate::flags::Syntax;

pub fn parse<'c>(
    context: &'c Context,
    sources: Sources,
    options: &Options,
    console: &mut Console<'_>,
) -> Outcome<(Module<'c>, Sources)> {
    let parsed: Result<(Module<'c>, Vec<Diagnostic>), Vec<Diagnostic>> = match options.language.syntax {
        Syntax::Postfix => mlirexpr_frontends::postfix::parse(context, &sources, options.mode())
            .map(|module| (module, Vec::new())),
        // PLACEHOLDER
        Syntax::Infix | Syntax::Classic => Err(vec![Diagnostic::error("this front end is not hooked up")]),
    };
    let (module, warnings) = parsed.map_err(|errors| console.refuse(&errors, &sources))?;
    console.warn(&warnings, &sources);
    Ok((module, sources))
}

pub fn emit(module: &mut Module<'_>, options: &Options, _settings: &Settings) -> Result<String, Diagnostic> {
    match options.emit {
        Emit::Mlir => Ok(module.print(options.locations)),
        Emit::Llvm | Emit::Asm => {
            let cpu = options.cpu().ok_or_else(|| Diagnostic::error("LLVM cannot compile for this `--target` here"))?;
            llvm::emit(module, cpu, if options.emit == Emit::Llvm { llvm::Emit::Ir } else { llvm::Emit::Assembly })
        }

        Emit::Clif => mlirexpr_backends::cranelift::emit(module),

        // PLACEHOLDER
        Emit::Spirv => Err(Diagnostic::error("this back end is not hooked up")),
    }
}
