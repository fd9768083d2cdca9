//! Folds constants, and applies rules that keep the result.
//!
//! Requires: structured `kernel` IR.
//! Ensures: what ranges decide is a constant, no check is left that cannot fail, a load at a fixed offset from the
//! pixel is a tap, poison is 0, and a constant operand of a commutative op is on the right. Ops stay where they are.
//! Leaves: branches on constants, to `simplify-control`.

mod accesses;
mod language;
mod rules;
mod window;

use mlirexpr_dialects::ir::{Block, Builder, If, Module, Op, Value};
use mlirexpr_dialects::ops::{Flow, Image, Kernel, Kind, Schedule};
use mlirexpr_dialects::{Diagnostic, Settings};

use crate::analysis::range::Ranges;
use crate::support::rewrite;

/// How many of the branches around a check are asked whether it can fail.
const GUARDS: usize = 4;

pub fn simplify(module: &mut Module<'_>, _: &Settings) -> Result<(), Diagnostic> {
    let builder = module.builder();
    let functions = module.functions();
    for &function in &functions {
        for op in function.nested().into_iter().filter(|op| op.kind() == Flow::Poison.into()) {
            builder.before(op);
            op.replace(&[builder.constant(op.result().ty(), 0)]);
        }
        // The graphs can only tell that two reads are equal once they are one op.
        rewrite::tidy(module, function);
    }
    let (mut ranges, images) = (Ranges::all(module), module.images());
    for &function in &functions {
        let schedule = function.schedule();
        let mut pass = Simplifier { builder: &builder, ranges: &mut ranges, images: &images, schedule, guards: vec![] };
        function.blocks().into_iter().for_each(|block| pass.block(block));
    }
    functions.into_iter().for_each(|function| rewrite::tidy(module, function));
    Ok(())
}

struct Simplifier<'a, 'c> {
    builder: &'a Builder<'c>,
    ranges: &'a mut Ranges<'c>,
    images: &'a [Image],
    schedule: Schedule,
    /// The condition of each branch around the block at hand, and whether it holds there.
    guards: Vec<(Value<'c>, bool)>,
}

impl<'c> Simplifier<'_, 'c> {
    fn block(&mut self, block: Block<'c>) {
        let (mut prims, mut others) = (Vec::new(), Vec::new());
        for op in block.ops() {
            match op.kind() {
                Kind::Prim(_) => prims.push(op),
                kind @ (Kind::Flow(_) | Kind::Kernel(Kernel::Load { .. } | Kernel::FailIf { .. })) => {
                    others.push((kind, op));
                }
                _ => {}
            }
        }
        for ops in prims.chunks(window::SIZE) {
            window::simplify(self.builder, self.ranges, ops);
        }
        for (kind, op) in others {
            match kind {
                Kind::Flow(Flow::If) => self.branch(If::of(op)),
                Kind::Flow(Flow::While) => self.block(op.body()),
                Kind::Kernel(Kernel::Load { .. }) => self.load(op),
                Kind::Kernel(_) => self.check(op),
                _ => {}
            }
        }
    }

    fn branch(&mut self, view: If<'c>) {
        for (arm, holds) in view.arms.into_iter().zip([true, false]) {
            self.guards.push((view.condition, holds));
            self.block(arm);
            self.guards.pop();
        }
    }

    fn load(&mut self, op: Op<'c>) {
        if let Some(tap) = accesses::as_tap(self.ranges, self.images, self.schedule, op) {
            self.builder.before(op);
            op.result().replace_with(self.ranges.learn(self.builder.value(tap, &[], op.result().ty())));
        }
    }

    /// A check only acts where its branch is taken, so unlike arithmetic it may rely on that.
    fn check(&self, op: Op<'c>) {
        let Some((&(innermost, holds), outer)) = self.guards.split_last() else { return };
        let mut assumption = self.ranges.assuming(innermost, holds);
        outer.iter().rev().take(GUARDS - 1).for_each(|&(guard, holds)| assumption.decide(guard, holds));
        if assumption.get(op.operand(0)).single() == Some(0.0) {
            self.builder.before(op);
            op.set_operand(0, self.builder.constant(op.operand(0).ty(), 0));
        }
    }
}
