//! The control-flow graph of a function.

use petgraph::Direction;
use petgraph::algo::dominators::{Dominators, simple_fast};
use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::visit::DfsPostOrder;
use rustc_hash::FxHashMap;

use crate::ir::{Block, Op};

pub type Node = NodeIndex;

/// A snapshot of a function's blocks and jumps. Nodes are numbered in the order of the blocks.
pub struct Cfg<'c> {
    pub graph: DiGraph<Block<'c>, ()>,
    nodes: FxHashMap<Block<'c>, Node>,
}

impl<'c> Cfg<'c> {
    pub fn new(function: Op<'c>) -> Self {
        let mut graph = DiGraph::new();
        let nodes: FxHashMap<_, _> =
            function.blocks().into_iter().map(|block| (block, graph.add_node(block))).collect();
        for node in graph.node_indices() {
            for successor in graph[node].terminator().successors() {
                graph.add_edge(node, nodes[&successor], ());
            }
        }
        Self { graph, nodes }
    }

    pub fn node(&self, block: Block<'c>) -> Node {
        self.nodes[&block]
    }

    pub fn predecessors(&self, node: Node) -> impl Iterator<Item = Node> {
        self.graph.neighbors_directed(node, Direction::Incoming)
    }

    /// The blocks that can run, each after those that dominate it.
    pub fn reverse_postorder(&self) -> Vec<Node> {
        let mut search = DfsPostOrder::new(&self.graph, entry());
        let mut order: Vec<_> = std::iter::from_fn(|| search.next(&self.graph)).collect();
        order.reverse();
        order
    }

    pub fn dominators(&self) -> Dominators<Node> {
        simple_fast(&self.graph, entry())
    }

    /// For each node, those that it immediately dominates, in order.
    pub fn dominator_tree(&self, dominators: &Dominators<Node>) -> Vec<Vec<Node>> {
        let mut children = vec![Vec::new(); self.graph.node_count()];
        for node in self.graph.node_indices() {
            dominators.immediate_dominator(node).into_iter().for_each(|parent| children[parent.index()].push(node));
        }
        children
    }
}

/// The node of the first block.
pub fn entry() -> Node {
    Node::new(0)
}

/// A shortest path from the entry to a node that `is_goal`, which goes on only from nodes that are `open`.
pub fn shortest_path<N>(
    graph: &DiGraph<N, ()>,
    open: impl Fn(Node) -> bool,
    is_goal: impl Fn(Node) -> bool,
) -> Option<Vec<Node>> {
    let mut came_from = vec![None; graph.node_count()];
    let mut pending = std::collections::VecDeque::from([entry()]);
    while let Some(node) = pending.pop_front() {
        if is_goal(node) {
            let mut path: Vec<_> = std::iter::successors(Some(node), |node| came_from[node.index()]).collect();
            path.reverse();
            return Some(path);
        }
        for next in graph.neighbors(node).filter(|&next| next != entry() && open(node)) {
            if came_from[next.index()].is_none() {
                came_from[next.index()] = Some(node);
                pending.push_back(next);
            }
        }
    }
    None
}
