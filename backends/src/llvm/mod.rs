//! Compiles `plane` IR to machine code with LLVM.
//!
//! The vectoriser has already decided what the loops look like, so LLVM is here to select
//! instructions and allocate registers. No fast-math flag is ever set.

mod effort;
mod gathers;
mod instruction_set;
mod jit;
mod lower;
mod machine;
mod masks;
mod narrowing;
mod ops;
mod x86;

use mlirexpr_dialects::Diagnostic;
use mlirexpr_dialects::ir::Module;
use mlirexpr_dialects::target::{self, Target};

use crate::cpu::Cpu;
use crate::native::{Executable, Interface};
use effort::Effort;
use instruction_set::InstructionSet;
use machine::{Output, Unit};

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
    let (effort, set) = (Effort::of(module), instruction_set(cpu.target())?);
    lower::to_llvm_dialect(module, cpu.target(), &*set, effort)?;
    let unit = Unit::translate(module, cpu, &*set, effort)?;
    if effort == Effort::Full {
        unit.optimise()?;
    }
    Ok(unit)
}

fn instruction_set(target: Target) -> Result<Box<dyn InstructionSet>, Diagnostic> {
    match target.instruction_set {
        Some(target::InstructionSet::X86) => Ok(Box::new(x86::X86(target))),
        None => Err(Diagnostic::error(format!("LLVM makes no code for the target `{target}`"))),
    }
}
