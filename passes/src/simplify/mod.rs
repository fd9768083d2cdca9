//! Simplifies arithmetic.

use mlirexpr_dialects::ir::Module;
use mlirexpr_dialects::{Diagnostic, Settings};

// PLACEHOLDER
pub fn simplify(_: &mut Module<'_>, _: &Settings) -> Result<(), Diagnostic> {
    Ok(())
}
