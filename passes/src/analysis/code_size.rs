//! How much code an op is. Unlike a cost, this is the same on every target.

use mlirexpr_dialects::ir::Op;
use mlirexpr_dialects::ops::{Flow, Kernel, Kind, Prim};

/// About the instructions that an op becomes, apart from the ops that it holds.
///
/// It bounds what is copied, or run in vain, by the passes that serve a GPU as well as a CPU.
pub fn weight(op: Op<'_>) -> usize {
    match op.kind() {
        Kind::Constant(_) | Kind::Flow(Flow::Poison | Flow::Yield | Flow::Condition) => 0,
        Kind::Prim(Prim::Math { .. } | Prim::RemF) => 20,
        Kind::Prim(Prim::DivF | Prim::Sqrt) => 4,
        Kind::Kernel(Kernel::Load { .. }) => 8,
        Kind::Kernel(Kernel::Sort | Kernel::ArgSort) => 6 * op.operands().len(),
        _ => 1,
    }
}
