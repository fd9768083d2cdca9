//! `mlirexpr`: its subcommands.

use clap::{Args, CommandFactory, Parser};
use clap_complete::Shell;
use mlirexpr_dialects::ir::Context;
use mlirexpr_dialects::settings::Mode;
use mlirexpr_dialects::target::Target;
use mlirexpr_runtime::{Backend, GpuOptions, Options, Unit};

use crate::clip_flags::{ClipFlags, named_clips};
use crate::console::{Console, Outcome};
use crate::flags::Language;
use crate::lsp;
use crate::output::Output;
use crate::program::{Kind, Program};
use crate::run::{self, Run};
use crate::trace::{self, Trace};

/// Filters pictures and video with per-pixel expressions
#[derive(Parser)]
#[command(name = "mlirexpr", version)]
pub enum Command {
    /// Filter y4m or PNG files
    Run(Run),
    /// Report a program's errors and warnings
    Check(Check),
    /// Show each step of one pixel's run, with its values
    Trace(Trace),
    /// Run a VapourSynth script as it is and after accelerate(), and give both speeds and the largest difference
    Compare {
        /// A script that sets output 0
        #[arg(value_name = "SCRIPT.vpy")]
        script: std::path::PathBuf,
        /// How many frames to time and compare
        #[arg(long, value_name = "N", default_value_t = 100)]
        frames: u32,
    },
    /// Serve an editor with diagnostics, hover, completion and definitions, on standard input and output
    Lsp,
    /// Print a script that completes this command in a shell
    Completions { shell: Shell },
}

#[derive(Args)]
#[command(mut_arg("format", |format| format.default_value("YUV420P8")))]
pub struct Check {
    #[command(flatten)]
    program: Program,
    #[command(flatten)]
    clips: ClipFlags,
    #[command(flatten)]
    language: Language,
}

pub fn main(command: Command, console: &mut Console<'_>) -> Outcome {
    match command {
        Command::Run(flags) => run::main(&flags, console),
        Command::Check(flags) => check(&flags, console),
        Command::Trace(flags) => trace::main(&flags, console),
        // The wheel's `mlirexpr` serves this in Python, and never passes it on.
        Command::Compare { .. } => {
            anyhow::bail!("`compare` needs VapourSynth: install the wheel, and run its `mlirexpr`")
        }
        Command::Lsp => lsp::main(console),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Command::command(), "mlirexpr", &mut script);
            Output::Standard(console.out).deliver(&script)
        }
    }
}

fn check(Check { program, clips, language }: &Check, console: &mut Console<'_>) -> Outcome {
    let (texts, source_name) = program.read()?;
    // Every back end reports the same mistakes, and this one compiles nothing.
    let options = language.options().map_err(|error| console.relay(&error.into()))?;
    let options = Options { format: clips.output_format, source_name, backend: Backend::Interpreter, ..options };
    let mode = if program.mode == Kind::Single { Mode::Frame } else { Mode::Pixel };
    let count = clips.count(|count| {
        let named = |text: &String| {
            let (context, unit) =
                (Context::new(), Unit::new(mode, Target::Portable, &clips.take(count), 0, text, &options).ok()?);
            named_clips(unit.parse(&context, &mut unit.sources()).ok()?.0)
        };
        texts.iter().filter(|text| !text.trim().is_empty()).map(named).try_fold(1, |most, named| Some(named?.max(most)))
    });
    let filter = program.mode.create(&clips.take(count), &texts, &options, &GpuOptions::default());
    for warning in filter.map_err(|report| console.relay(&report))?.warnings() {
        console.say(warning.render(console.colour()));
    }
    Ok(())
}
