//! Integer lanes.

use mlirexpr_dialects::ir::Module;
use mlirexpr_dialects::{Diagnostic, Settings};

// PLACEHOLDER
pub fn integerize(_: &mut Module<'_>, _: &Settings) -> Result<(), Diagnostic> {
    Ok(())
}

// PLACEHOLDER
pub fn narrow(_: &mut Module<'_>, _: &Settings) -> Result<(), Diagnostic> {
    Ok(())
}
