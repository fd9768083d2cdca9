//! The settings of IR that is read from a file: a flag that is given, else what the module states, else the default.

use mlirexpr_dialects::ir::Module;
use mlirexpr_dialects::target::Target;
use mlirexpr_dialects::{Diagnostic, Settings};
use mlirexpr_runtime::{CPU_ATTRIBUTE, Cpu};

use super::options::{Emit, Options};

/// `flags` holds what the flags say, with their defaults.
pub fn reconcile(module: &Module<'_>, flags: &Settings, options: &Options) -> Result<(), Diagnostic> {
    let mut settings = module.settings_or(flags.clone())?;
    macro_rules! overrule {
        ($($($field:ident),* by $($flag:literal),*;)*) => {$(
            if options.given.any(&[$($flag),*]) {
                $(settings.$field.clone_from(&flags.$field);)*
            }
        )*};
    }
    overrule! {
        mode by "mode";
        inputs, planes, families, is_chroma, outputs by "mode", "plane", "format", "output_format", "size", "clips";
        frames by "frames";
        boundary by "boundary";
        accuracy by "approx_math";
        typing by "compat", "opt";
        loop_limit by "mode", "loop_limit";
        optimise by "opt_level";
        target by "cpu", "target";
    }
    if let Some(cpu) = options.cpu {
        module.set_text(CPU_ATTRIBUTE, &cpu.to_string());
    }
    let suits_back_end = match options.back_end() {
        Emit::Mlir => true,
        Emit::Llvm | Emit::Asm => cpu_for(module, settings.target).is_some(),
        Emit::Clif | Emit::Spirv => false,
    };
    if !suits_back_end {
        settings.target = flags.target;
    }
    module.set_settings(&settings);
    Ok(())
}

/// The CPU that has what the passes assume, if LLVM knows of one. The one that the module names comes first.
pub fn cpu_for(module: &Module<'_>, target: Target) -> Option<Cpu> {
    let named = module.text(CPU_ATTRIBUTE).and_then(|name| name.parse().ok());
    named.into_iter().chain(Cpu::ALL.iter().copied()).find(|cpu: &Cpu| cpu.target() == target)
}
