//! Tables.

use mlirexpr_dialects::ir::Module;
use mlirexpr_dialects::{Diagnostic, Settings};

// PLACEHOLDER
pub fn tabulate(_: &mut Module<'_>, _: &Settings) -> Result<(), Diagnostic> {
    Ok(())
}

// PLACEHOLDER
pub fn hoist_columns(_: &mut Module<'_>, _: &Settings) -> Result<(), Diagnostic> {
    Ok(())
}
