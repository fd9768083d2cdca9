//! Checks the analysis against the conditions of the Coq proof, and against the paths themselves.

use super::*;

/// What a block does to one variable, in order: `true` assigns and `false` reads.
const BODIES: [&[bool]; 5] = [&[], &[false], &[true], &[false, true], &[true, false]];

struct Program {
    graph: DiGraph<(), ()>,
    /// For each variable, the body of each block.
    bodies: Vec<Vec<&'static [bool]>>,
}

impl Program {
    fn accesses(&self) -> Vec<Accesses> {
        let summarise = |bodies: &Vec<&[bool]>| {
            let mut accesses = Accesses::default();
            for (node, body) in self.graph.node_indices().zip(bodies) {
                body.iter().for_each(|&is_assignment| accesses.note(node, is_assignment));
            }
            accesses
        };
        self.bodies.iter().map(summarise).collect()
    }

    /// Whether some path that goes on from `path` reads the variable first. A shortest one repeats no block.
    fn has_bad_path(&self, variable: usize, path: &mut Vec<Node>) -> bool {
        let node = path[path.len() - 1];
        if let Some(&assigns) = self.bodies[variable][node.index()].first() {
            return !assigns;
        }
        self.graph.neighbors(node).any(|next| {
            !path.contains(&next) && {
                path.push(next);
                let found = self.has_bad_path(variable, path);
                path.pop();
                found
            }
        })
    }

    /// `reads_needed` and `edges_needed` of the proof, and that `nothing_needed` holds just when all paths are good.
    fn check_solution(&self, accesses: &[Accesses]) {
        for (number, batch) in accesses.iter().collect::<Vec<_>>().chunks(BATCH).enumerate() {
            let live = liveness::live_in(&self.graph, batch);
            for bit in 0..batch.len() {
                let variable = number * BATCH + bit;
                let needs = |node: Node| live[node.index()] >> bit & 1 == 1;
                for (node, body) in self.graph.node_indices().zip(&self.bodies[variable]) {
                    assert!(body.first() != Some(&false) || needs(node));
                    assert!(self.graph.neighbors(node).all(|next| !needs(next) || needs(node) || body.contains(&true)));
                }
                assert_eq!(needs(cfg::entry()), self.has_bad_path(variable, &mut vec![cfg::entry()]));
            }
        }
    }

    /// The fault that is reported is the first, and its path is real.
    fn check_report(&self, accesses: &[Accesses]) {
        let first = (0..accesses.len()).find(|&variable| self.has_bad_path(variable, &mut vec![cfg::entry()]));
        let fault = find_fault(&self.graph, accesses);
        assert_eq!(fault.as_ref().map(|fault| fault.0), first);
        if let Some((variable, path)) = fault {
            assert_eq!(path[0], cfg::entry());
            assert!(path.windows(2).all(|step| self.graph.contains_edge(step[0], step[1])));
            let mut run = path.iter().flat_map(|node| self.bodies[variable][node.index()]);
            assert_eq!(run.next(), Some(&false));
        }
    }
}

fn graph(blocks: usize, mut has_edge: impl FnMut(usize, usize) -> bool) -> DiGraph<(), ()> {
    let mut graph = DiGraph::new();
    (0..blocks).for_each(|_| _ = graph.add_node(()));
    // As in MLIR, nothing jumps to the entry.
    for (from, to) in (0..blocks).flat_map(|from| (1..blocks).map(move |to| (from, to))) {
        if has_edge(from, to) {
            graph.add_edge(Node::new(from), Node::new(to), ());
        }
    }
    graph
}

#[test]
fn agrees_with_the_paths_of_every_graph_of_up_to_four_blocks() {
    for blocks in 1..=4_u32 {
        // One variable for each way to fill the blocks.
        let filling =
            |code: usize| (0..blocks).map(|block| BODIES[code / BODIES.len().pow(block) % BODIES.len()]).collect();
        let mut program = Program {
            graph: graph(blocks as usize, |_, _| false),
            bodies: (0..BODIES.len().pow(blocks)).map(filling).collect(),
        };
        let accesses = program.accesses();
        for edges in 0..1_usize << (blocks * (blocks - 1)) {
            program.graph = graph(blocks as usize, |from, to| edges >> ((to - 1) * blocks as usize + from) & 1 == 1);
            program.check_solution(&accesses);
            program.check_report(&accesses);
        }
    }
}

#[test]
fn agrees_with_the_paths_of_larger_random_graphs() {
    let mut random = fastrand::Rng::with_seed(3);
    for _ in 0..2000 {
        let blocks = random.usize(5..12);
        let graph = graph(blocks, |_, _| random.usize(..blocks) < 2);
        let variables = random.usize(1..4);
        let mut body = |_| if random.bool() { BODIES[0] } else { BODIES[random.usize(..BODIES.len())] };
        let program = Program { graph, bodies: (0..variables).map(|_| (0..blocks).map(&mut body).collect()).collect() };
        program.check_solution(&program.accesses());
        program.check_report(&program.accesses());
    }
}
