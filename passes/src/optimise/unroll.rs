//! Unrolls small loops of a fixed length, with the loops inside them.
//!
//! Requires: structured control flow.
//! Ensures: every turn is copied whole, so the checks against `loop_limit` count exactly as before.
//! Leaves: loops whose length is not known, and those that would grow past the budget.
//! Order: before `promote-arrays` and `simplify`, which turn the constant indices into values and taps.

use mlirexpr_dialects::ir::{Block, Builder, If, Iteration, Loop, Module, Op, Value, Values};
use mlirexpr_dialects::ops::{Flow, Kind, Prim};
use mlirexpr_dialects::{Diagnostic, Settings};
use rustc_hash::FxHashMap;

use super::simplify_control::{is_structured, simplify_function};
use crate::analysis::code_size::weight;
use crate::support::copies::Copies;
use crate::support::regions::replace_loop;
use crate::support::rewrite::evaluate;

/// The weight that one nest of loops may have once it is unrolled. A 7 × 7 window with an `exp` for each sample fits.
const NEST_WEIGHT: usize = 3000;
/// The same for all nests of a function.
const FUNCTION_WEIGHT: usize = 4 * NEST_WEIGHT;
/// The ops that may be visited to try one nest, folded ones included, and to try all nests of a function.
const NEST_STEPS: usize = 20_000;
const FUNCTION_STEPS: usize = 10 * NEST_STEPS;

pub fn unroll(module: &mut Module<'_>, _: &Settings) -> Result<(), Diagnostic> {
    for function in module.functions().into_iter().filter(|&function| is_structured(function)) {
        let mut budget = Budget { weight: FUNCTION_WEIGHT, steps: FUNCTION_STEPS };
        if unroll_in(&module.builder(), function.body(), &mut budget) {
            simplify_function(module, function);
        }
    }
    Ok(())
}

#[derive(Clone, Copy)]
struct Budget {
    weight: usize,
    steps: usize,
}

/// Tries the outermost loops first, because their counters may fix the length of those inside.
fn unroll_in<'c>(builder: &Builder<'c>, block: Block<'c>, budget: &mut Budget) -> bool {
    let mut changed = false;
    for op in block.ops() {
        if op.kind() == Flow::While.into() && fits(op, budget) {
            builder.before(op);
            replace_loop(op, &copy_turns(builder, op, &mut Copies::default()));
            changed = true;
        } else {
            op.blocks().into_iter().for_each(|inner| changed |= unroll_in(builder, inner, budget));
        }
    }
    changed
}

/// Whether a loop ends within the budget, and pays for it if so.
fn fits(op: Op<'_>, budget: &mut Budget) -> bool {
    let allowed = Budget { weight: budget.weight.min(NEST_WEIGHT), steps: budget.steps.min(NEST_STEPS) };
    let mut simulation = Simulation { known: FxHashMap::default(), left: allowed };
    let ends = simulation.run_loop(op).is_some();
    budget.steps -= allowed.steps - simulation.left.steps;
    if ends {
        budget.weight -= allowed.weight - simulation.left.weight;
    }
    ends
}

/// Runs a loop on its constants alone, and weighs what would be left. Its methods give `None` to give up.
struct Simulation<'c> {
    known: FxHashMap<Value<'c>, Option<u64>>,
    left: Budget,
}

impl<'c> Simulation<'c> {
    fn get(&self, value: Value<'c>) -> Option<u64> {
        self.known.get(&value).copied().unwrap_or_else(|| value.as_constant())
    }

    fn assign(&mut self, targets: &[Value<'c>], sources: &[Value<'c>]) {
        let bits: Vec<_> = sources.iter().map(|&source| self.get(source)).collect();
        self.known.extend(targets.iter().copied().zip(bits));
    }

    fn run_loop(&mut self, op: Op<'c>) -> Option<()> {
        let view = Loop::of(op);
        let (arguments, Iteration { repeat, next, exits }) = (view.body.arguments(), view.iteration());
        self.assign(&arguments, &view.initial);
        self.run(view.body)?;
        while self.get(repeat)? != 0 {
            self.assign(&arguments, &next);
            self.run(view.body)?;
        }
        self.assign(&view.results, &exits);
        Some(())
    }

    fn run(&mut self, block: Block<'c>) -> Option<()> {
        for op in block.ops() {
            self.left.steps = self.left.steps.checked_sub(1)?;
            match op.kind() {
                Kind::Constant(_) => {}
                Kind::Flow(Flow::While) => self.run_loop(op)?,
                Kind::Flow(Flow::If) if let Some(holds) = self.get(op.operand(0)) => {
                    let arm = If::of(op).arms[usize::from(holds == 0)];
                    self.run(arm)?;
                    self.assign(&op.results(), &arm.terminator().operands());
                }
                Kind::Prim(Prim::Select) if let Some(holds) = self.get(op.operand(0)) => {
                    self.assign(&op.results(), &[op.operand(if holds != 0 { 1 } else { 2 })]);
                }
                Kind::Prim(prim) if let Some(bits) = evaluate(prim, op, |operand| self.get(operand)) => {
                    self.known.insert(op.result(), Some(bits));
                }
                _ => {
                    self.left.weight = self.left.weight.checked_sub(weight(op))?;
                    op.blocks().into_iter().try_for_each(|arm| self.run(arm))?;
                    self.known.extend(op.results().into_iter().map(|result| (result, None)));
                }
            }
        }
        Some(())
    }
}

/// Copies every turn of a loop that a [`Simulation`] has seen end, and gives its exits.
fn copy_turns<'c>(builder: &Builder<'c>, op: Op<'c>, copies: &mut Copies<'c>) -> Values<'c> {
    let view = Loop::of(op);
    let Iteration { repeat, next, exits } = view.iteration();
    let mut sources = &view.initial;
    loop {
        let values: Values = sources.iter().map(|&source| copies.get(source)).collect();
        view.body.arguments().into_iter().zip(values).for_each(|(argument, value)| copies.set(argument, value));
        copy_folded(builder, view.body, copies);
        if copies.get(repeat).as_constant().expect("the simulation knew the condition") == 0 {
            return exits.into_iter().map(|exit| copies.get(exit)).collect();
        }
        sources = &next;
    }
}

/// Copies a block's contents, folding all that a [`Simulation`] does, and gives the operands of its terminator.
fn copy_folded<'c>(builder: &Builder<'c>, block: Block<'c>, copies: &mut Copies<'c>) -> Values<'c> {
    for op in block.contents() {
        builder.locate(op.location());
        let known = |value| copies.get(value).as_constant();
        let (results, values): (Values, Values) = match op.kind() {
            Kind::Flow(Flow::While) => (Loop::of(op).results, copy_turns(builder, op, copies)),
            Kind::Flow(Flow::If) => {
                let condition = copies.get(op.operand(0));
                let mut copy_arm = |holds: bool| copy_folded(builder, If::of(op).arms[usize::from(!holds)], copies);
                match condition.as_constant() {
                    Some(holds) => (op.results(), copy_arm(holds != 0)),
                    None => (op.results(), builder.if_else(condition, copy_arm)),
                }
            }
            Kind::Prim(Prim::Select) if let Some(holds) = known(op.operand(0)) => {
                (op.results(), [copies.get(op.operand(if holds != 0 { 1 } else { 2 }))][..].into())
            }
            Kind::Prim(prim) if let Some(bits) = evaluate(prim, op, known) => {
                (op.results(), [builder.constant(op.result().ty(), bits)][..].into())
            }
            _ => (op.results(), copies.copy(builder, op).results()),
        };
        results.into_iter().zip(values).for_each(|(result, value)| copies.set(result, value));
    }
    block.terminator().operands().into_iter().map(|value| copies.get(value)).collect()
}
