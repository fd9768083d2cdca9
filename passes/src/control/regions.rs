//! Small tools for taking branches and loops apart.

use mlirexpr_dialects::ir::{Block, Builder, Loop, Op, Type, Value};
use mlirexpr_dialects::ops::{Flow, Kernel, Kind, Prim};

pub fn poison<'c>(builder: &Builder<'c>, ty: Type) -> Value<'c> {
    builder.value(Flow::Poison, &[], ty)
}

/// Moves the contents of a block to the cursor, with `arguments` in place of its own.
pub fn inline<'c>(builder: &Builder<'c>, block: Block<'c>, arguments: &[Value<'c>]) {
    for (parameter, &argument) in block.arguments().iter().zip(arguments) {
        parameter.replace_with(argument);
    }
    block.contents().into_iter().for_each(|op| builder.adopt(op));
}

/// Puts `exits` in place of a loop's, and erases it.
pub fn replace_loop<'c>(op: Op<'c>, exits: &[Value<'c>]) {
    for (result, &exit) in Loop::of(op).results.iter().zip(exits) {
        result.replace_with(exit);
    }
    op.erase();
}

/// Roughly how many simple instructions an op is worth, apart from the ops that it holds.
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
