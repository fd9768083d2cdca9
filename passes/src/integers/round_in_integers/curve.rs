//! Float functions of one integer, and the lines in 16-bit lanes that equal them.

use mlirexpr_dialects::ir::{Op, Scalar, Value};
use mlirexpr_dialects::ops::Prim;

use crate::analysis::formula::Formula;
use crate::support::arithmetic::Arithmetic;
use crate::support::line::LimitedLine;

/// The most ops in a curve.
const MOST_OPS: usize = 12;

/// An integer that is computed from just one other, by way of floats.
#[derive(Default)]
pub struct Curve<'c> {
    source: Option<Value<'c>>,
    /// Each comes after its operands.
    ops: Vec<Op<'c>>,
}

impl<'c> Curve<'c> {
    pub fn of(result: Value<'c>) -> Option<Self> {
        let mut curve = Self::default();
        curve.add(result, 0).map(|()| curve)
    }

    fn add(&mut self, value: Value<'c>, depth: usize) -> Option<()> {
        if value.as_constant().is_some() || self.ops.iter().any(|op| op.result() == value) {
            return Some(());
        } else if depth > 0 && value.scalar() == Scalar::I32 {
            return (*self.source.get_or_insert(value) == value).then_some(());
        }
        let (_, operands) =
            value.as_prim().filter(|(prim, _)| depth < MOST_OPS && !matches!(prim, Prim::Math { .. }))?;
        operands.into_iter().try_for_each(|operand| self.add(operand, depth + 1))?;
        self.ops.push(value.definition()?);
        (self.ops.len() <= MOST_OPS).then_some(())
    }

    /// Builds a limited line that equals the curve at every value of its source, if there is one.
    ///
    /// Each value that is tried comes out of `budget`.
    pub fn straighten(&self, make: &Arithmetic<'c>, budget: &mut usize) -> Option<Value<'c>> {
        let source = self.source?;
        let (range, mut formula) = (make.range(source), Formula::new(source, &self.ops));
        let at = |source| Scalar::I32.signed(formula.at(Scalar::I32.wrap(source)));
        Some(LimitedLine::fit(range.min as i64..=range.max as i64, at, budget)?.build(make, source))
    }
}
