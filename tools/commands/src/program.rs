//! The program that a subcommand of `mlirexpr` is given, and the filter that it is for.

use std::path::PathBuf;

use clap::{ArgGroup, Args, ValueEnum};
use mlirexpr_runtime::{Clip, Filter, GpuOptions, Options, Report};

use crate::console::Outcome;
use crate::flags::read_text;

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
}

impl Kind {
    pub fn create(
        self,
        clips: &[Clip],
        texts: &[String],
        options: &Options,
        gpu: &GpuOptions,
    ) -> Result<Filter, Report> {
        match self {
            Self::Expr => Filter::expr(clips, texts, options),
            Self::Single => Filter::single_expr(clips, &texts[0], options),
            Self::Vk => Filter::vk_expr(clips, texts, options, gpu),
        }
    }
}
