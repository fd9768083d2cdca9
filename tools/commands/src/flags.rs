//! The flags that several commands share. Each mirrors the plugin's argument of the same name.

use std::io::Read;
use std::path::Path;
use std::str::FromStr;

use anyhow::Context;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, ValueEnum};
use mlirexpr_dialects::Diagnostic;
use mlirexpr_runtime::{Compat, Cpu, LanguageArguments, Options, Syntax};

use crate::console::Outcome;
use crate::output::is_standard;

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Boundary {
    #[value(alias = "0")]
    Clamp,
    #[value(alias = "1")]
    Mirror,
}

/// What a program means.
#[derive(Args)]
#[command(next_help_heading = "Language")]
pub struct Language {
    /// The language that the program is written in
    #[arg(long, default_value = "postfix", value_parser = one_of::<Syntax>(Syntax::NAMES))]
    syntax: Syntax,
    /// The same as `--syntax infix`
    #[arg(long, conflicts_with = "syntax")]
    infix: bool,
    /// What a read outside the plane gives
    #[arg(long, value_enum, default_value = "clamp")]
    boundary: Boundary,
    /// 0 keeps maths functions within 1 ulp, and 1 or 2 within 4
    #[arg(long, value_name = "N", default_value_t = 2, value_parser = clap::value_parser!(u8).range(0..=2))]
    approx_math: u8,
    /// 1 skips the optional passes
    #[arg(long, value_name = "N", default_value_t = 5, value_parser = clap::value_parser!(u32).range(1..))]
    opt_level: u32,
    /// Follow another filter's typing and rounding
    #[arg(long, value_parser = one_of::<Compat>(Compat::NAMES))]
    compat: Option<Compat>,
    /// 1 reads integer samples as integers, as akarin does, and implies `--compat akarin`
    #[arg(long, value_name = "N", default_value_t = 0, value_parser = clap::value_parser!(u8).range(0..=1))]
    opt: u8,
    /// The backward jumps that one pixel or frame may take; 0 for no limit
    #[arg(long, value_name = "N")]
    loop_limit: Option<u64>,
}

impl Language {
    /// The engine's options, with defaults for what the language does not decide.
    pub fn options(&self) -> Result<Options, Diagnostic> {
        let arguments = LanguageArguments {
            // clap has refused the two together, and `--syntax` has a default.
            syntax: (!self.infix).then_some(self.syntax),
            infix: self.infix,
            boundary: self.boundary == Boundary::Mirror,
            approx_math: Some(self.approx_math.into()),
            opt_level: Some(self.opt_level),
            compat: self.compat,
            opt: self.opt == 1,
            loop_limit: self.loop_limit,
        };
        arguments.options()
    }
}

/// Reads one of the engine's choices, and lists them for the help and for completions.
pub fn one_of<T>(names: &'static [&'static str]) -> impl TypedValueParser<Value = T>
where
    T: FromStr<Err: std::error::Error + Send + Sync + 'static> + Clone + Send + Sync + 'static,
{
    PossibleValuesParser::new(names).try_map(|name| name.parse())
}

pub fn cpus() -> impl TypedValueParser<Value = Cpu> {
    one_of(Cpu::NAMES)
}

/// The text of a file, or of standard input for `-`.
pub fn read_text(path: &Path) -> Outcome<String> {
    let mut bytes = Vec::new();
    let read = match is_standard(path) {
        true => std::io::stdin().read_to_end(&mut bytes),
        false => std::fs::File::open(path).and_then(|mut file| file.read_to_end(&mut bytes)),
    };
    read.with_context(|| format!("cannot read {}", path.display()))?;
    mlirexpr_frontends::decode(&bytes).map_err(|error| {
        anyhow::anyhow!("cannot read {}: {}; {}", path.display(), error.message, error.helps.join("; "))
    })
}
