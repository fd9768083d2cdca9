//! The flags of `mlirexpr-opt`, and the settings that they stand for.

use std::path::PathBuf;

use anyhow::Context;
use clap::{ArgGroup, Parser, ValueEnum};
use mlirexpr_backends::llvm::Cpu;
use mlirexpr_dialects::Settings;
use mlirexpr_dialects::settings::Mode;
use mlirexpr_dialects::target::Target;

use crate::console::Outcome;
use crate::flags::Language;
use crate::formats::{Format, Size};

/// Runs the compiler's passes on a program or on IR, and prints the result
#[derive(Parser)]
#[command(name = "mlirexpr-opt", version, group(ArgGroup::new("input").required(true)))]
pub struct Options {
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

    /// The format of each clip; the last repeats
    #[arg(long, value_delimiter = ',', default_value = "GRAY8", help_heading = "Clips")]
    pub format: Vec<Format>,
    /// The format of the result [default: the first clip's]
    #[arg(long, value_name = "FORMAT", help_heading = "Clips")]
    pub output_format: Option<Format>,
    /// The size of each clip; the last repeats
    #[arg(long, value_name = "WxH", value_delimiter = ',', default_value = "1920x1080", help_heading = "Clips")]
    pub size: Vec<Size>,
    /// The number of clips [default: as many as the program names]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..), help_heading = "Clips")]
    pub clips: Option<u16>,
    /// The number of frames
    #[arg(long, value_name = "N", default_value_t = 100_000, help_heading = "Clips")]
    #[arg(value_parser = clap::value_parser!(u32).range(1..=i32::MAX.into()))]
    pub frames: u32,
    /// The plane that an `Expr` computes
    #[arg(long, value_name = "N", default_value_t = 0, help_heading = "Clips")]
    pub plane: usize,

    /// What the passes may assume: avx512-vbmi, avx512, avx2, sse4, portable or gpu [default: as `--cpu` and `--emit` imply]
    #[arg(long, help_heading = "Machine")]
    pub target: Option<Target>,
    /// The CPU to compile for: native, x86-64-v2, x86-64-v3 or x86-64-v4
    #[arg(long, conflicts_with = "target", help_heading = "Machine")]
    cpu: Option<Cpu>,

    #[command(flatten)]
    pub language: Language,
    /// What one run of the program computes
    #[arg(short, long, value_enum, default_value = "expr")]
    pub mode: Filter,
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

    fn target(&self) -> Target {
        self.target.unwrap_or(match self.emit {
            Emit::Clif => Target::Portable,
            Emit::Spirv => Target::Gpu,
            // IR is the same on every machine unless a CPU is named.
            Emit::Mlir => self.cpu.unwrap_or(Cpu::V3).target(),
            Emit::Llvm | Emit::Asm => self.cpu.unwrap_or_default().target(),
        })
    }

    /// The CPU that has what the passes assume, if LLVM knows of one.
    pub fn cpu(&self) -> Option<Cpu> {
        self.cpu.into_iter().chain([Cpu::Native, Cpu::V2, Cpu::V3, Cpu::V4]).find(|cpu| cpu.target() == self.target())
    }

    /// The settings for a program that names this many clips.
    pub fn settings(&self, named_clips: usize) -> Outcome<Settings> {
        let mode = self.mode();
        let planes = |format: Format, clip: usize| {
            let planes = format.planes(self.size[clip.min(self.size.len() - 1)]);
            if mode == Mode::Pixel { planes.get(self.plane).copied().into_iter().collect() } else { planes }
        };
        let clips = self.clips.map_or(named_clips.max(self.format.len()).max(self.size.len()), usize::from);
        let output =
            self.output_format.map_or(self.format[0], |format| Format { layout: self.format[0].layout, ..format });
        let outputs = Some(planes(output, 0)).filter(|planes: &Vec<_>| !planes.is_empty());
        let outputs = outputs.with_context(|| format!("{output} has no plane {}", self.plane))?;
        Ok(Settings {
            mode,
            inputs: (0..clips).map(|clip| planes(self.format[clip.min(self.format.len() - 1)], clip)).collect(),
            outputs: if mode == Mode::Properties { Vec::new() } else { outputs },
            frames: self.frames,
            boundary: self.language.edge(),
            accuracy: self.language.accuracy(),
            typing: self.language.typing(),
            loop_limit: self.language.loop_limit(mode),
            optimise: self.language.opt_level > 1,
            target: self.target(),
        })
    }
}
