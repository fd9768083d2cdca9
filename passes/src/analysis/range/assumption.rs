//! The tighter ranges that hold where a condition is known.

use mlirexpr_dialects::ir::{If, Scalar, Value};
use mlirexpr_dialects::ops::{FloatPredicate, Flow, Kind, Prim};
use smallvec::SmallVec;

use super::transfer::on_numbers;
use super::{Range, Ranges};

/// These two keep the work for one condition constant.
const MOST_FACTS: usize = 24;
const DEPTH: u32 = 3;

/// Ranges under an assumption.
pub struct Assumption<'a, 'c> {
    ranges: &'a Ranges<'c>,
    facts: SmallVec<[(Value<'c>, Range); 4]>,
    /// Pairs of which the first is at least the second.
    orders: SmallVec<[[Value<'c>; 2]; 2]>,
}

impl<'c> Ranges<'c> {
    /// What is known where `condition` holds, or where it does not.
    pub fn assuming(&self, condition: Value<'c>, holds: bool) -> Assumption<'_, 'c> {
        let mut assumption = Assumption { ranges: self, facts: SmallVec::new(), orders: SmallVec::new() };
        assumption.decide(condition, holds);
        assumption
    }
}

impl<'c> Assumption<'_, 'c> {
    /// As [`Ranges::get`].
    pub fn get(&self, value: Value<'c>) -> Range {
        self.derive(value, DEPTH)
    }

    /// Assumes one more condition.
    pub fn decide(&mut self, condition: Value<'c>, holds: bool) {
        self.assume(condition, Range::truth(holds, !holds));
    }

    fn known(&self, value: Value<'c>) -> Range {
        let fact = self.facts.iter().rev().find(|(subject, _)| *subject == value);
        fact.map_or_else(|| self.ranges.get(value), |&(_, range)| range)
    }

    /// Works forwards from the facts.
    fn derive(&self, value: Value<'c>, depth: u32) -> Range {
        let known = self.known(value);
        if depth == 0 || known.single().is_some() {
            return known;
        }
        let derived = if let Some((condition, arms)) = alternatives(value) {
            match self.derive(condition, depth - 1).single() {
                Some(holds) => self.derive(arms[usize::from(holds == 0.0)], depth - 1),
                None => return known,
            }
        } else if let Some((prim, operands)) = value.as_prim() {
            let ranges: SmallVec<[_; 3]> = operands.iter().map(|&operand| self.derive(operand, depth - 1)).collect();
            let range = Range::of_prim(prim, &ranges, operands[0].scalar(), value.scalar()).as_usual(value.scalar());
            let cannot_wrap = || ranges[0].magnitude() + ranges[1].magnitude() <= Range::any(value.scalar()).max;
            match prim {
                Prim::SubF | Prim::SubI if cannot_wrap() && self.orders.contains(&[operands[0], operands[1]]) => {
                    range.limited(0.0, f64::INFINITY)
                }
                _ => range,
            }
        } else {
            known
        };
        known.meet(derived).unwrap_or(known)
    }

    /// Works backwards from a value to those that it is made of.
    fn assume(&mut self, value: Value<'c>, range: Range) {
        let before = self.known(value);
        let Some(range) = before.meet(range).filter(|&range| range != before && self.facts.len() < MOST_FACTS) else {
            return;
        };
        self.facts.push((value, range));
        if let Some((condition, arms)) = alternatives(value) {
            if let Some(excluded) = arms.iter().position(|&arm| self.known(arm).meet(range).is_none()) {
                self.decide(condition, excluded == 1);
                self.assume(arms[1 - excluded], range);
            }
            return;
        }
        let Some((prim, operands)) = value.as_prim() else { return };
        let from = operands[0].scalar();
        let truth = if value.scalar() == Scalar::Bool { range.single().map(|truth| truth != 0.0) } else { None };
        match (prim, truth) {
            (Prim::AndI, Some(holds @ true)) | (Prim::OrI, Some(holds @ false)) => {
                operands.iter().for_each(|&operand| self.decide(operand, holds));
            }
            (Prim::XorI, Some(holds)) if operands[1].as_constant() == Some(1) => self.decide(operands[0], !holds),
            (Prim::CmpF { predicate }, Some(holds)) if from == Scalar::F32 => {
                self.compare(predicate, holds, operands[0], operands[1]);
            }
            (Prim::CmpI { predicate }, Some(holds)) if from != Scalar::Bool => {
                let natural = |index: usize| self.known(operands[index]).min >= 0.0;
                let below = on_numbers(predicate) == FloatPredicate::Less && holds && natural(1);
                if predicate == predicate.signed() || (natural(0) && natural(1)) {
                    self.compare(on_numbers(predicate), holds, operands[0], operands[1]);
                } else if below {
                    self.assume(operands[0], Range::whole(0.0, self.known(operands[1]).max - 1.0));
                }
            }
            (Prim::UIToFP | Prim::ExtUI, _) if from == Scalar::Bool => {
                self.assume(operands[0], Range::whole(range.min, range.max));
            }
            (Prim::SIToFP, _) if from == Scalar::I32 && value.scalar() == Scalar::F32 => {
                // From 2^24 on, several integers convert to one float.
                let exact = |bound: f64, far: f64| if bound.abs() < f64::from(1 << 24) { bound } else { far };
                let any = Range::any(from);
                self.assume(operands[0], Range::whole(exact(range.min, any.min), exact(range.max, any.max)));
            }
            _ => {}
        }
    }

    fn compare(&mut self, predicate: FloatPredicate, holds: bool, a: Value<'c>, b: Value<'c>) {
        use FloatPredicate::{Equal, Greater, GreaterOrEqual, Less, LessOrEqual, NotEqual};
        match (predicate, holds) {
            (Less, true) | (GreaterOrEqual, false) => self.order(a, b, true, holds),
            (LessOrEqual, true) | (Greater, false) => self.order(a, b, false, holds),
            (Greater, true) | (LessOrEqual, false) => self.order(b, a, true, holds),
            (GreaterOrEqual, true) | (Less, false) => self.order(b, a, false, holds),
            (Equal, true) | (NotEqual, false) => {
                self.order(a, b, false, true);
                self.order(b, a, false, true);
            }
            (Equal, false) | (NotEqual, true) => match self.known(b).single() {
                Some(number) if number == self.known(a).min => self.order(b, a, true, false),
                Some(number) if number == self.known(a).max => self.order(a, b, true, false),
                _ => {}
            },
            (FloatPredicate::Unordered, _) => {}
        }
    }

    /// Assumes that `low` is at most `high`, or less if `strict`. Unless they are `numbers`, either may be NaN instead.
    fn order(&mut self, low: Value<'c>, high: Value<'c>, strict: bool, numbers: bool) {
        let (lows, highs) = (self.known(low), self.known(high));
        let (min, max) = match (strict, low.scalar().is_float()) {
            (false, _) => (lows.min, highs.max),
            (true, false) => (lows.min + 1.0, highs.max - 1.0),
            (true, true) => ((lows.min as f32).next_up().into(), (highs.max as f32).next_down().into()),
        };
        self.orders.push([high, low]);
        if numbers || !highs.nan {
            self.assume(low, Range { max, nan: !numbers, ..Range::ANY_FLOAT });
        }
        if numbers || !lows.nan {
            self.assume(high, Range { min, nan: !numbers, ..Range::ANY_FLOAT });
        }
    }
}

/// The condition of a `select` or of an `if`'s result, and the value when it holds and when it does not.
pub(super) fn alternatives(value: Value<'_>) -> Option<(Value<'_>, [Value<'_>; 2])> {
    let op = value.definition()?;
    match op.kind() {
        Kind::Prim(Prim::Select) => Some((op.operand(0), [op.operand(1), op.operand(2)])),
        Kind::Flow(Flow::If) => {
            let index = value.result_index()?;
            Some((op.operand(0), If::of(op).arms.map(|arm| arm.terminator().operand(index))))
        }
        _ => None,
    }
}
