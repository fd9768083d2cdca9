//! Builds the loops over a plane.

use mlirexpr_dialects::ir::Module;
use mlirexpr_dialects::{Diagnostic, Settings};

// PLACEHOLDER
pub fn vectorize(_: &mut Module<'_>, _: &Settings) -> Result<(), Diagnostic> {
    Ok(())
}
