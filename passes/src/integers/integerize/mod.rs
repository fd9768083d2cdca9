//! Computes in integers where float32 would be exact.
//!
//! Requires: structured `kernel` IR.
//! Ensures: comparisons, coordinates, sorts, counters, totals and stores of exact values use `i32`, in fixed point if they
//! are multiples of a power of two. A float user converts the integer if that saves work, and no -0 that shows is lost.
//! Leaves: a stored fraction as `quantize(sitofp(n) * 2^-k)`, for `round-in-integers`.

mod carried;
mod exact;
mod results;

use mlirexpr_dialects::ir::{Block, Cursor, Module, Op, Scalar, Value};
use mlirexpr_dialects::ops::{Flow, Kernel, Kind, Prim};
use mlirexpr_dialects::{Diagnostic, Settings};
use rustc_hash::FxHashMap;

use crate::analysis::range::Range;
use crate::analysis::signed_zeros::Zeros;
use crate::support::arithmetic::Arithmetic;
use crate::support::rewrite;

/// What it saves not to convert an integer to a float. One op in narrow lanes saves 1.
const CONVERSION: i32 = 4;
const MOST_FRACTION_BITS: u32 = 24;

pub fn integerize(module: &mut Module<'_>, _: &Settings) -> Result<(), Diagnostic> {
    let make = Arithmetic::new(module);
    for function in module.functions() {
        let (forms, conversions) = Default::default();
        let mut pass = Integerizer { make: &make, zeros: Zeros::of(function), forms, conversions };
        function.blocks().into_iter().for_each(|block| pass.block(block));
    }
    module.functions().into_iter().for_each(|function| rewrite::tidy(module, function));
    Ok(())
}

/// A float as `numerator / 2^scale`. This says nothing about the sign of a zero.
#[derive(Clone, Copy)]
struct Form<'c> {
    numerator: Numerator<'c>,
    scale: u32,
    /// The range of the float.
    range: Range,
    /// How much less it costs to compute the numerator than the float.
    saving: i32,
}

#[derive(Clone, Copy)]
enum Numerator<'c> {
    Constant(i64),
    Value(Value<'c>),
}

/// Whether numbers fit in `i32` at a scale, with a bit to spare for rounding.
fn fits(range: Range, scale: u32) -> bool {
    scale <= MOST_FRACTION_BITS && range.is_finite() && range.magnitude() <= f64::from(1 << (30 - scale))
}

struct Integerizer<'a, 'c> {
    make: &'a Arithmetic<'c>,
    zeros: Zeros<'c>,
    forms: FxHashMap<Value<'c>, Form<'c>>,
    /// The floats that are best had from their form, and each one's conversion once it is built.
    conversions: FxHashMap<Value<'c>, Option<Value<'c>>>,
}

impl<'c> Integerizer<'_, 'c> {
    fn block(&mut self, block: Block<'c>) {
        for op in block.ops() {
            match op.kind() {
                Kind::Constant(_) => {}
                Kind::Prim(prim) => self.prim(prim, op),
                Kind::Flow(Flow::If) => self.branch(op),
                Kind::Flow(Flow::While) => self.repeat(op),
                // Their parents decide what they pass on.
                Kind::Flow(Flow::Yield | Flow::Condition) => {}
                Kind::Kernel(sort @ (Kernel::Sort | Kernel::ArgSort)) if self.sort(&sort, op).is_some() => {}
                Kind::Kernel(Kernel::Reduce { .. }) => self.reduce(op),
                _ => self.convert_operands(op),
            }
        }
    }

    /// No total shows the sign of a zero, and integers may be added in any order.
    fn reduce(&mut self, op: Op<'c>) {
        match self.form(op.operand(0)) {
            Some(form @ Form { scale: 0, saving: 0.., .. }) if form.range.magnitude() <= f64::from(1 << 24) => {
                self.make.builder.before(op);
                op.set_operand(0, self.at_scale(form, 0));
            }
            _ => self.convert_operands(op),
        }
    }

    fn prim(&mut self, prim: Prim, op: Op<'c>) {
        let result = op.result();
        self.make.builder.before(op);
        if result.scalar() == Scalar::F32 {
            if let Some(form) = self.exact(prim, op) {
                self.record(result, form);
            }
        } else if let Some(integer) = self.integer_result(prim, op) {
            return self.make.replace(result, integer);
        }
        if !self.conversions.contains_key(&result) {
            self.convert_operands(op);
        }
    }

    fn record(&mut self, float: Value<'c>, form: Form<'c>) {
        self.forms.insert(float, form);
        let cost = if form.scale == 0 { CONVERSION + 1 } else { 2 * CONVERSION };
        if form.saving > cost && self.zeros.can_lose_sign(float, form.range) {
            self.conversions.insert(float, None);
        }
    }

    fn sort(&mut self, sort: &Kernel, op: Op<'c>) -> Option<()> {
        let forms: Vec<_> = op.operands().into_iter().map(|operand| self.form(operand)).collect::<Option<_>>()?;
        let scale = forms.iter().map(|form| form.scale).max()?;
        let range = forms.iter().map(|form| form.range).reduce(Range::join)?;
        if !fits(range, scale) || !op.results().iter().all(|&result| self.zeros.can_lose_sign(result, range)) {
            return None;
        }
        self.make.builder.before(op);
        let operands: Vec<_> = forms.iter().map(|&form| self.at_scale(form, scale)).collect();
        let sorted = self.make.builder.create(sort.clone(), &operands, &vec![Scalar::I32.into(); operands.len()]);
        let numerators = operands.iter().map(|&operand| self.make.range(operand)).reduce(Range::join)?;
        for (old, new) in op.results().into_iter().zip(sorted.results()) {
            if *sort == Kernel::ArgSort {
                self.make.replace(old, new);
            } else {
                self.make.set_range(new, numerators);
                self.record(old, Form { numerator: Numerator::Value(new), scale, range, saving: 4 * CONVERSION });
            }
        }
        Some(())
    }

    fn form(&self, float: Value<'c>) -> Option<Form<'c>> {
        self.forms.get(&float).copied().or_else(|| {
            let number = float.as_float().filter(|_| float.scalar() == Scalar::F32)?;
            let range = Range::exactly(number);
            let scale = range.step.min(0).unsigned_abs();
            let numerator = || Numerator::Constant((number * f64::from(1 << scale)) as i64);
            fits(range, scale).then(|| Form { numerator: numerator(), scale, range, saving: 0 })
        })
    }

    /// The numerator at a scale that is at least the form's.
    fn at_scale(&self, form: Form<'c>, scale: u32) -> Value<'c> {
        match form.numerator {
            Numerator::Constant(constant) => self.make.int(constant << (scale - form.scale)),
            Numerator::Value(value) => self.make.times(value, 1 << (scale - form.scale)),
        }
    }

    fn to_float(&self, form: Form<'c>) -> Value<'c> {
        let whole = self.make.cast(Prim::SIToFP, self.at_scale(form, form.scale), Scalar::F32);
        let unit = || self.make.float(0.5f64.powi(form.scale as i32));
        if form.scale == 0 { whole } else { self.make.prim(Prim::MulF, &[whole, unit()]) }
    }

    /// What a user that stays in floats should take for `float`.
    fn cheapest(&mut self, float: Value<'c>) -> Value<'c> {
        match self.conversions.get(&float) {
            None => float,
            Some(&Some(conversion)) => conversion,
            Some(None) => {
                let builder = &self.make.builder;
                let definition = float.definition().expect("only results are converted late");
                let form = self.forms[&float];
                let conversion = builder.at(Cursor::Before(definition), || self.to_float(form));
                self.conversions.insert(float, Some(conversion));
                self.forms.insert(conversion, form);
                conversion
            }
        }
    }

    fn convert_operands(&mut self, op: Op<'c>) {
        for (index, operand) in op.operands().into_iter().enumerate() {
            let cheapest = self.cheapest(operand);
            if cheapest != operand {
                op.set_operand(index, cheapest);
            }
        }
    }
}
