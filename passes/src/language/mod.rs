//! Passes over the language's own terms.

use mlirexpr_dialects::ir::Module;
use mlirexpr_dialects::{Diagnostic, Settings};

// PLACEHOLDER
pub fn stack_balance(_: &mut Module<'_>, _: &Settings) -> Result<(), Diagnostic> {
    Ok(())
}

// PLACEHOLDER
pub fn rpn_to_pixel(_: &mut Module<'_>, _: &Settings) -> Result<(), Diagnostic> {
    Ok(())
}

// PLACEHOLDER
pub fn definite_assignment(_: &mut Module<'_>, _: &Settings) -> Result<(), Diagnostic> {
    Ok(())
}

// PLACEHOLDER
pub fn shadow_properties(_: &mut Module<'_>, _: &Settings) -> Result<(), Diagnostic> {
    Ok(())
}

// PLACEHOLDER
pub fn to_ssa(_: &mut Module<'_>, _: &Settings) -> Result<(), Diagnostic> {
    Ok(())
}
