//! The commands `mlirexpr`, `mlirexpr-opt` and `infix2postfix`.
//!
//! They live in one library so that the wheel holds LLVM once.
//!
//! Ensures: a mistake gives a message and a non-zero status, and leaves an existing output file as it was.
//! This crate knows no VapourSynth.

#![forbid(unsafe_code)]

mod clip_flags;
mod console;
mod flags;
mod infix2postfix;
mod lsp;
mod media;
mod mlirexpr;
mod opt;
mod output;
mod program;
mod run;
mod trace;

use std::ffi::OsString;
use std::io::{self, IsTerminal, Write};

use clap::Parser;

use console::{Console, Outcome, STACK_BYTES};

/// Runs the command called `program` on the process's standard streams, and gives its exit status.
pub fn main(program: &str, arguments: Vec<OsString>) -> u8 {
    let (mut out, mut errors) = (io::stdout(), io::stderr());
    let (terminal, out_is_terminal) = (errors.is_terminal(), out.is_terminal());
    execute(program, arguments, Console { out: &mut out, errors: &mut errors, terminal, out_is_terminal })
}

/// [`main`], with its standard output and standard error sent elsewhere.
pub fn main_with(
    program: &str,
    arguments: Vec<OsString>,
    out: &mut (dyn Write + Send),
    errors: &mut (dyn Write + Send),
) -> u8 {
    execute(program, arguments, Console { out, errors, terminal: false, out_is_terminal: false })
}

fn execute(program: &str, arguments: Vec<OsString>, mut console: Console<'_>) -> u8 {
    let command = || match program {
        "infix2postfix" => invoke(infix2postfix::main, program, arguments, &mut console),
        "mlirexpr" => invoke(mlirexpr::main, program, arguments, &mut console),
        "mlirexpr-opt" => invoke(opt::main, program, arguments, &mut console),
        _ => console.conclude(Err(anyhow::anyhow!("there is no command called `{program}`"))),
    };
    std::thread::scope(|scope| {
        let thread = std::thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, command);
        thread.ok().and_then(|thread| thread.join().ok()).unwrap_or(console::FAILURE)
    })
}

fn invoke<Flags: Parser>(
    command: fn(Flags, &mut Console<'_>) -> Outcome,
    program: &str,
    arguments: Vec<OsString>,
    console: &mut Console<'_>,
) -> u8 {
    match Flags::try_parse_from(std::iter::once(program.into()).chain(arguments)) {
        Ok(flags) => {
            let outcome = command(flags, console);
            console.conclude(outcome)
        }
        Err(usage) => console.usage(&usage),
    }
}
