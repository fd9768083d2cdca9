//! Removes the paths that cannot be taken, so that `1 end#` is the plain jump that its writer meant.

use mlirexpr_dialects::cfg::Cfg;
use mlirexpr_dialects::ir::{Block, Builder, Op};
use mlirexpr_dialects::ops::Flow;

pub fn branches<'c>(builder: &Builder<'c>, function: Op<'c>) {
    for last in function.blocks().into_iter().map(Block::terminator) {
        if last.kind() == Flow::Branch.into()
            && let Some(holds) = last.operand(0).literal_truth()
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
