//! Small tools for taking branches and loops apart.

use mlirexpr_dialects::ir::{Block, Builder, Loop, Op, Type, Value};
use mlirexpr_dialects::ops::Flow;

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
