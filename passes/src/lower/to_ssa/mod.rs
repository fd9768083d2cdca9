//! Turns variables into values.
//!
//! Requires: `pixel` IR with `cf` that passes `definite-assignment`.
//! Ensures: no `pixel.get` or `pixel.set` is left, every block can run, and no branch tests a literal.
//! A block gains an argument only for a variable that is live there and may arrive with different values.

mod merges;
mod prune;

use mlirexpr_dialects::cfg::{self, Cfg, Node};
use mlirexpr_dialects::ir::{Builder, Module, Op, Type, Value};
use mlirexpr_dialects::ops::{Kind, Pixel};
use mlirexpr_dialects::{Diagnostic, Settings, limits};
use petgraph::algo::dominators::Dominators;
use rustc_hash::FxHashMap;

use crate::analysis::liveness::Accesses;

pub fn to_ssa(module: &mut Module<'_>, _: &Settings) -> Result<(), Diagnostic> {
    let builder = module.builder();
    for function in module.functions() {
        limits::BLOCKS.check(function.blocks().len()).map_err(|error| error.at(function))?;
        prune::branches(&builder, function);
        let cfg = Cfg::new(function);
        let (variables, dominators) = (Variables::of(&cfg), cfg.dominators());
        let merges = merges::place(&cfg, &dominators, &variables.blocks)?;
        rename(&builder, &cfg, &dominators, &variables, &merges).ok_or_else(|| {
            Diagnostic::error("a variable is read unassigned").at(function).help("run `definite-assignment` first")
        })?;
        variables.ops.iter().flatten().for_each(|access| access.op.erase());
    }
    Ok(())
}

/// A `pixel.get`, or a `pixel.set`.
struct Access<'c> {
    op: Op<'c>,
    variable: usize,
    is_assignment: bool,
}

/// The variables of a function, numbered in the order that they appear.
#[derive(Default)]
struct Variables<'c> {
    types: Vec<Type>,
    blocks: Vec<Accesses>,
    /// The accesses of each block.
    ops: Vec<Vec<Access<'c>>>,
}

impl<'c> Variables<'c> {
    fn of(cfg: &Cfg<'c>) -> Self {
        let (mut all, mut numbers) = (Self::default(), FxHashMap::default());
        for node in cfg.graph.node_indices() {
            let mut ops = Vec::new();
            for op in cfg.graph[node].ops() {
                let (symbol, value, is_assignment) = match op.kind() {
                    Kind::Pixel(Pixel::Get { variable }) => (variable, op.result(), false),
                    Kind::Pixel(Pixel::Set { variable }) => (variable, op.operand(0), true),
                    _ => continue,
                };
                let variable = *numbers.entry(symbol).or_insert_with(|| {
                    all.types.push(value.ty());
                    all.blocks.push(Accesses::default());
                    all.types.len() - 1
                });
                all.blocks[variable].note(node, is_assignment);
                ops.push(Access { op, variable, is_assignment });
            }
            all.ops.push(ops);
        }
        all
    }
}

/// One step of a walk over the dominator tree.
enum Step {
    Enter(Node),
    /// Undoes the assignments after this many.
    Leave(usize),
}

/// Gives each read the value that reaches it. Returns `None` if there is none.
fn rename<'c>(
    builder: &Builder<'c>,
    cfg: &Cfg<'c>,
    dominators: &Dominators<Node>,
    variables: &Variables<'c>,
    merges: &[Vec<usize>],
) -> Option<()> {
    let children = cfg.dominator_tree(dominators);
    let old_arguments: Vec<_> = cfg.graph.node_weights().map(|block| block.arguments().len()).collect();

    let mut current: Vec<Option<Value<'c>>> = vec![None; variables.types.len()];
    let mut undo: Vec<(usize, _)> = Vec::new();
    let mut steps = vec![Step::Enter(cfg::entry())];
    while let Some(step) = steps.pop() {
        let node = match step {
            Step::Enter(node) => node,
            Step::Leave(kept) => {
                undo.drain(kept..).rev().for_each(|(variable, value)| current[variable] = value);
                continue;
            }
        };
        steps.push(Step::Leave(undo.len()));
        steps.extend(children[node.index()].iter().map(|&child| Step::Enter(child)));

        let block = cfg.graph[node];
        builder.locate(block.first()?.location());
        for &variable in &merges[node.index()] {
            let argument = builder.add_argument(block, variables.types[variable]);
            undo.push((variable, current[variable].replace(argument)));
        }
        for &Access { op, variable, is_assignment } in &variables.ops[node.index()] {
            if is_assignment {
                undo.push((variable, current[variable].replace(op.operand(0))));
            } else {
                op.result().replace_with(current[variable]?);
            }
        }

        let last = block.terminator();
        let targets = last.successors();
        let mut operands = last.operands().into_iter().skip(usize::from(targets.len() == 2));
        let mut edges = Vec::new();
        for target in targets {
            let index = cfg.node(target).index();
            let old = operands.by_ref().take(old_arguments[index]).map(Some);
            let new = merges[index].iter().map(|&variable| current[variable]);
            edges.push((target, old.chain(new).collect::<Option<Vec<_>>>()?));
        }
        builder.before(last);
        match edges.as_slice() {
            [(target, values)] => builder.jump(*target, values),
            [first, second] => builder.branch(last.operand(0), [(first.0, &first.1), (second.0, &second.1)]),
            _ => continue,
        }
        last.erase();
    }
    Some(())
}
