//! The back ends, as `--emit` calls them.

use mlirexpr_backends::{cranelift, llvm, spirv};
use mlirexpr_dialects::Diagnostic;
use mlirexpr_dialects::ir::Module;
use mlirexpr_passes::Driver;

use super::options::{Emit, Options};
use super::settings;
use super::steps::Named;

pub fn emit(driver: &mut Driver<'_>, module: &mut Module<'_>, options: &Options) -> Result<String, Diagnostic> {
    match options.emit {
        Emit::Mlir => Ok(module.print(options.locations)),
        Emit::Llvm | Emit::Asm => {
            let cpu = settings::cpu_for(module, module.settings()?.target);
            let cpu = cpu.ok_or_else(|| Diagnostic::error("LLVM cannot compile for this `--target` here"))?;
            Named::ToLlvm.reach(driver, module)?;
            llvm::emit(module, cpu, if options.emit == Emit::Llvm { llvm::Emit::Ir } else { llvm::Emit::Assembly })
        }
        Emit::Clif => cranelift::emit(module),
        Emit::Spirv => {
            Named::ToSpirv.reach(driver, module)?;
            spirv::emit(module)
        }
    }
}
