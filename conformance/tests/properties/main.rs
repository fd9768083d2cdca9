//! What must hold for whole families of programs. This is one binary, because each takes seconds to link.

mod accesses;
mod bounds;
mod comparison;
mod gpu;
mod invariants;
mod jumps;
mod limits;
mod maths;
mod programs;
mod proofs;
mod scale;
mod stages;
mod thresholds;
mod tiers;
mod transpiled;
mod windows;

use std::process::{Child, Command, Stdio};

/// Runs `body` in a process of its own, for a test that measures or ends the process. `name` is the test's path.
fn in_own_process(name: &str, copies: usize, body: impl FnOnce(usize)) {
    const COPY: &str = "MLIREXPR_TEST_COPY";
    if let Ok(copy) = std::env::var(COPY) {
        println!("{COPY} has started");
        return body(copy.parse().unwrap());
    }
    let spawn = |copy: usize| {
        let mut command = Command::new(std::env::current_exe().unwrap());
        command.args([name, "--exact", "--nocapture"]).env(COPY, copy.to_string());
        command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().and_then(Child::wait_with_output).unwrap()
    };
    for output in (0..copies).map(spawn) {
        let log = String::from_utf8_lossy(&output.stdout) + String::from_utf8_lossy(&output.stderr);
        assert!(output.status.success() && log.contains(COPY), "{}\n{log}", output.status);
    }
}

fn resident_megabytes() -> usize {
    let pages = std::fs::read_to_string("/proc/self/statm").unwrap();
    pages.split(' ').nth(1).unwrap().parse::<usize>().unwrap() / 256
}
