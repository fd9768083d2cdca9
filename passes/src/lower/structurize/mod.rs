//! Turns jumps into nested branches and loops.
//!
//! Requires: functions in SSA form, with any graph of `cf` jumps.
//! Ensures: each function is one block, with only the `scf.if` and do-while of `ir::structured`, simplified.
//! Leaves: `ub.poison` for values that a path never uses.
//!
//! No block is copied. The pass keeps the set of jumps that are in flight, each with an `i1` that says whether it was
//! the one taken, and places a block under its `i1` as soon as all jumps to it are in the set. A jump that leaves a
//! region leaves it as results. MLIR's `lift-cf-to-scf` numbers the targets and switches on the number instead, which
//! hides the conditions from our analyses, and it nests without bound.

mod layout;

use std::collections::{BTreeMap, BTreeSet};

use mlirexpr_dialects::ir::{Block, Builder, Cursor, Iteration, Module, Op, Scalar, Value, Values};
use mlirexpr_dialects::ops::Flow;
use mlirexpr_dialects::{Diagnostic, Settings};
use rustc_hash::{FxHashMap, FxHashSet};

use self::layout::Layout;
use crate::optimise::simplify_control::simplify_function;
use crate::support::regions::poison;

/// Branches nest no deeper than this. Further blocks follow one another, each under a test of its own.
const DEEPEST: usize = 32;

pub fn structurize(module: &mut Module<'_>, _: &Settings) -> Result<(), Diagnostic> {
    for function in module.functions() {
        if function.blocks().len() > 1 {
            nest(module, function);
            simplify_function(module, function);
        }
    }
    Ok(())
}

fn nest<'c>(module: &Module<'c>, function: Op<'c>) {
    let returns = |block: &Block<'c>| block.terminator().kind() == Flow::Return.into();
    let results = function.blocks().into_iter().find(returns).map(|block| block.terminator().operands());
    let result_types: Vec<_> = results.into_iter().flatten().map(Value::ty).collect();
    let layout = Layout::of(function);
    let unreached: Vec<_> =
        function.blocks().into_iter().filter(|block| !layout.positions.contains_key(block)).collect();
    Block::erase_all(&unreached);

    let builder = module.builder();
    builder.at_end(function.body());
    let waiting = function.nested().into_iter().collect();
    let mut nester = Nester { builder: &builder, function, layout: &layout, waiting };
    let jumps = nester.place(0);
    let results = match nester.follow(jumps, Scope { cycle: None, depth: 0 }).remove(&Target::Return) {
        Some(jump) => jump.arguments,
        None => result_types.into_iter().map(|ty| poison(&builder, ty)).collect(),
    };
    builder.effect(Flow::Return, &results);
    Block::erase_all(&function.blocks()[1..]);
}

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
enum Target {
    /// A later position.
    Ahead(usize),
    /// A header, in the next turn of its cycle.
    Again(usize),
    Return,
}

/// The edges to one target that have been met so far, merged.
struct Jump<'c> {
    taken: Value<'c>,
    arguments: Values<'c>,
    edges: usize,
}

/// The jumps in flight. At run time exactly one of them is taken.
type Jumps<'c> = BTreeMap<Target, Jump<'c>>;

/// What can be placed next.
#[derive(Clone, Copy)]
enum Unit {
    Block(usize),
    Cycle(usize),
}

#[derive(Clone, Copy)]
struct Scope {
    cycle: Option<usize>,
    depth: usize,
}

struct Nester<'a, 'c> {
    builder: &'a Builder<'c>,
    function: Op<'c>,
    layout: &'a Layout<'c>,
    /// The ops of the blocks that are not yet placed.
    waiting: FxHashSet<Op<'c>>,
}

impl<'c> Nester<'_, 'c> {
    /// Places all that only `jumps` lead to, and gives the jumps that go further.
    fn follow(&mut self, mut jumps: Jumps<'c>, scope: Scope) -> Jumps<'c> {
        while let Some(unit) = jumps.keys().find_map(|&target| self.ready(target, &jumps, scope)) {
            let positions = match &unit {
                Unit::Block(position) => std::slice::from_ref(position),
                Unit::Cycle(cycle) => &self.layout.cycles[*cycle].headers,
            };
            let chosen: Jumps = positions.iter().filter_map(|&to| jumps.remove_entry(&Target::Ahead(to))).collect();
            jumps =
                if jumps.is_empty() { self.enter(unit, chosen, scope) } else { self.fork(unit, chosen, jumps, scope) };
        }
        jumps
    }

    /// The unit that starts at `target`, if it is in scope and no jump to it is missing.
    fn ready(&self, target: Target, jumps: &Jumps<'c>, scope: Scope) -> Option<Unit> {
        let Layout { places, cycles, .. } = self.layout;
        let Target::Ahead(position) = target else { return None };
        let edges = |to: usize| jumps.get(&Target::Ahead(to)).map_or(0, |jump| jump.edges);
        match places[position].heads {
            _ if scope.cycle.is_some_and(|cycle| position >= cycles[cycle].end) => None,
            Some(cycle) if scope.cycle != Some(cycle) => {
                let arrived: usize = cycles[cycle].headers.iter().map(|&header| edges(header)).sum();
                (arrived == cycles[cycle].entrances).then_some(Unit::Cycle(cycle))
            }
            _ => (edges(position) == places[position].arrivals).then_some(Unit::Block(position)),
        }
    }

    /// Places a unit, given that one of the jumps to it is taken.
    fn enter(&mut self, unit: Unit, jumps: Jumps<'c>, scope: Scope) -> Jumps<'c> {
        match unit {
            Unit::Cycle(cycle) => self.repeat(cycle, &jumps, scope),
            Unit::Block(position) => {
                let parameters = self.layout.places[position].block.arguments();
                for (parameter, &argument) in parameters.iter().zip(&jumps[&Target::Ahead(position)].arguments) {
                    parameter.replace_with(argument);
                }
                self.place(position)
            }
        }
    }

    /// Moves a block's ops to the cursor, and gives the jumps that it ended with.
    fn place(&mut self, position: usize) -> Jumps<'c> {
        let builder = self.builder;
        let block = self.layout.places[position].block;
        let terminator = block.terminator();
        for op in block.ops() {
            for placed in op.nested().into_iter().chain([op]) {
                self.waiting.remove(&placed);
            }
            builder.adopt(op);
        }
        let (operands, edges) = (terminator.operands(), terminator.edges());
        builder.locate(terminator.location());
        terminator.erase();

        let target = |block| match self.layout.positions[block] {
            to if to > position => Target::Ahead(to),
            to => Target::Again(to),
        };
        let jump = |taken, arguments: &[Value<'c>]| Jump { taken, arguments: arguments.into(), edges: 1 };
        match &edges[..] {
            [] => [(Target::Return, jump(self.flag(true), &operands))].into(),
            [(to, arguments)] => [(target(to), jump(self.flag(true), arguments))].into(),
            [(to, first), (also_to, second)] if to == also_to => {
                let arguments = first.iter().zip(second).map(|(&a, &b)| builder.select(operands[0], a, b)).collect();
                [(target(to), Jump { taken: self.flag(true), arguments, edges: 2 })].into()
            }
            [(then, first), (otherwise, second), ..] => {
                [(target(then), jump(operands[0], first)), (target(otherwise), jump(builder.not(operands[0]), second))]
                    .into()
            }
        }
    }

    /// Builds a branch between `unit`, which the `chosen` jumps lead to, and the `others`.
    fn fork(&mut self, unit: Unit, chosen: Jumps<'c>, others: Jumps<'c>, scope: Scope) -> Jumps<'c> {
        let builder = self.builder;
        let location = builder.location();
        let condition = self.any_taken(&chosen);
        let edges_before: FxHashMap<_, _> = others.iter().map(|(&target, jump)| (target, jump.edges)).collect();

        // The arms are built apart, because the results of the branch depend on both.
        let blocks = [(); 2].map(|()| builder.block(self.function));
        let inner = Scope { depth: scope.depth + 1, ..scope };
        let then = builder.at(Cursor::End(blocks[0]), || {
            let jumps = self.enter(unit, chosen, inner);
            if inner.depth < DEEPEST { self.follow(jumps, inner) } else { jumps }
        });
        let otherwise = builder
            .at(Cursor::End(blocks[1]), || if inner.depth < DEEPEST { self.follow(others, inner) } else { others });

        // A jump that neither arm has added to is as good as before, and need not pass through.
        let mut arms = [then, otherwise];
        let is_sure = arms.each_ref().map(|jumps| jumps.len() == 1);
        let [then, otherwise] = &mut arms;
        let is_untouched = |target: &Target, jump: &mut Jump| {
            !then.contains_key(target) && edges_before.get(target) == Some(&jump.edges)
        };
        let mut merged: Jumps = otherwise.extract_if(.., is_untouched).collect();

        let targets: BTreeSet<_> = arms.iter().flat_map(Jumps::keys).collect();
        let any_jump = |target| arms[0].get(target).unwrap_or_else(|| &arms[1][target]);
        let escaping = blocks.map(|block| self.escaping(block));
        builder.locate(location);
        let results = builder.if_else(condition, |holds| {
            let arm = usize::from(!holds);
            blocks[arm].ops().into_iter().for_each(|op| builder.adopt(op));
            let mut yields = Values::new();
            for &target in &targets {
                yields.extend(self.flatten(arms[arm].get(target), is_sure[arm], &any_jump(target).arguments));
            }
            for (owner, values) in escaping.iter().enumerate() {
                yields.extend(values.iter().map(|&own| if owner == arm { own } else { poison(builder, own.ty()) }));
            }
            yields
        });

        let mut results = results.into_iter();
        for &target in &targets {
            let edges = arms.iter().filter_map(|jumps| jumps.get(target)).map(|jump| jump.edges).sum();
            merged.insert(*target, unflatten(&mut results, any_jump(target).arguments.len(), edges));
        }
        self.redirect(escaping.concat(), results);
        merged
    }

    /// Builds the loop of a cycle. It carries a jump to each header.
    fn repeat(&mut self, cycle: usize, entries: &Jumps<'c>, scope: Scope) -> Jumps<'c> {
        let (builder, layout) = (self.builder, self.layout);
        let headers = &layout.cycles[cycle].headers;
        let parameters = |header: usize| layout.places[header].block.arguments();
        let flatten_all = |nester: &Self, jumps: &Jumps<'c>, target: fn(usize) -> Target| -> Values<'c> {
            let flatten = |&to| nester.flatten(jumps.get(&target(to)), jumps.len() == 1, &parameters(to));
            headers.iter().flat_map(flatten).collect()
        };

        let (mut leaving, mut escaping) = (Jumps::new(), Vec::new());
        let results = builder.do_while(&flatten_all(self, entries, Target::Ahead), |carried| {
            let body = carried[0].block();
            let mut carried = carried.iter().copied();
            let start = |&to| (Target::Ahead(to), unflatten(&mut carried, parameters(to).len(), 1));
            leaving = self.follow(headers.iter().map(start).collect(), Scope { cycle: Some(cycle), ..scope });
            let again: Jumps = headers.iter().filter_map(|&to| leaving.remove_entry(&Target::Again(to))).collect();

            escaping = self.escaping(body);
            let flatten = |jump| self.flatten(Some(jump), leaving.len() == 1, &[]);
            let exits = leaving.values().flat_map(flatten).chain(escaping.iter().copied()).collect();
            Iteration { repeat: self.any_taken(&again), next: flatten_all(self, &again, Target::Again), exits }
        });

        let mut results = results.into_iter();
        for jump in leaving.values_mut() {
            *jump = unflatten(&mut results, jump.arguments.len(), jump.edges);
        }
        self.redirect(escaping, results);
        leaving
    }

    /// A jump as a list of values. One that is absent is not taken, and has arguments of the types of `model`.
    fn flatten(&self, jump: Option<&Jump<'c>>, is_sure: bool, model: &[Value<'c>]) -> Values<'c> {
        match jump {
            Some(jump) => {
                let taken = if is_sure { self.flag(true) } else { jump.taken };
                [taken].into_iter().chain(jump.arguments.iter().copied()).collect()
            }
            None => {
                let arguments = model.iter().map(|value| poison(self.builder, value.ty()));
                [self.flag(false)].into_iter().chain(arguments).collect()
            }
        }
    }

    fn flag(&self, holds: bool) -> Value<'c> {
        self.builder.constant(Scalar::Bool, holds.into())
    }

    fn any_taken(&self, jumps: &Jumps<'c>) -> Value<'c> {
        let flags = jumps.values().map(|jump| jump.taken);
        flags.reduce(|a, b| self.builder.or(a, b)).unwrap_or_else(|| self.flag(false))
    }

    /// The values of a region's block that blocks placed after the region use.
    fn escaping(&self, block: Block<'c>) -> Vec<Value<'c>> {
        let values = block.arguments().into_iter().chain(block.ops().into_iter().flat_map(Op::results));
        values.filter(|value| value.uses().any(|(user, _)| self.waiting.contains(&user))).collect()
    }

    /// Makes the blocks still to be placed use a region's results for the values that escaped it.
    fn redirect(&self, escaping: Vec<Value<'c>>, results: impl Iterator<Item = Value<'c>>) {
        for (value, result) in escaping.into_iter().zip(results) {
            let uses: Vec<_> = value.uses().filter(|(user, _)| self.waiting.contains(user)).collect();
            uses.into_iter().for_each(|(user, index)| user.set_operand(index, result));
        }
    }
}

/// Takes the values that [`Nester::flatten`] gives for one jump.
fn unflatten<'c>(values: &mut impl Iterator<Item = Value<'c>>, arguments: usize, edges: usize) -> Jump<'c> {
    let taken = values.next().expect("each jump has a flag");
    Jump { taken, arguments: values.take(arguments).collect(), edges }
}
