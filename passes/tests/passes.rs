//! Runs every `.mlir` file below this folder through `mlirexpr-opt`, and checks what that prints with LLVM's FileCheck.
//!
//! Each `// RUN: FLAGS` line is one run, on the file itself unless the flags give a program with `-e`.
//! The line may end in `| FileCheck FLAGS`. A run may fail only if a check in the file expects an `error`.
//! A line of `// -----` parts a file into tests that share nothing.

use std::ffi::OsString;
use std::io::Write;
use std::path::Path;
use std::process::{Command, Stdio};

use datatest_stable::Result;

const SEPARATOR: &str = "\n// -----\n";

fn test_file(path: &Path, text: String) -> Result<()> {
    if !text.contains(SEPARATOR) {
        return test_part(path, &text);
    }
    let folder = tempfile::tempdir()?;
    let part_path = folder.path().join(path.file_name().ok_or("the file has no name")?);
    let mut lines_before = 0;
    for part in text.split(SEPARATOR) {
        // Blank lines in front keep the line numbers of messages right.
        std::fs::write(&part_path, "\n".repeat(lines_before) + part)?;
        test_part(&part_path, part)?;
        lines_before += part.matches('\n').count() + 2;
    }
    Ok(())
}

fn test_part(path: &Path, text: &str) -> Result<()> {
    let runs: Vec<_> = text.lines().filter_map(|line| line.strip_prefix("// RUN:")).collect();
    if runs.is_empty() {
        return Err("the file has no `// RUN:` line".into());
    }
    let may_fail = text.lines().any(|line| line.starts_with("// ") && line.contains(": error"));
    for run in runs {
        let (flags, check_flags) = run.split_once("| FileCheck").unwrap_or((run, ""));
        let mut arguments = words(flags)?;
        if !arguments.iter().any(|argument| argument == "-e") {
            arguments.push(path.into());
        }
        let (mut out, mut errors) = (Vec::new(), Vec::new());
        let status = mlirexpr_commands::main_with("mlirexpr-opt", arguments, &mut out, &mut errors);
        if status != 0 && !may_fail {
            return Err(format!("RUN:{run}\n{}", String::from_utf8_lossy(&errors)).into());
        }
        file_check(path, words(check_flags)?, &[errors, out].concat())
            .map_err(|error| format!("RUN:{run}\n{error}"))?;
    }
    Ok(())
}

fn words(flags: &str) -> Result<Vec<OsString>> {
    Ok(shlex::split(flags).ok_or("a quote is not closed")?.into_iter().map(OsString::from).collect())
}

fn file_check(checks: &Path, flags: Vec<OsString>, printed: &[u8]) -> Result<()> {
    let program = Path::new(env!("MLIR_SYS_220_PREFIX")).join("bin/FileCheck");
    let mut child = Command::new(&program)
        .arg(checks)
        .args(flags)
        .stdin(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .map_err(|error| format!("cannot run {}: {error}", program.display()))?;
    // FileCheck stops reading early if the checks are malformed, and says why below.
    let _ = child.stdin.take().ok_or("FileCheck has no input")?.write_all(printed);
    let output = child.wait_with_output()?;
    if output.status.success() { Ok(()) } else { Err(String::from_utf8_lossy(&output.stderr).into()) }
}

datatest_stable::harness! {
    { test = test_file, root = "tests", pattern = r"\.mlir$" },
}
