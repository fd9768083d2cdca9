//! `mlirexpr-opt`: runs passes on a program or on IR, and prints the result.
//!
//! Ensures: the IR is verified after every pass, and what is printed as MLIR reads back in and goes on as it would have.

mod emit;
mod options;
mod settings;
mod steps;

use mlirexpr_backends::{llvm, spirv};
use mlirexpr_dialects::ir::{Context, Module};
use mlirexpr_dialects::source::Sources;
use mlirexpr_dialects::{Diagnostic, Settings};
use mlirexpr_passes::Driver;

use crate::clip_flags::named_clips;
use crate::console::{Console, Outcome, catch_panic};
use crate::flags::read_text;
use crate::output::{Output, is_standard};
use options::Options;
use steps::Named;

pub fn main(options: Options, console: &mut Console<'_>) -> Outcome {
    let product = if options.list_passes { list_passes() } else { compile(&options, console)? };
    Output::open(options.output.as_deref(), console.out)?.deliver(product.as_bytes())
}

fn list_passes() -> String {
    Named::all().map(Named::step).map(|step| format!("{:<21}{}\n", step.name, step.summary)).collect()
}

fn compile(options: &Options, console: &mut Console<'_>) -> Outcome<String> {
    let context = Context::new();
    let (mut module, sources) = read(&context, options, console)?;
    let until = options.until.as_deref().map(Named::find).transpose()?;
    let named = options.named_passes().map(Named::find).collect::<Outcome<Vec<_>>>()?;

    let mut driver = Driver::default().verifying(true).observed_by(|step, module, time| {
        if options.time_passes {
            console.say(format_args!("{:9.3} ms  {}", time.as_secs_f64() * 1e3, step.name));
        }
        if options.print_ir_after_all {
            console.say(format_args!("// ----- after {} -----\n{}", step.name, module.print(options.locations)));
        }
        Ok(())
    });
    let outcome = catch_panic(|| {
        if until.is_some() || options.passes.is_none() {
            steps::resume(&mut driver, &mut module, until)?;
        }
        named.iter().try_for_each(|named| named.run_alone(&mut driver, &mut module))?;
        emit::emit(&mut driver, &mut module, options)
    });
    // IR that was written by hand can pass the verifier, and still break what a pass takes for granted.
    let outcome = outcome.unwrap_or_else(|cause| {
        let error = Diagnostic::error("the compiler cannot handle this IR").note(cause);
        Err(error.note(format!("the last pass to start was `{}`", driver.last_step().unwrap_or("none"))))
    });
    drop(driver);
    outcome.map_err(|error| console.refuse(&[error], &sources))
}

fn read<'c>(context: &'c Context, options: &Options, console: &mut Console<'_>) -> Outcome<(Module<'c>, Sources)> {
    let (name, text) = match &options.file {
        Some(path) => (path.display().to_string(), read_text(path)?),
        None => ("expr".to_owned(), options.expr.clone().unwrap_or_default()),
    };
    let is_ir = match options.file.as_deref() {
        Some(path) if is_standard(path) => text.contains("func.func") || text.contains("module attributes {"),
        Some(path) => path.extension().is_some_and(|extension| extension == "mlir"),
        None => false,
    };
    // The places that IR names are in a program that we do not have.
    let mut sources = Sources::new(&name, if is_ir { "" } else { &text });
    let parse = |clips, sources: &mut Sources| {
        let unit = options.unit(&name, &text, clips).map_err(|error| vec![error])?;
        if is_ir {
            let module = read_ir(context, &text, unit.settings(), options);
            Ok((module.map_err(|error| vec![error.note(format!("in {name}"))])?, Vec::new()))
        } else {
            unit.parse(context, sources)
        }
    };
    let clips =
        options.clips.count(|clips| catch_panic(|| named_clips(parse(clips, &mut sources.clone()).ok()?.0)).ok()?);
    let (module, warnings) = parse(clips, &mut sources).map_err(|errors| console.refuse(&errors, &sources))?;
    console.warn(&warnings, &sources);
    Ok((module, sources))
}

fn read_ir<'c>(
    context: &'c Context,
    text: &str,
    flags: &Settings,
    options: &Options,
) -> Result<Module<'c>, Diagnostic> {
    if let sections @ 2.. = text.lines().filter(|line| line.starts_with("// ----- after ")).count() {
        let error = Diagnostic::error(format!("this is a dump of the IR after each of {sections} steps"));
        return Err(error.help("copy one section, from its line `// ----- after` to the next, into a file of its own"));
    }
    llvm::load_dialect(context);
    spirv::load_dialects(context);
    let module = Module::parse(context, text)?;
    settings::reconcile(&module, flags, options)?;
    Ok(module)
}
