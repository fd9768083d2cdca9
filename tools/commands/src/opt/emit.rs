//! The back ends, as `--emit` calls them.

use mlirexpr_backends::{cranelift, llvm, spirv};
use mlirexpr_dialects::Diagnostic;
use mlirexpr_dialects::ir::Module;

use super::options::{Emit, Options};

pub fn emit(module: &mut Module<'_>, options: &Options) -> Result<String, Diagnostic> {
    match options.emit {
        Emit::Mlir => Ok(module.print(options.locations)),
        Emit::Llvm | Emit::Asm => {
            let cpu = options.cpu().ok_or_else(|| Diagnostic::error("LLVM cannot compile for this `--target` here"))?;
            llvm::emit(module, cpu, if options.emit == Emit::Llvm { llvm::Emit::Ir } else { llvm::Emit::Assembly })
        }

        Emit::Clif => cranelift::emit(module),

        Emit::Spirv => spirv::compile(module, spirv::Capabilities::FULL, |_| Ok(()))?.disassemble(),
    }
}
