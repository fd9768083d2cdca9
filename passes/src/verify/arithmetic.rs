//! What keeps every primitive free of traps and undefined results, so that it may be computed anywhere.

use mlirexpr_dialects::Diagnostic;
use mlirexpr_dialects::ir::Module;
use mlirexpr_dialects::ops::{Kind, Prim};

pub(super) fn constant_operands(module: &Module<'_>) -> Result<(), Diagnostic> {
    for op in module.op().nested() {
        match op.kind() {
            Kind::Prim(Prim::DivUI | Prim::RemUI) if op.operand(1).as_constant().is_none_or(|divisor| divisor == 0) => {
                return Err(op.error("must divide by a constant other than zero"));
            }
            Kind::Prim(Prim::ShlI | Prim::ShrSI | Prim::ShrUI) => {
                let width = u64::from(op.result().scalar().bits());
                if op.operand(1).as_constant().is_none_or(|count| count >= width) {
                    return Err(op.error("must shift by a constant below its width"));
                }
            }
            _ => {}
        }
    }
    Ok(())
}
