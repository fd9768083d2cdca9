//! Where a variable may still be read before it is next assigned.
//!
//! The result is the least solution of two conditions, which `proof/DefiniteAssignment.v` states too:
//! a block needs what it reads before assigning it, and what a successor needs and it does not assign.

use mlirexpr_dialects::cfg::Node;
use petgraph::Direction;
use petgraph::graph::DiGraph;

/// The blocks that touch one variable.
#[derive(Clone, Debug, Default)]
pub struct Accesses {
    /// Those that read it before they assign it.
    pub reads: Vec<Node>,
    pub assigns: Vec<Node>,
}

impl Accesses {
    /// Notes one access. Those of a block must come together and in order.
    pub fn note(&mut self, node: Node, is_assignment: bool) {
        let is_assigned = self.assigns.last() == Some(&node);
        let blocks = if is_assignment { &mut self.assigns } else { &mut self.reads };
        if !is_assigned && blocks.last() != Some(&node) {
            blocks.push(node);
        }
    }
}

/// A set of the variables of one batch. Solving a word's worth at a time keeps the memory linear in the blocks.
pub type Batch = u64;

pub const BATCH: usize = Batch::BITS as usize;

/// For each block, the variables of a batch for which it is one of `blocks`.
pub fn by_block(count: usize, batch: &[&Accesses], blocks: fn(&Accesses) -> &[Node]) -> Vec<Batch> {
    let mut sets = vec![0; count];
    for (bit, accesses) in batch.iter().enumerate() {
        blocks(accesses).iter().for_each(|node| sets[node.index()] |= 1 << bit);
    }
    sets
}

/// For each block, the variables of a batch that are live at its start.
pub fn live_in<N>(graph: &DiGraph<N, ()>, batch: &[&Accesses]) -> Vec<Batch> {
    let assigned = by_block(graph.node_count(), batch, |accesses| &accesses.assigns);
    let mut live = by_block(graph.node_count(), batch, |accesses| &accesses.reads);
    // Later blocks first, so that the variables of a batch travel together.
    let mut pending: std::collections::BinaryHeap<_> =
        graph.node_indices().filter(|node| live[node.index()] != 0).collect();
    while let Some(node) = pending.pop() {
        for before in graph.neighbors_directed(node, Direction::Incoming) {
            let more = live[node.index()] & !assigned[before.index()] & !live[before.index()];
            if more != 0 {
                live[before.index()] |= more;
                pending.push(before);
            }
        }
    }
    live
}
