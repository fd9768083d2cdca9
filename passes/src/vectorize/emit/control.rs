//! Blocks, branches and loops. Those with a uniform condition stay as they are, and the others run under masks.

use mlirexpr_dialects::ir::{Block, If, Iteration, Loop, Op, Scalar, Value, Values};
use mlirexpr_dialects::ops::plan::IfPlan;
use mlirexpr_dialects::ops::{Flow, IntPredicate, Kind};

use super::emitter::Emitter;
use super::shorthands::PlaneOps;

impl<'c> Emitter<'_, '_, 'c> {
    /// Translates all of a block but its terminator.
    pub fn block(&mut self, block: Block<'c>) {
        for op in block.ops() {
            self.builder.locate(op.location());
            match op.kind() {
                Kind::Flow(Flow::Return | Flow::Yield | Flow::Condition) => {}
                Kind::Flow(Flow::If) => self.branch(op),
                Kind::Flow(Flow::While) => self.repeat(op),
                Kind::Kernel(kernel) if op.results().is_empty() => self.effect(op, kernel),
                kind => {
                    let result = op.result();
                    let value = self.builder.at(self.place(self.variances.get(result)), || self.compute(kind, op));
                    self.define(&[result], &[value]);
                }
            }
        }
    }

    fn branch(&mut self, op: Op<'c>) {
        let (builder, view, results) = (self.builder, If::of(op), op.results());
        let condition = self.get(view.condition);
        let IfPlan::Masks { skips } = self.plan.ifs[&op] else {
            let values = builder.if_else(condition, |holds| self.arm(view.arms[usize::from(!holds)], &results));
            return self.define(&results, &values);
        };

        let taken = self.masked_arm(view.arms[0], condition, skips[0], &results);
        let other = self.masked_arm(view.arms[1], builder.not(condition), skips[1], &results);
        let [first, second] = view.yields();
        let merge = |index: usize| match (first[index], second[index]) {
            (first, second) if first == second => builder.broadcast(self.get(first), self.ty(results[index]).lanes),
            (_, second) if second.is_poison() => taken[index],
            (first, _) if first.is_poison() => other[index],
            _ => builder.select(condition, taken[index], other[index]),
        };
        let merged: Values<'c> = (0..results.len()).map(merge).collect();
        self.define(&results, &merged);
    }

    fn arm(&mut self, arm: Block<'c>, results: &[Value<'c>]) -> Values<'c> {
        self.block(arm);
        self.passed(&arm.terminator().operands(), results)
    }

    /// Runs an arm for the lanes in which `condition` holds. If it `skips`, it does not run for none.
    fn masked_arm(&mut self, arm: Block<'c>, condition: Value<'c>, skips: bool, results: &[Value<'c>]) -> Values<'c> {
        let builder = self.builder;
        let mask = self.restrict(condition);
        if !skips {
            return self.under(mask, |this| this.arm(arm, results));
        }
        builder.if_else(builder.any(mask), |holds| match holds {
            true => self.under(mask, |this| this.arm(arm, results)),
            false => self.zeros(results),
        })
    }

    fn repeat(&mut self, op: Op<'c>) {
        let (builder, view) = (self.builder, Loop::of(op));
        let (arguments, turn) = (view.body.arguments(), view.iteration());
        let mut initial = self.passed(&view.initial, &arguments);
        let run_body = |this: &mut Self, carried: &[Value<'c>]| {
            this.define(&arguments, carried);
            this.block(view.body);
            let (next, exits) = (this.passed(&turn.next, &arguments), this.passed(&turn.exits, &view.results));
            Iteration { repeat: this.get(turn.repeat), next, exits }
        };
        if !self.is_vector(turn.repeat) {
            let exits = builder.do_while(&initial, |carried| run_body(self, carried));
            return self.define(&view.results, &exits);
        }

        // A lane that has left goes on computing rubbish, but its exits keep the values of its last turn.
        initial.extend(self.zeros(&view.results));
        let lane = self.carried_lane(turn.repeat);
        initial.push(builder.resize(self.running(), lane, true));
        let exits = builder.do_while(&initial, |carried| {
            let (kept, running) = (&carried[arguments.len()..], self.to_mask(carried[carried.len() - 1]));
            let Iteration { repeat, mut next, exits } = self.under(running, |this| run_body(this, carried));
            let exits: Values<'c> =
                exits.iter().zip(kept).map(|(&new, &old)| builder.select(running, new, old)).collect();
            let staying = builder.and(running, repeat);
            next.extend(exits.iter().copied().chain([builder.resize(staying, lane, true)]));
            Iteration { repeat: builder.any(staying), next, exits }
        });
        self.define(&view.results, &exits);
    }

    fn under<T>(&mut self, mask: Value<'c>, build: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.mask.replace(mask);
        let built = build(self);
        self.mask = outer;
        built
    }

    /// What carries a loop's mask from turn to turn. Without mask registers, it is as wide as what the loop compares.
    fn carried_lane(&self, mut repeat: Value<'c>) -> Scalar {
        if self.function.target.has_mask_registers {
            return Scalar::Bool;
        }
        while repeat.scalar() == Scalar::Bool
            && let Some((_, operands)) = repeat.as_prim()
            && let Some(&operand) = operands.iter().find(|&&operand| self.is_vector(operand))
        {
            repeat = operand;
        }
        let is_known = repeat.scalar() != Scalar::Bool && self.function.target.mixes_lane_widths;
        if is_known { Scalar::integer(repeat.scalar().bits()) } else { Scalar::I32 }
    }

    fn to_mask(&self, carried: Value<'c>) -> Value<'c> {
        match carried.scalar() {
            Scalar::Bool => carried,
            _ => self.builder.with_int(IntPredicate::Less.into(), carried, 0),
        }
    }

    /// What stands for each of `values`, with as many lanes as its receiver has.
    fn passed(&mut self, values: &[Value<'c>], receivers: &[Value<'c>]) -> Values<'c> {
        values.iter().zip(receivers).map(|(&value, &receiver)| self.widened(value, self.ty(receiver).lanes)).collect()
    }

    fn zeros(&self, receivers: &[Value<'c>]) -> Values<'c> {
        receivers.iter().map(|&receiver| self.builder.constant(self.ty(receiver), 0)).collect()
    }
}
