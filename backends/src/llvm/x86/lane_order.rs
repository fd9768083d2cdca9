//! Puts a permutation off for as long as the ops after it work lane by lane.
//!
//! x86 widens and packs within each 128 bits. So a permutation that restores the order of widened lanes often cancels
//! with the one that a later pack needs. LLVM cancels them when they meet, but cannot move one through an intrinsic.

use std::rc::Rc;

use mlirexpr_dialects::ir::{Builder, Op, Value};
use mlirexpr_dialects::ops::Kind;
use rustc_hash::FxHashMap;

type Order = Rc<[u32]>;

/// The permutations of one block that may still move, each with the vector that it takes.
#[derive(Default)]
pub struct Permutations<'c>(FxHashMap<Value<'c>, (Value<'c>, Order)>);

impl<'c> Permutations<'c> {
    /// Makes the users of `old` take the lanes of `value` in this order, as late as they can.
    pub fn replace(&mut self, builder: &Builder<'c>, old: Value<'c>, value: Value<'c>, order: Order) {
        let mut pending: Vec<_> = self.insert(builder, old, value, order);
        while let Some(user) = pending.pop() {
            pending.extend(self.move_past(builder, user).into_iter().flatten());
        }
    }

    /// Gives the users that the new permutation might move past.
    fn insert(&mut self, builder: &Builder<'c>, old: Value<'c>, value: Value<'c>, order: Order) -> Vec<Op<'c>> {
        let uses: Vec<_> = old.uses().collect();
        let permuted = builder.shuffle(value, value, order.iter().copied());
        uses.iter().for_each(|&(user, index)| user.set_operand(index, permuted));
        self.0.insert(permuted, (value, order));
        uses.into_iter().map(|(user, _)| user).filter(|user| user.block() == permuted.block()).collect()
    }

    /// Permutes the result of `op` in place of its operands, if they are all permuted alike or constant.
    fn move_past(&mut self, builder: &Builder<'c>, op: Op<'c>) -> Option<Vec<Op<'c>>> {
        let (Kind::Prim(_), operands) = (op.kind(), op.operands()) else { return None };
        let order = Rc::clone(&operands.iter().find_map(|operand| self.0.get(operand))?.1);
        let source = |operand: &Value<'c>| match self.0.get(operand) {
            Some((source, its_order)) => (*its_order == order).then_some(*source),
            None => operand.as_constant().map(|_| *operand),
        };
        op.set_operands(&operands.iter().map(source).collect::<Option<Vec<_>>>()?);
        for operand in operands {
            // Left in place, it would count as one more user of its source.
            if self.0.contains_key(&operand) && !operand.is_used() {
                self.0.remove(&operand);
                operand.definition()?.erase();
            }
        }
        builder.before(op.next()?);
        Some(self.insert(builder, op.result(), op.result(), order))
    }
}
