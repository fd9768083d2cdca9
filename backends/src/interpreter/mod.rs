//! Runs `kernel` IR one pixel and one op at a time. It is the reference for every other back end.
//!
//! It takes a module at any point from `bind` to `vectorize`, so a pass can be checked by running its input and
//! its output. MLIR's handles cannot cross threads, so the ops are first listed as steps over numbered registers.

mod accumulator;
mod decode;
mod machine;
mod program;
mod trace;

use mlirexpr_dialects::Diagnostic;
use mlirexpr_dialects::ir::Module;

use crate::frame::Call;
use machine::Machine;
pub use program::{Interpreter, Probe, Reading};
pub use trace::{Event, Store};

impl Interpreter {
    pub fn new(module: &Module<'_>) -> Result<Self, Diagnostic> {
        decode::decode(module)
    }

    pub fn run(&self, call: &mut Call<'_, '_>) -> Result<(), Diagnostic> {
        let mut machine = Machine::new(self, call)?;
        for sweep in &self.sweeps {
            for y in 0..sweep.last().map_or(0, |last| last.schedule.height) {
                for stage in sweep {
                    (0..stage.schedule.width).try_for_each(|x| machine.run(stage, x, y))?;
                }
            }
        }
        machine.finish(self, call)
    }

    /// Whether any pixel has a fault that `is_wanted`, where [`Interpreter::run`] would stop at the first that fails.
    pub fn can_fail_with(
        &self,
        call: &Call<'_, '_>,
        is_wanted: impl Fn(&Diagnostic) -> bool,
    ) -> Result<bool, Diagnostic> {
        let mut machine = Machine::new(self, call)?;
        for sweep in &self.sweeps {
            let mut has_failed = false;
            for y in 0..sweep.last().map_or(0, |last| last.schedule.height) {
                for stage in sweep {
                    for fault in (0..stage.schedule.width).filter_map(|x| machine.run(stage, x, y).err()) {
                        if is_wanted(&fault) {
                            return Ok(true);
                        }
                        has_failed = true;
                    }
                }
            }
            // No back end goes on to the next.
            if has_failed {
                break;
            }
        }
        Ok(false)
    }
}
