//! Orders of a function's blocks.

use mlirexpr_dialects::cfg::{self, Cfg};
use mlirexpr_dialects::ir::{Block, Op};

pub struct Graph<'c>(Cfg<'c>);

impl<'c> Graph<'c> {
    pub fn new(function: Op<'c>) -> Self {
        Self(Cfg::new(function))
    }

    /// An order in which only the edges that close a loop go backwards.
    pub fn reverse_postorder(&self) -> Vec<Block<'c>> {
        self.0.reverse_postorder().into_iter().map(|node| self.0.graph[node]).collect()
    }

    /// A preorder of the dominator tree.
    ///
    /// A reader must assume that every jump can fall through. In this order those false edges change no
    /// block's dominators, so it still sees each value stored, and each array allocated, before its uses.
    pub fn layout(&self) -> Vec<Block<'c>> {
        let (graph, dominators) = (&self.0.graph, self.0.dominators());
        let mut children = vec![Vec::new(); graph.node_count()];
        for node in graph.node_indices().rev() {
            dominators.immediate_dominator(node).into_iter().for_each(|parent| children[parent.index()].push(node));
        }
        let mut pending = vec![cfg::entry()];
        let next = || {
            let node = pending.pop()?;
            pending.extend(&children[node.index()]);
            Some(graph[node])
        };
        std::iter::from_fn(next).collect()
    }
}
