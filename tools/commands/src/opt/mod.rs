//! `mlirexpr-opt`: runs passes on a program or on IR, and prints the result.
//!
//! Ensures: the IR is verified after every pass, and what is printed as MLIR reads back in.

mod emit;
mod level;
mod options;

use std::fmt::Write;
use std::time::Instant;

use anyhow::anyhow;
use mlirexpr_dialects::ir::{Context, Module};
use mlirexpr_dialects::source::Sources;
use mlirexpr_dialects::target::Target;
use mlirexpr_dialects::{Diagnostic, Settings};
use mlirexpr_passes::pipeline::{self, Pass};
use mlirexpr_runtime::Unit;

use crate::console::{Console, Outcome, contain};
use crate::flags::read_text;
use crate::imagined::named_clips;
use crate::output::{Output, is_standard};
use level::Level;
use options::Options;

pub fn main(options: Options, console: &mut Console<'_>) -> Outcome {
    let product = if options.list_passes { list_passes() } else { compile(&options, console)? };
    Output::open(options.output.as_deref(), console.out)?.deliver(product.as_bytes())
}

fn list_passes() -> String {
    pipeline::all().fold(String::new(), |mut list, pass| {
        let _ = writeln!(list, "{:<21}{}", pass.name, pass.summary);
        list
    })
}

fn compile(options: &Options, console: &mut Console<'_>) -> Outcome<String> {
    let context = Context::new();
    let (mut module, sources, settings) = read(&context, options, console)?;
    for pass in schedule(options, Level::of(&module), &settings)? {
        let ran = level::admit(&module, pass).and_then(|()| {
            let start = Instant::now();
            guard(pass.name, || (pass.run)(&mut module, &settings))?;
            let time = start.elapsed();
            module.verify().map_err(|fault| fault.note(format!("after the pass `{}`", pass.name)))?;
            Ok(time)
        });
        let time = ran.map_err(|error| console.refuse(&[error], &sources))?;
        if options.time_passes {
            console.say(format_args!("{:9.3} ms  {}", time.as_secs_f64() * 1e3, pass.name));
        }
        if options.print_ir_after_all {
            console.say(format_args!("// ----- after {} -----\n{}", pass.name, module.print(options.locations)));
        }
    }
    guard("--emit", || emit::emit(&mut module, options)).map_err(|error| console.refuse(&[error], &sources))
}

fn read<'c>(
    context: &'c Context,
    options: &Options,
    console: &mut Console<'_>,
) -> Outcome<(Module<'c>, Sources, Settings)> {
    let (name, text) = match &options.file {
        Some(path) => (path.display().to_string(), read_text(path)?),
        None => ("expr".to_owned(), options.expr.clone().unwrap_or_default()),
    };
    let is_ir = options.file.as_deref().is_some_and(|path| match is_standard(path) {
        true => text.contains("func.func"),
        false => path.extension().is_some_and(|extension| extension == "mlir"),
    });
    // The places that IR names are in a program that we do not have.
    let mut sources = Sources::new(&name, if is_ir { "" } else { &text });
    let unit = |clips| options.unit(&name, &text, clips).map_err(|error| vec![error]);
    let parse = |unit: &Unit, sources: &mut Sources| match is_ir {
        true => {
            Ok((Module::parse(context, &text).map_err(|error| vec![error.note(format!("in {name}"))])?, Vec::new()))
        }
        false => unit.parse(context, sources),
    };
    let clips = options.clips.count(|clips| {
        let unit = unit(clips).ok()?;
        contain(|| named_clips(parse(&unit, &mut sources.clone()).ok()?.0, unit.settings())).ok()?
    });
    let parsed = unit(clips).and_then(|unit| Ok((parse(&unit, &mut sources)?, unit)));
    let ((module, warnings), unit) = parsed.map_err(|errors| console.refuse(&errors, &sources))?;
    console.warn(&warnings, &sources);
    Ok((module, sources, unit.settings().clone()))
}

/// The passes to run on a module that starts at `level`.
fn schedule(options: &Options, level: Level, settings: &Settings) -> Outcome<Vec<&'static Pass>> {
    let last = match (&options.until, &options.passes) {
        (Some(name), _) => Some(find(name)?),
        (None, Some(_)) => None,
        (None, None) if settings.target == Target::Gpu => pipeline::OPTIMISE.last(),
        (None, None) => pipeline::all().last(),
    };
    let count = pipeline::all().position(|pass| Some(pass.name) == last.map(|last| last.name)).map_or(0, |at| at + 1);
    let standard = pipeline::all().take(count).filter(|pass| level.awaits(pass) && (pass.wanted)(settings));
    let named = options.passes.iter().flat_map(|names| names.split(',')).map(str::trim).filter(|name| !name.is_empty());
    standard.map(Ok).chain(named.map(find)).collect()
}

fn find(name: &str) -> Outcome<&'static Pass> {
    let pass = pipeline::all().find(|pass| pass.name == name);
    pass.ok_or_else(|| anyhow!("there is no pass called `{name}`; `--list-passes` shows them all"))
}

/// IR written by hand can verify and still break what a pass takes for granted, such as that an image is declared.
fn guard<T>(step: &str, work: impl FnOnce() -> Result<T, Diagnostic>) -> Result<T, Diagnostic> {
    contain(work).unwrap_or_else(|cause| Err(Diagnostic::error(format!("`{step}` cannot handle this IR")).note(cause)))
}
