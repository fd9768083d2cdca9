//! The command `infix2postfix`.

use std::path::PathBuf;

use clap::{Parser, ValueEnum};
use mlirexpr_runtime::{Listing, Reader, Syntax, Transpilation, transpile};

use crate::console::{Console, Outcome};
use crate::flags::{one_of, read_text};
use crate::output::{Output, is_standard};

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Filter {
    Expr,
    Single,
}

/// Translates an infix program to postfix
#[derive(Parser)]
#[command(name = "infix2postfix", version)]
pub struct Flags {
    /// The program, or - for standard input
    file: PathBuf,
    /// Whether the program is for Expr or for SingleExpr
    #[arg(short, long, value_enum, default_value = "expr")]
    mode: Filter,
    /// Write here, and not to standard output
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
    /// Define a macro, as 1 if no value is given
    #[arg(short = 'D', long = "define", value_name = "NAME[=VALUE]")]
    defines: Vec<String>,
    /// Print the program with its macros expanded, and a trace of the expansions
    #[arg(short = 'E', long)]
    preprocess: bool,
    /// Print the syntax tree
    #[arg(long, conflicts_with = "preprocess")]
    dump_ast: bool,
    /// The language that the program is written in
    #[arg(long, default_value = "infix", value_parser = one_of::<Syntax>(&["infix", "classic"]))]
    syntax: Syntax,
    /// The plugin that is to read the postfix; llvmexpr reads that for mlirexpr
    #[arg(long, default_value = "mlirexpr", value_parser = one_of::<Reader>(&["mlirexpr", "akarin", "std"]))]
    target: Reader,
}

pub fn main(flags: Flags, console: &mut Console<'_>) -> Outcome {
    let defines = flags.defines.iter().map(|define| define.split_once('=').unwrap_or((define, "1")));
    let request = Transpilation {
        syntax: flags.syntax,
        single: flags.mode == Filter::Single,
        reader: flags.target,
        defines: defines.map(|(name, body)| (name.to_owned(), body.to_owned())).collect(),
        source_name: if is_standard(&flags.file) { "stdin".to_owned() } else { flags.file.display().to_string() },
        listing: match (flags.preprocess, flags.dump_ast) {
            (true, _) => Some(Listing::Preprocessed),
            (_, true) => Some(Listing::SyntaxTree),
            _ => None,
        },
    };
    let (text, warnings) = transpile(&read_text(&flags.file)?, &request).map_err(|report| console.relay(&report))?;
    for warning in warnings {
        console.say(warning.render(console.colour()));
    }
    Output::open(flags.output.as_deref(), console.out)?.deliver(format!("{}\n", text.trim_end()).as_bytes())
}
