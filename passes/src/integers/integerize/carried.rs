//! Whole numbers that pass through branches and loops.

use mlirexpr_dialects::ir::{If, Loop, Op, Scalar, Value};
use mlirexpr_dialects::ops::Prim;

use super::{CONVERSION, Form, Integerizer, Numerator, fits};
use crate::analysis::range::Range;
use crate::support::arithmetic::Rounding;

impl<'c> Integerizer<'_, 'c> {
    pub(super) fn branch(&mut self, op: Op<'c>) {
        let arms = If::of(op).arms;
        arms.into_iter().for_each(|arm| self.block(arm));
        let yields = arms.map(|arm| arm.terminator());
        for (index, result) in op.results().into_iter().enumerate() {
            if self.can_be_integer(result) && self.pays(&yields.map(|end| end.operand(index))) {
                yields.into_iter().for_each(|end| self.pass_integer(end, index));
                self.retype(result, op.next());
            }
        }
        yields.into_iter().for_each(|end| self.convert_operands(end));
    }

    pub(super) fn repeat(&mut self, op: Op<'c>) {
        let view = Loop::of(op);
        let (arguments, end) = (view.body.arguments(), view.body.terminator());
        // The op's results and the arguments of its second block both mirror what the body passes on.
        let (results, mirrors) = (op.results(), op.blocks()[1].arguments());
        let counters: Vec<_> = (0..arguments.len()).filter(|&index| self.can_be_integer(arguments[index])).collect();
        for &index in &counters {
            self.pass_integer(op, index);
            self.retype(arguments[index], view.body.first());
        }
        self.convert_operands(op);
        self.block(view.body);
        let exits: Vec<_> = (arguments.len()..results.len())
            .filter(|&index| self.can_be_integer(results[index]) && self.pays(&[end.operand(index + 1)]))
            .collect();
        for index in counters.into_iter().chain(exits) {
            self.pass_integer(end, index + 1);
            self.retype(results[index], op.next());
            self.make.builder.retype(mirrors[index], Scalar::I32.into());
        }
        self.convert_operands(end);
    }

    fn can_be_integer(&self, float: Value<'c>) -> bool {
        let range = self.make.range(float);
        float.scalar() == Scalar::F32 && range.is_whole() && fits(range, 0) && self.zeros.can_lose_sign(float, range)
    }

    fn pays(&self, floats: &[Value<'c>]) -> bool {
        floats
            .iter()
            .map(|&float| Some(self.form(float)?.saving))
            .sum::<Option<i32>>()
            .is_some_and(|saving| saving >= 0)
    }

    /// Gives `op` the integer for a float operand, which is whole wherever it counts.
    fn pass_integer(&mut self, op: Op<'c>, index: usize) {
        let float = op.operand(index);
        self.make.builder.before(op);
        let integer = self.whole(float, Rounding::Down).map(|(integer, _)| integer);
        op.set_operand(index, integer.unwrap_or_else(|| self.make.prim(Prim::ToInt, &[float])));
    }

    /// Turns a float into an integer, and gives its users a conversion that stands before `next`.
    fn retype(&mut self, value: Value<'c>, next: Option<Op<'c>>) {
        let uses: Vec<_> = value.uses().collect();
        let range = self.make.range(value);
        self.make.builder.retype(value, Scalar::I32.into());
        self.make.set_range(value, Range { negative_zero: false, ..range });
        self.make.builder.before(next.expect("a block ends in a terminator"));
        let form = Form { numerator: Numerator::Value(value), scale: 0, range, saving: CONVERSION };
        let float = self.to_float(form);
        self.forms.insert(float, form);
        uses.into_iter().for_each(|(user, index)| user.set_operand(index, float));
    }
}
