//! Compiles `plane` IR to machine code with LLVM.
//!
//! The vectoriser has already decided what the loops look like, so LLVM is here to select
//! instructions and allocate registers. No fast-math flag is ever set.

mod exchanges;
mod gathers;
mod jit;
mod lower;
mod machine;
mod masks;
mod ops;
mod x86;

use mlirexpr_dialects::Diagnostic;
use mlirexpr_dialects::ir::Module;

use crate::Cpu;
use crate::native::{Executable, Interface};
use machine::{Output, Unit};

/// Several of LLVM's passes take time that grows with the square of a block, or of a value's uses.
const MOST_OPTIMISED_OPS: usize = 12_000;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Effort {
    Full,
    /// Short blocks, and no optimisation. The code still has the vectoriser's lanes.
    Linear,
}

/// A listing to read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Emit {
    Ir,
    Assembly,
}

/// Compiles and loads a module that was vectorised for `cpu`. It is left in the `llvm` dialect.
pub fn compile(module: &mut Module<'_>, cpu: Cpu) -> Result<Executable, Diagnostic> {
    let interface = Interface::of(module);
    let (functions, code) = jit::load(optimised(module, cpu)?.emit(Output::Object)?)?;
    // SAFETY: the functions are the module's, and `code` keeps them loaded.
    unsafe { Executable::new(interface, functions, code) }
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
    let effort = if module.op().nested().len() > MOST_OPTIMISED_OPS { Effort::Linear } else { Effort::Full };
    lower::to_llvm_dialect(module, cpu.target(), effort)?;
    let unit = Unit::translate(module, cpu, effort)?;
    if effort == Effort::Full {
        unit.optimise()?;
    }
    Ok(unit)
}

fn failure(step: &str, cause: impl Into<String>) -> Diagnostic {
    Diagnostic::error(format!("LLVM could not {step}")).note(cause)
}
