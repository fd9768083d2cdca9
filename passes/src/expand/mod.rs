//! Expands what no machine has an instruction for.

use mlirexpr_dialects::ir::Module;
use mlirexpr_dialects::{Diagnostic, Settings};

// PLACEHOLDER
pub fn expand_ranks(_: &mut Module<'_>, _: &Settings) -> Result<(), Diagnostic> {
    Ok(())
}

// PLACEHOLDER
pub fn expand_math(_: &mut Module<'_>, _: &Settings) -> Result<(), Diagnostic> {
    Ok(())
}
