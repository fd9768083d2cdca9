//! Orders of a function's blocks.

use mlirexpr_dialects::cfg::{self, Cfg};
use mlirexpr_dialects::ir::{Block, Op};

/// An order in which only the edges that close a loop go backwards.
pub fn forwards(function: Op<'_>) -> Vec<Block<'_>> {
    let cfg = Cfg::new(function);
    cfg.reverse_postorder().into_iter().map(|node| cfg.graph[node]).collect()
}

/// A preorder of the dominator tree.
///
/// A reader must assume that every jump can fall through. In this order those false edges change no
/// block's dominators, so it still sees each value stored, and each array allocated, before its uses.
pub fn by_dominance(function: Op<'_>) -> Vec<Block<'_>> {
    let cfg = Cfg::new(function);
    let children = cfg.dominator_tree(&cfg.dominators());
    let mut pending = vec![cfg::entry()];
    let next = || {
        let node = pending.pop()?;
        pending.extend(children[node.index()].iter().rev());
        Some(cfg.graph[node])
    };
    std::iter::from_fn(next).collect()
}
