//! The ranges of the values that a loop carries.

use mlirexpr_dialects::ir::{Loop, Op, Value};
use mlirexpr_dialects::ops::{Flow, Kind, Prim};

use super::assumption::alternatives;
use super::{Range, Ranges};

/// How often a guess is widened before it is given up.
const GUESSES: u32 = 4;
/// How many ops are followed in search of a running sum.
const SUM_LENGTH: u32 = 64;

impl<'c> Ranges<'c> {
    pub(super) fn visit_loop(&mut self, op: Op<'c>) {
        let view = Loop::of(op);
        let arguments = view.body.arguments();
        self.turns.remove(&op);
        let anything: Vec<_> = arguments.iter().map(|argument| Range::any(argument.scalar())).collect();
        let safe = self.turn(&view, &anything);
        // Each level of nesting multiplies the visits, so past the budget one must do.
        if self.budget > 0 {
            let mut carried = self.guess(&view, safe);
            if let Some(turns) = self.count_turns(&view, &carried) {
                self.turns.insert(op, turns);
                self.bound_sums(&view, turns, &mut carried);
            }
            self.turn(&view, &carried);
        }
        let iteration = view.iteration();
        let last = self.assuming(iteration.repeat, false);
        let exits: Vec<_> = iteration.exits.iter().map(|&exit| last.get(exit)).collect();
        self.values.extend(view.results.iter().copied().zip(exits));
    }

    /// Visits the body with arguments in `carried`, and gives the ranges of the first and the next arguments.
    fn turn(&mut self, view: &Loop<'c>, carried: &[Range]) -> Vec<Range> {
        self.values.extend(view.body.arguments().into_iter().zip(carried.iter().copied()));
        self.visit_block(view.body);
        let iteration = view.iteration();
        let again = self.assuming(iteration.repeat, true);
        view.initial.iter().zip(iteration.next).map(|(&first, next)| self.get(first).join(again.get(next))).collect()
    }

    /// Ranges that every turn keeps. Starts from the first turn's, and moves each bound that fails to the `safe` one.
    fn guess(&mut self, view: &Loop<'c>, safe: Vec<Range>) -> Vec<Range> {
        let mut guesses: Vec<_> = view.initial.iter().map(|&first| self.get(first)).collect();
        for _ in 0..GUESSES {
            let found = self.turn(view, &guesses);
            if guesses.iter().zip(&found).all(|(guess, &found)| guess.join(found) == *guess) {
                return found;
            }
            for ((guess, found), safe) in guesses.iter_mut().zip(found).zip(&safe) {
                let min = if found.min < guess.min { safe.min.min(found.min) } else { guess.min };
                let max = if found.max > guess.max { safe.max.max(found.max) } else { guess.max };
                *guess = Range { min, max, ..guess.join(found) };
            }
        }
        self.turn(view, &safe)
    }

    /// The most turns that a loop takes, if some bounded argument moves one way on each.
    fn count_turns(&self, view: &Loop<'c>, carried: &[Range]) -> Option<f64> {
        let iteration = view.iteration();
        let again = self.assuming(iteration.repeat, true);
        let count = |((argument, mut next), range): ((Value<'c>, Value<'c>), &Range)| {
            while let Some((condition, arms)) = alternatives(next) {
                next = arms[usize::from(again.get(condition).single()? == 0.0)];
            }
            let (Prim::AddF | Prim::AddI | Prim::SubF | Prim::SubI, operands) = next.as_prim()? else { return None };
            let stride = again.get(operands[1]);
            let steady = operands[0] == argument && stride.is_finite() && !stride.contains(0.0);
            let reach = range.plus(stride).join(range.plus(stride.negated()));
            if !steady || !range.is_finite() || !holds_exactly(argument, reach) {
                return None;
            }
            Some(((range.max - range.min) / stride.absolute().min).floor() + 1.0)
        };
        view.body.arguments().into_iter().zip(iteration.next).zip(carried).filter_map(count).reduce(f64::min)
    }

    /// Bounds the arguments that each turn only adds to.
    fn bound_sums(&self, view: &Loop<'c>, turns: f64, carried: &mut [Range]) {
        let next = view.iteration().next;
        for (index, argument) in view.body.arguments().into_iter().enumerate() {
            let first = self.get(view.initial[index]);
            let Some(growth) = self.growth(next[index], argument, &mut { SUM_LENGTH }) else { continue };
            let after = |turns: f64| first.plus(growth.times(Range::whole(0.0, turns)));
            if first.is_finite() && holds_exactly(argument, after(turns)) {
                let range = Range { negative_zero: first.negative_zero, ..after(turns - 1.0) };
                carried[index] = carried[index].meet(range).unwrap_or(range);
            }
        }
    }

    /// If `value` is `base` plus other terms, a finite range that holds their sum and every partial sum.
    fn growth(&self, value: Value<'c>, base: Value<'c>, fuel: &mut u32) -> Option<Range> {
        let nothing = Range::exactly(0.0);
        if value == base {
            return Some(nothing);
        }
        *fuel = fuel.checked_sub(1)?;
        if let Some((_, [then, otherwise])) = alternatives(value) {
            return Some(self.growth(then, base, fuel)?.join(self.growth(otherwise, base, fuel)?));
        }
        let op = value.definition()?;
        let mut adding = |index: usize, term: Range| {
            let term = Some(term).filter(|term| term.is_finite())?;
            Some(self.growth(op.operand(index), base, fuel)?.plus(term.join(nothing)))
        };
        match op.kind() {
            Kind::Prim(Prim::AddF | Prim::AddI) => {
                adding(0, self.get(op.operand(1))).or_else(|| adding(1, self.get(op.operand(0))))
            }
            Kind::Prim(Prim::SubF | Prim::SubI) => adding(0, self.get(op.operand(1)).negated()),
            Kind::Flow(Flow::While) => {
                let (view, &turns) = (Loop::of(op), self.turns.get(&op)?);
                let iteration = view.iteration();
                let exit = iteration.exits[view.results.iter().position(|&result| result == value)?];
                view.body.arguments().into_iter().enumerate().find_map(|(index, argument)| {
                    let before = self.growth(view.initial[index], base, fuel)?;
                    let each = self.growth(iteration.next[index], argument, fuel)?;
                    let last = self.growth(exit, argument, fuel)?;
                    Some(before.plus(each.times(Range::whole(0.0, turns - 1.0))).plus(last))
                })
            }
            _ => None,
        }
    }
}

/// Whether the type of `value` holds all of `range`, so that sums within it neither round nor wrap.
fn holds_exactly(value: Value<'_>, range: Range) -> bool {
    match value.scalar() {
        ty if ty.is_float() => ty.bits() >= 32 && range.fits_float32(),
        ty => range.magnitude() <= Range::any(ty).max.min(2f64.powi(52)),
    }
}
