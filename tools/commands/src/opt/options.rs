//! The flags of `mlirexpr-opt`, and the settings that they stand for.

use std::path::PathBuf;

use clap::parser::ValueSource;
use clap::{ArgGroup, ArgMatches, Args, Command, FromArgMatches, Parser, ValueEnum};
use mlirexpr_backends::spirv;
use mlirexpr_dialects::Diagnostic;
use mlirexpr_dialects::settings::Mode;
use mlirexpr_dialects::target::Target;
use mlirexpr_runtime::{Cpu, Unit};

use crate::clip_flags::ClipFlags;
use crate::flags::{Language, cpus, one_of};

/// Runs the compiler's passes on a program or on IR, and prints the result
#[derive(Parser)]
#[command(name = "mlirexpr-opt", version, group(ArgGroup::new("input").required(true)))]
pub struct Options {
    // First, because clap takes each flag out of its matches as it fills the fields.
    #[command(flatten)]
    pub given: Given,

    /// A program, or IR if its name ends in .mlir; - is standard input, which may be either
    #[arg(group = "input")]
    pub file: Option<PathBuf>,
    /// The program itself
    #[arg(short, long, group = "input", allow_hyphen_values = true)]
    pub expr: Option<String>,
    /// List the passes in the order that they run
    #[arg(long, group = "input")]
    pub list_passes: bool,
    /// Write here and not to standard output
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
    /// Run these passes in place of the pipeline; '' runs none
    #[arg(long, value_name = "A,B")]
    pub passes: Option<String>,
    /// Run the pipeline up to and including this pass, and then any `--passes`
    #[arg(long, value_name = "PASS")]
    pub until: Option<String>,
    /// Print the IR to standard error after each pass
    #[arg(long)]
    pub print_ir_after_all: bool,
    /// Print each op's place in the source
    #[arg(long)]
    pub locations: bool,
    /// Print the time that each pass takes to standard error
    #[arg(long)]
    pub time_passes: bool,
    /// What to print
    #[arg(long, value_enum, default_value = "mlir")]
    pub emit: Emit,

    /// The plane that an `Expr` computes
    #[arg(long, value_name = "N", default_value_t = 0)]
    pub plane: usize,
    /// What one run of the program computes
    #[arg(short, long, value_enum, default_value = "expr")]
    pub mode: Filter,
    /// The CPU to make code for [default: native for `--emit llvm` and `asm`, and otherwise x86-64-v3]
    #[arg(long, conflicts_with = "target", value_parser = cpus())]
    pub cpu: Option<Cpu>,
    /// What the passes may assume [default: as `--cpu` and `--emit` imply]
    #[arg(long, value_parser = one_of::<Target>(Target::NAMES))]
    pub target: Option<Target>,

    #[command(flatten)]
    pub clips: ClipFlags,
    #[command(flatten)]
    pub language: Language,
}

/// The flags that are on the command line, as against those that have their default.
pub struct Given(Vec<String>);

impl Given {
    pub fn any(&self, flags: &[&str]) -> bool {
        self.0.iter().any(|given| flags.contains(&given.as_str()))
    }
}

impl FromArgMatches for Given {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let given = matches.ids().filter(|id| matches.value_source(id.as_str()) == Some(ValueSource::CommandLine));
        Ok(Self(given.map(ToString::to_string).collect()))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|given| *self = given)
    }
}

impl Args for Given {
    fn augment_args(command: Command) -> Command {
        command
    }

    fn augment_args_for_update(command: Command) -> Command {
        command
    }
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Emit {
    Mlir,
    Llvm,
    Asm,
    Clif,
    Spirv,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Filter {
    /// A pixel, as in `Expr` and `VkExpr`
    #[value(alias = "pixel")]
    Expr,
    /// A frame, as in `SingleExpr`
    #[value(alias = "frame")]
    Single,
    /// A number, as in `Select` and `PropExpr`
    Properties,
}

impl Options {
    pub fn mode(&self) -> Mode {
        match self.mode {
            Filter::Expr => Mode::Pixel,
            Filter::Single => Mode::Frame,
            Filter::Properties => Mode::Properties,
        }
    }

    pub fn named_passes(&self) -> impl Iterator<Item = &str> {
        self.passes.iter().flat_map(|names| names.split(',')).map(str::trim).filter(|name| !name.is_empty())
    }

    /// The back end that the IR is on its way to.
    pub fn back_end(&self) -> Emit {
        let mut named = self.named_passes().chain(self.until.as_deref());
        if self.emit == Emit::Mlir && named.any(|name| name == spirv::LOWERING.name) { Emit::Spirv } else { self.emit }
    }

    pub fn target(&self) -> Target {
        self.target.unwrap_or(match self.back_end() {
            Emit::Clif => Target::Portable,
            Emit::Spirv => Target::Gpu,
            // IR is the same on every machine unless a CPU is named.
            Emit::Mlir => self.cpu.unwrap_or(Cpu::V3).target(),
            Emit::Llvm | Emit::Asm => self.cpu.unwrap_or_default().target(),
        })
    }

    /// The program `text`, called `name`, with this many clips.
    pub fn unit(&self, name: &str, text: &str, clips: usize) -> Result<Unit, Diagnostic> {
        let options = mlirexpr_runtime::Options {
            format: self.clips.output_format,
            cpu: self.cpu.unwrap_or_default(),
            source_name: name.to_owned(),
            ..self.language.options()?
        };
        Unit::new(self.mode(), self.target(), &self.clips.take(clips), self.plane, text, &options)
    }
}
