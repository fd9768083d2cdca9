//! Rewrites each op in terms of what the reader has, and reads as we do.

use std::cell::RefCell;
use std::f32::consts::{FRAC_PI_2, LN_2, LN_10, PI};

use mlirexpr_dialects::format::{Axis, Edge};
use mlirexpr_dialects::ir::{Builder, Op, Value};
use mlirexpr_dialects::operator::Operator::{self, *};
use mlirexpr_dialects::ops::Pixel;
use mlirexpr_dialects::{Diagnostic, Function};
use rustc_hash::FxHashSet;

use super::order;
use super::support::{self, Reader, definition, is_boolean, pixel};

pub fn expand<'c>(builder: &Builder<'c>, function: Op<'c>, reader: Reader) -> Result<(), Diagnostic> {
    let blocks = order::forwards(function);
    let ops: Vec<_> =
        blocks.into_iter().flat_map(|block| block.ops()).filter_map(|op| Some((op, pixel(op)?))).collect();
    let has_exit = ops.iter().any(|(_, kind)| *kind == Pixel::Exit);
    let writer = Writer { builder, reader, integer_choices: RefCell::default() };
    for (op, kind) in ops {
        support::check(&kind, reader).map_err(|error| error.at(op))?;
        builder.before(op);
        let operands = op.operands();
        match kind {
            Pixel::Number { value, .. } => op.replace(&[writer.literal(value)]),
            // It matters only where it clears the flag of `^exit^`.
            Pixel::AsFloat if !has_exit => op.replace(&operands),
            _ if reader == Reader::Mlirexpr => {}
            Pixel::Apply { operator } => op.replace(&[writer.expand(operator, &operands)]),
            Pixel::Sort => op.replace(&writer.sort(&operands)),
            Pixel::Fetch { source, plane, edge: Some(Edge::Mirror) } => {
                let place = [writer.mirror(operands[0], Axis::X), writer.mirror(operands[1], Axis::Y)];
                op.replace(&[builder.pixel(Pixel::Fetch { source, plane, edge: Some(Edge::Clamp) }, &place)]);
            }
            _ => {}
        }
    }
    Ok(())
}

/// Builds ops that mean what the reader takes them to mean.
struct Writer<'a, 'c> {
    builder: &'a Builder<'c>,
    reader: Reader,
    /// The results of `?` that akarin types as int32.
    integer_choices: RefCell<FxHashSet<Value<'c>>>,
}

impl<'c> Writer<'_, 'c> {
    fn literal(&self, value: f32) -> Value<'c> {
        let number = |value: f32| self.builder.number(value);
        match value {
            _ if value.is_finite() => number(value),
            // Only we and akarin read `inf` and `nan`.
            _ => self.op(Divide, [number(if value.is_nan() { 0.0 } else { value.signum() }), number(0.0)]),
        }
    }

    /// The reader's own operator. akarin's `+ - *` wrap if both sides are int32, so one is made a float.
    fn op<const N: usize>(&self, operator: Operator, mut operands: [Value<'c>; N]) -> Value<'c> {
        if matches!(operator, Add | Subtract | Multiply) && self.is_integer(operands[N - 1]) {
            operands[0] = self.float(operands[0]);
        }
        let result = self.builder.apply(operator, &operands);
        if operator == Select && operands[1..].iter().all(|&arm| self.is_integer(arm)) {
            self.integer_choices.borrow_mut().insert(result);
        }
        result
    }

    fn with(&self, operator: Operator, value: Value<'c>, constant: f32) -> Value<'c> {
        self.op(operator, [value, self.literal(constant)])
    }

    fn math(&self, function: Function, value: Value<'c>) -> Value<'c> {
        self.op(Math(function), [value])
    }

    fn is_integer(&self, value: Value<'c>) -> bool {
        self.reader == Reader::Akarin
            && match definition(value) {
                Some(Pixel::Number { value, .. }) => value.fract() == 0.0,
                Some(Pixel::Position { .. } | Pixel::Frame | Pixel::Size { .. }) => true,
                Some(Pixel::Apply { operator: Select }) => self.integer_choices.borrow().contains(&value),
                _ => is_boolean(value),
            }
    }

    /// The same number, which akarin does not type as int32.
    fn float(&self, value: Value<'c>) -> Value<'c> {
        if self.is_integer(value) { self.op(Trunc, [value]) } else { value }
    }

    /// What our `operator` gives.
    fn expand(&self, operator: Operator, operands: &[Value<'c>]) -> Value<'c> {
        match (operator, operands) {
            (Negate, &[v]) => self.negate(v),
            (Sign, &[v]) => self.op(Subtract, [self.with(Greater, v, 0.0), self.with(Less, v, 0.0)]),
            (CopySign, &[size, sign]) => self.with_sign(self.op(Abs, [size]), self.with(Less, sign, 0.0)),
            (Fma, &[a, b, c]) => self.op(Add, [self.op(Multiply, [a, b]), c]),
            (Clip, &[v, low, high]) if self.reader == Reader::Std => self.op(Max, [self.op(Min, [v, high]), low]),
            (Ceil, &[v]) => self.negate(self.op(Floor, [self.negate(v)])),
            (Round, &[v]) => self.round(v),
            // The `trunc` rounds the int32 result to float32, as we do.
            (BitNot, &[v]) => self.op(Trunc, [self.op(BitNot, [self.round(v)])]),
            (BitAnd | BitOr | BitXor, &[a, b]) => self.op(Trunc, [self.op(operator, [self.round(a), self.round(b)])]),
            (Math(Function::Pow), &[base, exponent]) => self.power(base, exponent),
            (Math(Function::Atan2), &[y, x]) => self.atan2(y, x),
            (Math(function), &[v]) => self.function(function, v),
            (_, &[a, b]) => self.op(operator, [a, b]),
            (_, &[a, b, c]) => self.op(operator, [a, b, c]),
            _ => self.builder.apply(operator, operands),
        }
    }

    fn negate(&self, value: Value<'c>) -> Value<'c> {
        match definition(value) {
            Some(Pixel::Number { value, .. }) => self.literal(-value),
            _ => self.with(Multiply, value, -1.0),
        }
    }

    fn with_sign(&self, size: Value<'c>, is_negative: Value<'c>) -> Value<'c> {
        self.op(Multiply, [size, self.op(Select, [is_negative, self.literal(-1.0), self.literal(1.0)])])
    }

    /// Halves go away from zero, where akarin's `round` takes them to even. Each step is exact.
    fn round(&self, value: Value<'c>) -> Value<'c> {
        if self.is_integer(value) || matches!(definition(value), Some(Pixel::Apply { operator: Trunc | Floor })) {
            return value;
        }
        let whole = self.op(Trunc, [value]);
        let fraction = self.op(Subtract, [value, whole]);
        self.op(Add, [whole, self.op(Trunc, [self.with(Multiply, fraction, 2.0)])])
    }

    /// Both readers compute `exp(exponent * log(base))` unless the exponent is a whole literal.
    fn power(&self, base: Value<'c>, exponent: Value<'c>) -> Value<'c> {
        let raise = |base| self.op(Math(Function::Pow), [base, exponent]);
        match definition(exponent) {
            Some(Pixel::Number { value, .. }) if value.fract() == 0.0 => raise(base),
            Some(Pixel::Number { value: 0.0.., .. }) => {
                self.op(Select, [self.with(Greater, base, 0.0), raise(base), self.literal(0.0)])
            }
            _ => {
                let is_odd = self.with(Less, self.math(Function::Cos, self.with(Multiply, exponent, PI)), 0.0);
                let is_negative = self.op(And, [self.with(Less, base, 0.0), is_odd]);
                let of_zero = self.op(And, [self.with(Equal, base, 0.0), self.with(GreaterOrEqual, exponent, 0.0)]);
                let power = self.with_sign(raise(self.op(Abs, [base])), is_negative);
                self.op(Select, [of_zero, self.with(Equal, exponent, 0.0), power])
            }
        }
    }

    fn function(&self, function: Function, v: Value<'c>) -> Value<'c> {
        use Function::*;
        let one = || self.literal(1.0);
        let other_leg = || self.op(Sqrt, [self.op(Multiply, [self.op(Subtract, [one(), v]), self.with(Add, v, 1.0)])]);
        let hyperbolic =
            |combine| self.with(Multiply, self.op(combine, [self.math(Exp, v), self.math(Exp, self.negate(v))]), 0.5);
        match function {
            Exp2 => self.math(Exp, self.with(Multiply, v, LN_2)),
            Log2 => self.with(Divide, self.math(Log, v), LN_2),
            Log10 => self.with(Divide, self.math(Log, v), LN_10),
            Tan => self.op(Divide, [self.math(Sin, v), self.math(Cos, v)]),
            Asin => self.atan2(v, other_leg()),
            Acos => self.atan2(other_leg(), v),
            Atan => self.atan2(v, one()),
            Sinh => hyperbolic(Subtract),
            Cosh => hyperbolic(Add),
            Tanh => {
                // It is 1 in float32 long before the exponential overflows.
                let growth = self.math(Exp, self.with(Multiply, self.with(Min, v, 10.0), 2.0));
                self.op(Subtract, [one(), self.op(Divide, [self.literal(2.0), self.with(Add, growth, 1.0)])])
            }
            Exp | Log | Sin | Cos | Pow | Atan2 => self.math(function, v),
        }
    }

    fn atan2(&self, y: Value<'c>, x: Value<'c>) -> Value<'c> {
        let sizes = [self.op(Abs, [y]), self.op(Abs, [x])];
        let slope = self.op(Divide, [self.op(Min, sizes), self.with(Max, self.op(Max, sizes), f32::MIN_POSITIVE)]);
        // Halving the angle leaves at most tan(π/8), where eight terms of the Taylor series are within 2e-8.
        let secant = self.op(Sqrt, [self.with(Add, self.op(Multiply, [slope, slope]), 1.0)]);
        let half = self.op(Divide, [slope, self.with(Add, secant, 1.0)]);
        let square = self.op(Multiply, [half, half]);
        let term = |index: u8| (if index.is_multiple_of(2) { 2.0 } else { -2.0 }) / f32::from(2 * index + 1);
        let horner = |sum, index| self.with(Add, self.op(Multiply, [sum, square]), term(index));
        let angle = self.op(Multiply, [(0..7).rev().fold(self.literal(term(7)), horner), half]);
        // `|turn - angle|` reflects the angle, or if the turn is 0, keeps it.
        let reflect =
            |angle, wanted, turn| self.op(Abs, [self.op(Subtract, [self.with(Multiply, wanted, turn), angle])]);
        let angle = reflect(reflect(angle, self.op(Greater, sizes), FRAC_PI_2), self.with(Less, x, 0.0), PI);
        self.with_sign(angle, self.with(Less, y, 0.0))
    }

    /// The mirrored coordinate, from its distance to the nearest image of the edge at -0.5.
    fn mirror(&self, coordinate: Value<'c>, axis: Axis) -> Value<'c> {
        let period = self.with(Multiply, self.builder.pixel(Pixel::Size { axis, clip: None, plane: None }, &[]), 2.0);
        let distance = self.op(Abs, [self.with(Add, self.op(Round, [coordinate]), 0.5)]);
        let phase = self.op(Remainder, [distance, period]);
        self.with(Subtract, self.op(Min, [phase, self.op(Subtract, [period, phase])]), 0.5)
    }

    fn sort(&self, operands: &[Value<'c>]) -> Vec<Value<'c>> {
        // akarin aborts the process on a sort that mixes its two types.
        let mut values: Vec<_> = operands.iter().map(|&value| self.float(value)).collect();
        if self.reader == Reader::Akarin && values.len() > 1 {
            return self.builder.rank(Pixel::Sort, &values).into_vec();
        }
        for (low, high) in merge_exchange(values.len()) {
            let pair = [values[low], values[high]];
            (values[low], values[high]) = (self.op(Min, pair), self.op(Max, pair));
        }
        values
    }
}

/// The comparators of Batcher's odd-even merge sort.
fn merge_exchange(count: usize) -> Vec<(usize, usize)> {
    let mut pairs = Vec::new();
    for run in std::iter::successors(Some(1), |run| Some(run * 2)).take_while(|&run| run < count) {
        for gap in std::iter::successors(Some(run), |gap| Some(gap / 2)).take_while(|&gap| gap > 0) {
            let lows =
                (gap % run..count - gap).step_by(2 * gap).flat_map(|start| start..(start + gap).min(count - gap));
            pairs.extend(lows.filter(|low| low / (2 * run) == (low + gap) / (2 * run)).map(|low| (low, low + gap)));
        }
    }
    pairs
}
