//! Builders and views for the two shapes of structured control flow that we use.

use std::mem::ManuallyDrop;

use super::{Block, Builder, Cursor, Op, Type, Value, Values};
use crate::ops::Flow;

/// A view of an `scf.if`. Ours always have both arms.
#[derive(Clone, Copy)]
pub struct If<'c> {
    pub condition: Value<'c>,
    pub arms: [Block<'c>; 2],
}

impl<'c> If<'c> {
    pub fn of(op: Op<'c>) -> Self {
        let blocks = op.blocks();
        Self { condition: op.operand(0), arms: [blocks[0], blocks[1]] }
    }

    /// What each arm gives.
    pub fn yields(self) -> [Values<'c>; 2] {
        self.arms.map(|arm| arm.terminator().operands())
    }
}

/// What one turn of a loop ends with.
#[derive(Clone)]
pub struct Iteration<'c> {
    pub repeat: Value<'c>,
    /// The body's arguments for the next turn.
    pub next: Values<'c>,
    /// What the loop gives if this turn is the last.
    pub exits: Values<'c>,
}

/// A view of an `scf.while` in do-while form.
///
/// The first region is the body. Its `scf.condition` passes the next arguments
/// and then the exits, and the second region only hands the former back. Of the
/// op's results only the exits are used.
#[derive(Clone)]
pub struct Loop<'c> {
    pub initial: Values<'c>,
    pub body: Block<'c>,
    pub results: Values<'c>,
}

impl<'c> Loop<'c> {
    pub fn of(op: Op<'c>) -> Self {
        let initial = op.operands();
        Self { body: op.body(), results: op.results()[initial.len()..].into(), initial }
    }

    pub fn iteration(&self) -> Iteration<'c> {
        let operands = self.body.terminator().operands();
        let (next, exits) = operands[1..].split_at(self.initial.len());
        Iteration { repeat: operands[0], next: next.into(), exits: exits.into() }
    }
}

fn types(values: &[Value<'_>]) -> Vec<Type> {
    values.iter().map(|value| value.ty()).collect()
}

impl<'c> Builder<'c> {
    /// Builds an `scf.if`. `arm` is called for the true arm and then for the false one.
    pub fn if_else(&self, condition: Value<'c>, mut arm: impl FnMut(bool) -> Values<'c>) -> Values<'c> {
        let location = self.location();
        let mut results = Vec::new();
        let regions = [true, false].map(|holds| {
            let (region, block) = self.region(&[]);
            self.at(Cursor::End(block), || {
                let values = arm(holds);
                results = types(&values);
                self.effect(Flow::Yield, &values);
            });
            region
        });
        self.locate(location);
        let op = self.start(&Flow::If.into(), &[condition], &results);
        self.insert(op.add_regions(regions.map(ManuallyDrop::into_inner))).results()
    }

    pub fn if_then(&self, condition: Value<'c>, then: impl FnOnce()) {
        let mut then = Some(then);
        self.if_else(condition, |_| {
            if let Some(then) = then.take() {
                then();
            }
            Values::new()
        });
    }

    /// Builds a [`Loop`], whose body runs at least once, and gives its exits.
    pub fn do_while(&self, initial: &[Value<'c>], body: impl FnOnce(&[Value<'c>]) -> Iteration<'c>) -> Values<'c> {
        let location = self.location();
        let (body_region, block) = self.region(&types(initial));
        let passed = self.at(Cursor::End(block), || {
            let Iteration { repeat, next, exits } = body(&block.arguments());
            let operands = [&[repeat], &next[..], &exits[..]].concat();
            self.effect(Flow::Condition, &operands);
            types(&operands[1..])
        });
        self.locate(location);
        let (latch_region, latch) = self.region(&passed);
        self.at(Cursor::End(latch), || self.effect(Flow::Yield, &latch.arguments()[..initial.len()]));
        let op = self.start(&Flow::While.into(), initial, &passed);
        Loop::of(self.insert(op.add_regions([body_region, latch_region].map(ManuallyDrop::into_inner)))).results
    }

    /// Loops over `start..end`, which must not be empty.
    pub fn for_each(&self, start: Value<'c>, end: Value<'c>, step: i64, body: impl FnOnce(Value<'c>)) {
        self.do_while(&[start], |arguments| {
            body(arguments[0]);
            let next = self.offset(arguments[0], step);
            let repeat = self.compare_ints(crate::ops::IntPredicate::Less, next, end);
            Iteration { repeat, next: [next][..].into(), exits: Values::new() }
        });
    }
}
