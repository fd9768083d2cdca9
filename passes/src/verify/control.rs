//! The shapes of branches and loops that [`If`] and [`Loop`] are views of.
//!
//! [`If`]: mlirexpr_dialects::ir::If
//! [`Loop`]: mlirexpr_dialects::ir::Loop

use mlirexpr_dialects::Diagnostic;
use mlirexpr_dialects::ir::{Module, Op};
use mlirexpr_dialects::ops::{Flow, Kind};

pub(super) fn structured(module: &Module<'_>) -> Result<(), Diagnostic> {
    for op in module.op().nested() {
        match op.kind() {
            Kind::Flow(Flow::Function { .. }) if op.blocks().len() != 1 => return Err(op.error("must be one block")),
            Kind::Flow(Flow::If) if op.blocks().len() != 2 => return Err(op.error("must have both arms")),
            Kind::Flow(Flow::While) => do_while(op)?,
            _ => {}
        }
    }
    Ok(())
}

fn do_while(op: Op<'_>) -> Result<(), Diagnostic> {
    let (carried, latch) = (op.operands().len(), op.blocks()[1]);
    if !latch.contents().is_empty() || latch.arguments().get(..carried) != Some(&latch.terminator().operands()) {
        return Err(op.error("must only hand its first arguments back in its second region"));
    }
    if op.results()[..carried].iter().any(|result| result.is_used()) {
        return Err(op.error("must give values only by its exits, which follow what it carries"));
    }
    Ok(())
}
