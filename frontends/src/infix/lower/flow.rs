//! The blocks of a stage and the jumps between them.
//!
//! Blocks are made in the order of the text, so a jump may name one that does not exist yet. All terminators are
//! therefore written at the end, when it is also known which blocks can be reached.

use mlirexpr_dialects::Diagnostic;
use mlirexpr_dialects::ir::{Block, Builder, Location, Op, Value};
use mlirexpr_dialects::ops::Pixel;
use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::visit::{Dfs, Reversed, Walker};

/// A place to jump to.
#[derive(Clone, Copy)]
pub struct Label(usize);

#[derive(Clone, Copy)]
enum Exit<'c> {
    Jump(Label),
    /// A backward jump that is always taken, with the true value that its `pixel.jump_back` was given.
    Repeat(Value<'c>, Label),
    Branch(Value<'c>, [Label; 2]),
}

struct Node<'c> {
    block: Block<'c>,
    exit: Option<(Exit<'c>, Location<'c>)>,
    assigns_result: bool,
    calls_exit: bool,
    /// The first read of `RESULT` that comes before any assignment in the block.
    reads_result: Option<Location<'c>>,
}

pub struct Flow<'b, 'c> {
    builder: &'b Builder<'c>,
    function: Op<'c>,
    /// The last is being built.
    nodes: Vec<Node<'c>>,
    /// The node of each label that has been placed.
    labels: Vec<Option<usize>>,
}

impl<'b, 'c> Flow<'b, 'c> {
    pub fn new(builder: &'b Builder<'c>, function: Op<'c>) -> Self {
        let mut flow = Self { builder, function, nodes: Vec::new(), labels: Vec::new() };
        flow.start(function.body());
        flow
    }

    fn start(&mut self, block: Block<'c>) {
        self.builder.at_end(block);
        self.nodes.push(Node { block, exit: None, assigns_result: false, calls_exit: false, reads_result: None });
    }

    fn current(&mut self) -> &mut Node<'c> {
        self.nodes.last_mut().expect("there is an entry")
    }

    fn end(&mut self, exit: Exit<'c>) {
        let location = self.builder.location();
        self.current().exit.get_or_insert((exit, location));
    }

    pub fn label(&mut self) -> Label {
        self.labels.push(None);
        Label(self.labels.len() - 1)
    }

    /// Starts a new block, which the current one falls into.
    pub fn place(&mut self, label: Label) {
        self.end(Exit::Jump(label));
        self.labels[label.0] = Some(self.nodes.len());
        self.start(self.builder.block(self.function));
    }

    pub fn jump(&mut self, target: Label) {
        if self.labels[target.0].is_some() {
            let taken = self.builder.truth(self.builder.number(1));
            self.builder.effect(Pixel::JumpBack, &[taken]);
            self.end(Exit::Repeat(taken, target));
        } else {
            self.end(Exit::Jump(target));
        }
        let unreached = self.label();
        self.place(unreached);
    }

    /// Jumps if `condition` holds, and otherwise goes on.
    pub fn jump_if(&mut self, condition: Value<'c>, target: Label) {
        if self.labels[target.0].is_some() {
            self.builder.effect(Pixel::JumpBack, &[condition]);
        }
        let next = self.label();
        self.end(Exit::Branch(condition, [target, next]));
        self.place(next);
    }

    /// Goes on if `condition` holds, and otherwise jumps forward.
    pub fn jump_unless(&mut self, condition: Value<'c>, target: Label) {
        let next = self.label();
        self.end(Exit::Branch(condition, [next, target]));
        self.place(next);
    }

    pub fn note_result_assigned(&mut self) {
        self.current().assigns_result = true;
    }

    pub fn note_result_read(&mut self) {
        let location = self.builder.location();
        let node = self.current();
        if !node.assigns_result {
            node.reads_result.get_or_insert(location);
        }
    }

    pub fn note_exit(&mut self) {
        self.current().calls_exit = true;
    }

    pub fn calls_exit(&self) -> bool {
        self.nodes.iter().any(|node| node.calls_exit)
    }

    fn node(&self, label: Label) -> usize {
        self.labels[label.0].expect("the checker found every label")
    }

    fn successors(&self, node: usize) -> Vec<usize> {
        match self.nodes[node].exit {
            None => Vec::new(),
            Some((Exit::Jump(target) | Exit::Repeat(_, target), _)) => vec![self.node(target)],
            Some((Exit::Branch(_, targets), _)) => targets.map(|target| self.node(target)).to_vec(),
        }
    }

    /// The nodes that a path from the entry gets to before it passes one that `stops` it, each with the last
    /// branch on such a path.
    fn reached_until(&self, stops: fn(&Node<'c>) -> bool) -> Vec<(usize, Option<Location<'c>>)> {
        let mut seen = vec![false; self.nodes.len()];
        let (mut pending, mut reached) = (vec![(0, None)], Vec::new());
        while let Some((index, branch)) = pending.pop() {
            if std::mem::replace(&mut seen[index], true) {
                continue;
            }
            reached.push((index, branch));
            let branch = match self.nodes[index].exit {
                _ if stops(&self.nodes[index]) => continue,
                Some((Exit::Branch(..), location)) => Some(location),
                _ => branch,
            };
            pending.extend(self.successors(index).into_iter().map(|next| (next, branch)));
        }
        reached
    }

    /// Finds the paths that read `RESULT` too early, and if it is `needed` at the current place, those that lack it.
    pub fn check_result(&self, needed: bool) -> Vec<Diagnostic> {
        let unassigned = self.reached_until(|node| node.assigns_result);
        let reads = unassigned.iter().filter_map(|&(index, _)| self.nodes[index].reads_result);
        let mut errors: Vec<_> = reads
            .take(1)
            .map(|read| Diagnostic::error("`RESULT` may be read here before it is assigned").at(read))
            .collect();
        let settles = |node: &Node<'c>| node.assigns_result || node.calls_exit;
        let last = self.nodes.len() - 1;
        let lacking = self.reached_until(settles).into_iter().find(|&(index, _)| index == last);
        if needed
            && !settles(&self.nodes[last])
            && let Some((_, branch)) = lacking
        {
            let error = Diagnostic::error("`RESULT` is not assigned on every path");
            errors.push(
                match branch {
                    Some(branch) => error.label(branch, "one way from here ends without it"),
                    None => error.at(self.builder.location()),
                }
                .help("assign it on that path too, or give it a first value at the top"),
            );
        }
        errors
    }

    /// Gives each endless loop a way to the current place that is never taken, because a function must have a
    /// return that can be reached. Says whether there was one.
    pub fn open_endless_loops(&mut self) -> bool {
        let mut graph = DiGraph::<(), (), usize>::default();
        let nodes: Vec<_> = self.nodes.iter().map(|_| graph.add_node(())).collect();
        for (index, &node) in nodes.iter().enumerate() {
            graph.extend_with_edges(self.successors(index).into_iter().map(|next| (node, nodes[next])));
        }
        let mut ends = vec![false; nodes.len()];
        let backwards = Reversed(&graph);
        Dfs::new(backwards, NodeIndex::new(nodes.len() - 1)).iter(backwards).for_each(|node| ends[node.index()] = true);

        let (end, mut opened) = (self.label(), false);
        for (index, _) in self.reached_until(|_| false) {
            if let Some((exit, _)) = &mut self.nodes[index].exit
                && let (Exit::Repeat(taken, target), false) = (*exit, ends[index])
            {
                *exit = Exit::Branch(taken, [target, end]);
                opened = true;
            }
        }
        if opened {
            self.place(end);
        }
        opened
    }

    /// Ends every block but the current one, and removes those that cannot be reached.
    pub fn finish(self) {
        let block = |label| self.nodes[self.node(label)].block;
        let mut dead: Vec<_> = self.nodes.iter().map(|node| Some(node.block)).collect();
        for (index, _) in self.reached_until(|_| false) {
            dead[index] = None;
            let Some((exit, location)) = self.nodes[index].exit else { continue };
            self.builder.at_end(self.nodes[index].block);
            self.builder.locate(location);
            match exit {
                Exit::Jump(target) | Exit::Repeat(_, target) => self.builder.jump(block(target), &[]),
                Exit::Branch(condition, [first, second]) => {
                    self.builder.branch(condition, [(block(first), &[]), (block(second), &[])]);
                }
            }
        }
        Block::erase_all(&dead.into_iter().flatten().collect::<Vec<_>>());
    }
}
