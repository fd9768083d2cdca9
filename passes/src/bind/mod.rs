//! Binds a program to formats and sizes.

use mlirexpr_dialects::ir::Module;
use mlirexpr_dialects::{Diagnostic, Settings};

// PLACEHOLDER
pub fn bind(_: &mut Module<'_>, _: &Settings) -> Result<(), Diagnostic> {
    Ok(())
}
