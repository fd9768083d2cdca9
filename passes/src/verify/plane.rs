//! What the CPU back ends and the host rely on in `plane` IR.

use mlirexpr_dialects::Diagnostic;
use mlirexpr_dialects::ir::Module;
use mlirexpr_dialects::ops::{Kind, Plane};

pub(super) fn entry_points(module: &Module<'_>) -> Result<(), Diagnostic> {
    let ops = module.body().ops();
    for name in Plane::FUNCTIONS {
        if !ops.iter().any(|op| op.text("sym_name") == Some(name) && !op.blocks().is_empty()) {
            return Err(Diagnostic::error(format!("the module must define the function `{name}`")));
        }
    }
    Ok(())
}

pub(super) fn faults(module: &Module<'_>) -> Result<(), Diagnostic> {
    let declared =
        module.body().ops().iter().filter(|op| matches!(op.kind(), Kind::Plane(Plane::Fault { .. }))).count();
    for op in module.op().nested() {
        let Kind::Plane(Plane::Fail { fault }) = op.kind() else { continue };
        if !(1..=declared).contains(&(fault as usize)) {
            return Err(op.error(format_args!("raises fault {fault}, which is not declared")));
        } else if op.next().is_none_or(|next| next.next().is_some()) {
            return Err(op.error("must come just before its block's terminator"));
        }
    }
    Ok(())
}
