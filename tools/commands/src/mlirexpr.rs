//! `mlirexpr`: its subcommands, and the program that they take.

use std::path::PathBuf;

use clap::{ArgGroup, Args, CommandFactory, Parser, ValueEnum};
use clap_complete::Shell;
use mlirexpr_dialects::ir::Context;
use mlirexpr_dialects::settings::Mode;
use mlirexpr_dialects::target::Target;
use mlirexpr_runtime::{Backend, Clip, Filter, GpuOptions, Options, Report, Unit};

use crate::console::{Console, Outcome};
use crate::flags::{Language, read_text};
use crate::imagined::{ImaginedClips, named_clips};
use crate::output::Output;
use crate::run::{self, Run};

/// Filters pictures and video with per-pixel expressions
#[derive(Parser)]
#[command(name = "mlirexpr", version)]
pub enum Command {
    /// Filter y4m or PNG files
    Run(Run),
    /// Report a program's errors and warnings
    Check(Check),
    /// Print a script that completes this command in a shell
    Completions { shell: Shell },
}

#[derive(Args)]
#[command(mut_arg("format", |format| format.default_value("YUV420P8")))]
pub struct Check {
    #[command(flatten)]
    program: Program,
    #[command(flatten)]
    clips: ImaginedClips,
    #[command(flatten)]
    language: Language,
}

#[derive(Args)]
#[command(group(ArgGroup::new("text").required(true)))]
pub struct Program {
    /// The program; repeat it to give each plane its own
    #[arg(short, long, group = "text", allow_hyphen_values = true)]
    expr: Vec<String>,
    /// A file that holds the program; repeat it likewise
    #[arg(short, long, group = "text")]
    pub file: Vec<PathBuf>,
    /// The filter that runs the program
    #[arg(short, long, value_enum, default_value = "expr")]
    pub mode: Kind,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Kind {
    /// Expr: once for each pixel
    Expr,
    /// SingleExpr: once for each frame
    Single,
    /// VkExpr: once for each pixel, on a Vulkan device
    Vk,
}

impl Program {
    /// The text for each plane, and what messages call it.
    pub fn read(&self) -> Outcome<(Vec<String>, String)> {
        let texts = match self.file.is_empty() {
            true => self.expr.clone(),
            false => self.file.iter().map(|path| read_text(path)).collect::<Outcome<_>>()?,
        };
        anyhow::ensure!(self.mode != Kind::Single || texts.len() == 1, "`--mode single` takes one program");
        // With a file for each plane, the message's plane says which is meant.
        Ok((texts, if let [path] = &self.file[..] { path.display().to_string() } else { "expr".to_owned() }))
    }

    pub fn create(
        &self,
        clips: &[Clip],
        texts: &[String],
        options: &Options,
        gpu: &GpuOptions,
    ) -> Result<Filter, Report> {
        match self.mode {
            Kind::Expr => Filter::expr(clips, texts, options),
            Kind::Single => Filter::single_expr(clips, &texts[0], options),
            Kind::Vk => Filter::vk_expr(clips, texts, options, gpu),
        }
    }
}

pub fn main(command: Command, console: &mut Console<'_>) -> Outcome {
    match command {
        Command::Run(flags) => run::main(&flags, console),
        Command::Check(flags) => check(&flags, console),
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
    let options =
        Options { format: clips.output_format, source_name, backend: Backend::Interpreter, ..language.options() };
    let mode = if program.mode == Kind::Single { Mode::Frame } else { Mode::Pixel };
    let count = clips.count(|count| {
        let named = |text: &String| {
            let (context, unit) =
                (Context::new(), Unit::new(mode, Target::Portable, &clips.take(count), 0, text, &options).ok()?);
            named_clips(unit.parse(&context, &mut unit.sources()).ok()?.0, unit.settings())
        };
        texts.iter().filter(|text| !text.trim().is_empty()).map(named).try_fold(1, |most, named| Some(named?.max(most)))
    });
    let filter = program.create(&clips.take(count), &texts, &options, &GpuOptions::default());
    for warning in filter.map_err(|report| console.relay(&report))?.warnings() {
        console.say(warning.render(console.colour()));
    }
    Ok(())
}
