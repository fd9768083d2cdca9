//! Puts the blocks of a function in a line, in which each loop is one stretch: Bourdoncle's weak topological order.

use mlirexpr_dialects::ir::{Block, Op};
use petgraph::algo::kosaraju_scc;
use petgraph::graphmap::DiGraphMap;
use petgraph::visit::{Dfs, Walker};
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

type Graph = DiGraphMap<usize, (), FxBuildHasher>;

/// A cycle of blocks. One that is irreducible has several headers.
pub struct Cycle {
    /// The positions of the blocks that are entered from outside. Every edge that goes back goes to one of them.
    pub headers: Vec<usize>,
    /// The position after its last block.
    pub end: usize,
    /// How many edges come in from outside.
    pub entrances: usize,
}

pub struct Place<'c> {
    pub block: Block<'c>,
    /// The cycle of which this is a header.
    pub heads: Option<usize>,
    /// How many edges come from earlier places. For a header, the start of a turn counts for all those from outside.
    pub arrivals: usize,
}

/// The blocks that can be reached, by position.
pub struct Layout<'c> {
    pub places: Vec<Place<'c>>,
    pub cycles: Vec<Cycle>,
    pub positions: FxHashMap<Block<'c>, usize>,
}

enum Step {
    /// Lays out a strongly connected component.
    Open(Vec<usize>),
    /// Ends a cycle.
    Close(usize),
}

impl<'c> Layout<'c> {
    pub fn of(function: Op<'c>) -> Self {
        let blocks = function.blocks();
        let numbers: FxHashMap<_, _> = blocks.iter().copied().zip(0..).collect();
        let mut graph = Graph::default();
        graph.add_node(0);
        for (from, block) in blocks.iter().enumerate() {
            graph.extend(block.terminator().successors().iter().map(|to| (from, numbers[to])));
        }
        let reached: Vec<_> = Dfs::new(&graph, 0).iter(&graph).collect();
        let graph = subgraph(&graph, &reached, &FxHashSet::default());

        let mut layout = Self { places: Vec::new(), cycles: Vec::new(), positions: FxHashMap::default() };
        let (mut starts, mut heads) = (Vec::new(), FxHashMap::default());
        // Components come last first, which is the order that a stack wants.
        let mut steps: Vec<_> = kosaraju_scc(&graph).into_iter().map(Step::Open).collect();
        while let Some(step) = steps.pop() {
            match step {
                Step::Close(cycle) => layout.cycles[cycle].end = layout.places.len(),
                Step::Open(members)
                    if let [only] = members[..]
                        && (heads.contains_key(&only) || !graph.contains_edge(only, only)) =>
                {
                    let heads = heads.get(&only).copied();
                    if let Some(cycle) = heads.map(|cycle: usize| &mut layout.cycles[cycle]) {
                        cycle.headers.push(layout.places.len());
                    }
                    layout.positions.insert(blocks[only], layout.places.len());
                    layout.places.push(Place { block: blocks[only], heads, arrivals: heads.is_some().into() });
                }
                Step::Open(members) => {
                    let (cycle, headers) = (layout.cycles.len(), entered_from_outside(&graph, &members));
                    heads.extend(headers.iter().map(|&header| (header, cycle)));
                    starts.push(layout.places.len());
                    layout.cycles.push(Cycle { headers: Vec::new(), end: 0, entrances: 0 });
                    steps.push(Step::Close(cycle));
                    steps.extend(kosaraju_scc(&subgraph(&graph, &members, &headers)).into_iter().map(Step::Open));
                }
            }
        }
        layout.count_edges(&starts);
        layout
    }

    fn count_edges(&mut self, cycle_starts: &[usize]) {
        for from in 0..self.places.len() {
            for successor in self.places[from].block.terminator().successors() {
                let to = self.positions[&successor];
                match self.places[to].heads {
                    Some(cycle) if from < cycle_starts[cycle] => self.cycles[cycle].entrances += 1,
                    _ => self.places[to].arrivals += usize::from(from < to),
                }
            }
        }
    }
}

fn entered_from_outside(graph: &Graph, members: &[usize]) -> FxHashSet<usize> {
    let inside: FxHashSet<_> = members.iter().copied().collect();
    let is_entered =
        |&node: &usize| graph.neighbors_directed(node, petgraph::Incoming).any(|from| !inside.contains(&from));
    members.iter().copied().filter(is_entered).collect()
}

/// The edges between `members`, but for those into `cut`.
fn subgraph(graph: &Graph, members: &[usize], cut: &FxHashSet<usize>) -> Graph {
    let mut part = Graph::default();
    for &node in members {
        part.add_node(node);
    }
    for (from, to, ()) in members.iter().flat_map(|&node| graph.edges(node)) {
        if part.contains_node(to) && !cut.contains(&to) {
            part.add_edge(from, to, ());
        }
    }
    part
}
