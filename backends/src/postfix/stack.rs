//! Schedules one block with `dup` and `swap` alone, for std.Expr.
//!
//! A value that is needed again stays on the stack. Its last user takes it from wherever it lies, so nothing
//! is computed twice and nothing is left to drop.

use mlirexpr_dialects::ir::{Op, Value};
use mlirexpr_dialects::ops::Rpn;
use rustc_hash::FxHashMap;

use super::support::{self, pixel};

/// One value's place on the stack, by a name that stays the same when it moves.
type Slot = usize;

#[derive(Default)]
struct Stack {
    tokens: Vec<Rpn>,
    slots: Vec<Slot>,
    /// The index in `slots` of each.
    heights: Vec<usize>,
}

impl Stack {
    fn push(&mut self, token: Rpn) -> Slot {
        self.tokens.push(token);
        self.slots.push(self.heights.len());
        self.heights.push(self.slots.len() - 1);
        self.heights.len() - 1
    }

    fn depth(&self, height: usize) -> u32 {
        (self.slots.len() - 1 - height) as u32
    }

    fn dup(&mut self, slot: Slot) -> Slot {
        self.push(Rpn::Dup { depth: self.depth(self.heights[slot]) })
    }

    fn swap_top_with(&mut self, height: usize) {
        let top = self.slots.len() - 1;
        if height != top {
            self.tokens.push(Rpn::Swap { depth: self.depth(height) });
            self.slots.swap(height, top);
            (self.heights[self.slots[height]], self.heights[self.slots[top]]) = (height, top);
        }
    }

    /// Brings the operands to the top in order, and replaces them with the token's result.
    fn apply(&mut self, token: Rpn, operands: &[Slot]) -> Slot {
        let base = self.slots.len() - operands.len();
        for (height, &slot) in (base..).zip(operands) {
            if self.heights[slot] != height {
                self.swap_top_with(self.heights[slot]);
                self.swap_top_with(height);
            }
        }
        self.slots.truncate(base);
        self.push(token)
    }
}

enum Step<'c> {
    /// Puts the value's slot on the list of operands.
    Fetch(Value<'c>),
    /// Takes the op's operands from that list.
    Apply(Op<'c>),
}

pub fn schedule(function: Op<'_>) -> Vec<Rpn> {
    let mut stack = Stack::default();
    // Where each computed value lies, and how many uses it has left.
    let mut kept: FxHashMap<Value<'_>, (Slot, usize)> = FxHashMap::default();
    let mut operands: Vec<Slot> = Vec::new();
    let result = function.body().ops().into_iter().find(|op| op.results().is_empty() && pixel(*op).is_some());
    let mut steps: Vec<_> =
        result.map(Step::Apply).into_iter().chain(result.map(|op| Step::Fetch(op.operand(0)))).collect();
    while let Some(step) = steps.pop() {
        match step {
            Step::Fetch(value) if let Some((slot, uses)) = kept.get_mut(&value) => {
                *uses -= 1;
                operands.push(if *uses == 0 { *slot } else { stack.dup(*slot) });
            }
            Step::Fetch(value) => {
                let op = value.definition().expect("one block has no arguments");
                steps.push(Step::Apply(op));
                steps.extend(op.operands().into_iter().rev().map(Step::Fetch));
            }
            Step::Apply(op) => {
                let kind = pixel(op).expect("values come from `pixel` ops");
                let is_kept = !support::is_leaf(&kind) && !op.results().is_empty();
                let token = Rpn::from_pixel(kind, |symbol| symbol.name).expect("the other ops are expanded");
                let mut taken = operands.split_off(operands.len() - op.operands().len());
                if taken.len() == 2 && op.operand(0) == op.operand(1) {
                    taken.sort_by_key(|&slot| stack.heights[slot]);
                }
                let slot = stack.apply(token, &taken);
                if is_kept {
                    kept.insert(op.result(), (slot, op.result().uses().count()));
                    steps.push(Step::Fetch(op.result()));
                } else {
                    operands.push(slot);
                }
            }
        }
    }
    stack.tokens
}
