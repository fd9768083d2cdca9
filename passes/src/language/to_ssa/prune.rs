//! Removes the paths that cannot be taken, so that `1 end#` is the plain jump that its writer meant.

use mlirexpr_dialects::cfg::Cfg;
use mlirexpr_dialects::ir::{Block, Builder, Op, Value};
use mlirexpr_dialects::ops::{Flow, Kind, Pixel};

pub fn branches<'c>(builder: &Builder<'c>, function: Op<'c>) {
    for last in function.blocks().into_iter().map(Block::terminator) {
        if last.kind() == Flow::Branch.into()
            && let Some(holds) = literal_truth(last.operand(0))
        {
            let (target, arguments) = last.edges().swap_remove(usize::from(!holds));
            builder.before(last);
            builder.jump(target, &arguments);
            last.erase();
        }
    }
    let cfg = Cfg::new(function);
    let mut unreachable: Vec<_> = cfg.graph.node_weights().copied().map(Some).collect();
    cfg.reverse_postorder().into_iter().for_each(|node| unreachable[node.index()] = None);
    Block::erase_all(&unreachable.into_iter().flatten().collect::<Vec<_>>());
}

/// The truth of a literal, if it is the same under every typing.
fn literal_truth(condition: Value<'_>) -> Option<bool> {
    let truth = condition.definition().filter(|op| op.kind() == Pixel::Truth.into())?;
    let Kind::Pixel(Pixel::Number { value, integer }) = truth.operand(0).definition()?.kind() else { return None };
    integer.is_none_or(|integer| (integer > 0) == (value > 0.0)).then_some(value > 0.0)
}
