//! Passes over control flow.

use mlirexpr_dialects::ir::Module;
use mlirexpr_dialects::{Diagnostic, Settings};

// PLACEHOLDER
pub fn structurize(_: &mut Module<'_>, _: &Settings) -> Result<(), Diagnostic> {
    Ok(())
}

// PLACEHOLDER
pub fn unroll(_: &mut Module<'_>, _: &Settings) -> Result<(), Diagnostic> {
    Ok(())
}

// PLACEHOLDER
pub fn promote_arrays(_: &mut Module<'_>, _: &Settings) -> Result<(), Diagnostic> {
    Ok(())
}
