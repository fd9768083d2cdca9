//! Compiles `plane` IR to machine code with LLVM.
//!
//! The vectoriser has already decided what the loops look like, so LLVM is here to select
//! instructions and allocate registers. No fast-math flag is ever set.

mod cpu;
mod jit;
mod lower;
mod machine;
mod ops;
mod x86;

pub use cpu::Cpu;
pub use jit::Code;
use mlirexpr_dialects::Diagnostic;
use mlirexpr_dialects::ir::Module;

use machine::{Output, Unit};

/// A listing to read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Emit {
    Ir,
    Assembly,
}

/// Compiles and loads a module that was vectorised for `cpu`. It is left in the `llvm` dialect.
pub fn compile(module: &mut Module<'_>, cpu: Cpu) -> Result<Code, Diagnostic> {
    Code::load(optimised(module, cpu)?.emit(Output::Object)?)
}

/// Shows what [`compile`] would make. This CPU need not be able to run it.
pub fn emit(module: &mut Module<'_>, cpu: Cpu, emit: Emit) -> Result<String, Diagnostic> {
    let unit = optimised(module, cpu)?;
    Ok(match emit {
        Emit::Ir => unit.print(),
        Emit::Assembly => unit.emit(Output::Assembly)?.text(),
    })
}

fn optimised(module: &mut Module<'_>, cpu: Cpu) -> Result<Unit, Diagnostic> {
    lower::to_llvm_dialect(module, cpu.target())?;
    let unit = Unit::translate(module, cpu)?;
    unit.optimise()?;
    Ok(unit)
}

fn failure(step: &str, cause: impl Into<String>) -> Diagnostic {
    Diagnostic::error(format!("LLVM could not {step}")).note(cause)
}
