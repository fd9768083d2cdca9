//! A unit compiled by one back end.

use std::time::Duration;

use mlirexpr_backends::cranelift::{self, Effort};
use mlirexpr_backends::frame::Call;
use mlirexpr_backends::interpreter::Interpreter;
use mlirexpr_backends::llvm;
use mlirexpr_backends::native::Executable;
use mlirexpr_dialects::target::Target;
use mlirexpr_dialects::{Diagnostic, Level};

use crate::summary::Summary;
use crate::{Backend, Cpu, Report, Unit};

/// The optional passes and the better register allocator each cost about what they save on this many pixels.
/// A first tier that is given more than a few frames is replaced anyway.
const WORTH_POLISHING: u64 = 1 << 19;

pub(super) enum Code {
    Interpreted(Interpreter),
    Native {
        executable: Executable,
        /// The ops that it was made from.
        size: usize,
    },
}

impl Code {
    /// [`Backend::Auto`] gives its first tier. The work is given up if `is_wanted` stops holding.
    pub fn compile(
        unit: &Unit,
        summary: &Summary,
        backend: Backend,
        cpu: Cpu,
        is_wanted: impl Fn() -> bool,
    ) -> Result<Self, Report> {
        let target = match backend {
            Backend::Interpreter => {
                return unit
                    .compile(summary, Level::Kernel, |module, _| Interpreter::new(module).map(Self::Interpreted));
            }
            Backend::Auto | Backend::Cranelift => Target::Portable,
            Backend::Llvm => cpu.target(),
        };
        let is_hasty =
            backend == Backend::Auto && summary.facts.repetitions.is_some_and(|count| count < WORTH_POLISHING);
        let effort = if is_hasty { Effort::Least } else { Effort::Usual };
        unit.retargeted(target, unit.settings().optimise && !is_hasty).compile(
            summary,
            Level::Plane,
            |module, driver| {
                let size = module.op().nested().len();
                let executable = match target {
                    _ if !is_wanted() => Err(Diagnostic::error("the code is no longer wanted")),
                    Target::Portable => cranelift::compile(module, cpu, effort),
                    _ => {
                        let interface = driver.step(module, &llvm::LOWERING, llvm::lower)?;
                        llvm::compile(module, interface, cpu)
                    }
                };
                Ok(Self::Native { executable: executable?, size })
            },
        )
    }

    pub fn run(&self, call: &mut Call<'_, '_>) -> Result<(), Diagnostic> {
        match self {
            Self::Interpreted(interpreter) => interpreter.run(call),
            Self::Native { executable, size } => {
                // The host's thread may have a small stack, and at worst every value is spilled.
                const BYTES_PER_VALUE: usize = 256;
                let needed = (32 << 10) + size * BYTES_PER_VALUE;
                stacker::maybe_grow(needed, 2 * needed, || executable.run(call))
            }
        }
    }

    /// About how long LLVM would take over the same unit.
    pub fn llvm_cost(&self) -> Duration {
        match self {
            Self::Interpreted(_) => Duration::from_secs(3600),
            Self::Native { size, .. } => Duration::from_micros(8000 + 100 * *size as u64),
        }
    }
}
