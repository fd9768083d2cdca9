//! The flags that several commands share. Each mirrors the plugin's argument of the same name.

use std::io::Read;
use std::path::Path;

use anyhow::Context;
use clap::{Args, ValueEnum};
use mlirexpr_dialects::Accuracy;
use mlirexpr_dialects::format::Edge;
use mlirexpr_dialects::settings::{Mode, Typing};

use crate::console::Outcome;
use crate::output::is_standard;

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Syntax {
    Postfix,
    Infix,
    Classic,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Boundary {
    #[value(alias = "0")]
    Clamp,
    #[value(alias = "1")]
    Mirror,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Compat {
    Akarin,
}

/// What a program means.
#[derive(Args)]
#[command(next_help_heading = "Language")]
pub struct Language {
    /// The language that the program is written in
    #[arg(long, value_enum, default_value = "postfix")]
    pub syntax: Syntax,
    /// What a read outside the plane gives
    #[arg(long, value_enum, default_value = "clamp")]
    pub boundary: Boundary,
    /// 0 keeps maths functions within 1 ulp, and 1 or 2 within 4
    #[arg(long, value_name = "N", default_value_t = 2, value_parser = clap::value_parser!(u8).range(0..=2))]
    pub approx_math: u8,
    /// 1 skips the optional passes
    #[arg(long, value_name = "N", default_value_t = 5, value_parser = clap::value_parser!(u32).range(1..))]
    pub opt_level: u32,
    /// Follow another filter's typing and rounding
    #[arg(long, value_enum)]
    pub compat: Option<Compat>,
    /// 1 reads integer samples as integers, as akarin does, and implies `--compat akarin`
    #[arg(long, value_name = "N", default_value_t = 0, value_parser = clap::value_parser!(u8).range(0..=1))]
    pub opt: u8,
    /// The backward jumps that one pixel or frame may take; 0 for no limit
    #[arg(long, value_name = "N")]
    pub loop_limit: Option<u64>,
}

impl Language {
    pub fn edge(&self) -> Edge {
        if self.boundary == Boundary::Mirror { Edge::Mirror } else { Edge::Clamp }
    }

    pub fn accuracy(&self) -> Accuracy {
        if self.approx_math == 0 { Accuracy::Precise } else { Accuracy::Fast }
    }

    pub fn typing(&self) -> Typing {
        match (self.opt, self.compat) {
            (1, _) => Typing::AkarinIntegers,
            (_, Some(Compat::Akarin)) => Typing::Akarin,
            (_, None) => Typing::Float,
        }
    }

    pub fn loop_limit(&self, mode: Mode) -> Option<u64> {
        let default = if mode == Mode::Pixel { 1 << 20 } else { 1 << 32 };
        Some(self.loop_limit.unwrap_or(default)).filter(|&limit| limit > 0)
    }
}

/// The text of a file, or of standard input for `-`.
pub fn read_text(path: &Path) -> Outcome<String> {
    let mut bytes = Vec::new();
    let read = match is_standard(path) {
        true => std::io::stdin().read_to_end(&mut bytes),
        false => std::fs::File::open(path).and_then(|mut file| file.read_to_end(&mut bytes)),
    };
    read.with_context(|| format!("cannot read {}", path.display()))?;
    String::from_utf8(bytes).with_context(|| format!("{} is not text", path.display()))
}
