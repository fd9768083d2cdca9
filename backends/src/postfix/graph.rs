//! Orders of a function's blocks.

use mlirexpr_dialects::ir::{Block, Op};
use petgraph::algo::dominators::simple_fast;
use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::visit::DfsPostOrder;
use rustc_hash::FxHashMap;

pub struct Graph<'c>(DiGraph<Block<'c>, ()>);

impl<'c> Graph<'c> {
    pub fn new(function: Op<'c>) -> Self {
        let mut graph = DiGraph::new();
        let nodes: FxHashMap<_, _> =
            function.blocks().into_iter().map(|block| (block, graph.add_node(block))).collect();
        for node in graph.node_indices() {
            for successor in graph[node].terminator().successors() {
                graph.add_edge(node, nodes[&successor], ());
            }
        }
        Self(graph)
    }

    /// An order in which only the edges that close a loop go backwards.
    pub fn reverse_postorder(&self) -> Vec<Block<'c>> {
        let mut search = DfsPostOrder::new(&self.0, NodeIndex::new(0));
        let mut order: Vec<_> = std::iter::from_fn(|| search.next(&self.0)).map(|node| self.0[node]).collect();
        order.reverse();
        order
    }

    /// A preorder of the dominator tree.
    ///
    /// A reader must assume that every jump can fall through. In this order those false edges change no
    /// block's dominators, so it still sees each value stored, and each array allocated, before its uses.
    pub fn layout(&self) -> Vec<Block<'c>> {
        let dominators = simple_fast(&self.0, NodeIndex::new(0));
        let mut children = vec![Vec::new(); self.0.node_count()];
        for node in self.0.node_indices().rev() {
            dominators.immediate_dominator(node).into_iter().for_each(|parent| children[parent.index()].push(node));
        }
        let mut pending = vec![NodeIndex::new(0)];
        let next = || {
            let node = pending.pop()?;
            pending.extend(&children[node.index()]);
            Some(self.0[node])
        };
        std::iter::from_fn(next).collect()
    }
}
