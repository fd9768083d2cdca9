//! Puts the table of each `plane.permute` into the form that its instructions read, once for all its reads.

use mlirexpr_dialects::ir::{Op, Value, Values};
use rustc_hash::FxHashMap;

use super::instruction_set::InstructionSet;
use super::ops::Llvm;

/// The registers that stand for the pieces of each table of a function.
#[derive(Default)]
pub struct Tables<'c>(FxHashMap<Values<'c>, Vec<Value<'c>>>);

impl<'c> Tables<'c> {
    /// Gives `permute` the registers of its table in place of the pieces.
    pub fn arrange(&mut self, llvm: &Llvm<'_, 'c>, set: &dyn InstructionSet, permute: Op<'c>) {
        let (indices, pieces) = (permute.operand(0), Values::from(&permute.operands()[1..]));
        let arrange_before = |place: Op<'c>| {
            llvm.0.before(place);
            set.arrange_table(llvm, &pieces)
        };
        let registers = match self.0.get(&pieces) {
            Some(registers) => registers.clone(),
            // A table is mostly loaded ahead of the loops, and what follows from it alone belongs there too.
            None if let Some(place) = op_after_all(&pieces) => {
                let registers = arrange_before(place);
                self.0.insert(pieces, registers.clone());
                registers
            }
            None => arrange_before(permute),
        };
        permute.set_operands(&[&[indices], &registers[..]].concat());
    }
}

/// The op that follows the last of `values`, if the ops of one block define them in this order.
fn op_after_all<'c>(values: &[Value<'c>]) -> Option<Op<'c>> {
    let mut last = values[0].definition()?;
    for value in &values[1..] {
        let definition = value.definition()?;
        last = std::iter::successors(Some(last), |op| op.next()).find(|&op| op == definition)?;
    }
    last.next()
}
