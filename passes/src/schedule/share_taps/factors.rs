//! Finds the columns that a window repeats.

use std::collections::BTreeMap;

use mlirexpr_dialects::ir::{Builder, Value};
use mlirexpr_dialects::ops::Rate;
use mlirexpr_dialects::target::Cost;
use rustc_hash::FxHashMap;

use super::shapes::{Shape, Shapes};
use crate::analysis::linear::{gcd, wrap};

/// The most columns that one window shares, and the most that are tried for each.
const MOST: usize = 8;

/// The weight of each term, which is never zero.
pub type Column = BTreeMap<Shape, i64>;

/// The operands of a sum, an extreme or a sort.
#[derive(Default)]
pub struct Window<'c> {
    /// By distance across.
    columns: BTreeMap<i32, Column>,
    /// The terms that belong to no one column.
    others: Vec<(Value<'c>, i64)>,
}

/// How terms are combined.
#[derive(Clone, Copy, PartialEq)]
pub enum Algebra {
    /// A column may be scaled, and what it has too much of can be taken off again.
    Sum,
    /// A column counts only where all of it occurs. A weight is how many times a term does.
    Collection,
}

/// A column that is computed once, with each distance and scale that it is used at.
pub struct Factor {
    pub column: Column,
    pub uses: Vec<(i32, i64)>,
}

impl<'c> Window<'c> {
    pub fn add(&mut self, shapes: &Shapes<'c>, value: Value<'c>, weight: i64) {
        match shapes.place(value) {
            Some((shape, [dx, _])) => add_to(self.columns.entry(dx).or_default(), shape, weight),
            None => self.others.push((value, weight)),
        }
    }

    /// Takes out repeated columns, the most profitable first. Each term that a pixel is spared saves it `step`.
    /// Each term of a shared column costs `extra`.
    pub fn factor(&mut self, shapes: &Shapes<'c>, algebra: Algebra, step: Cost, extra: Cost) -> Vec<Factor> {
        let mut factors = Vec::new();
        while factors.len() < MOST {
            let candidates = self.candidates(algebra).into_iter();
            let appraised = candidates.map(|column| self.appraise(column, shapes, algebra, step, extra));
            let Some((gain, factor)) = appraised.max_by(|a, b| a.0.total_cmp(&b.0)) else { break };
            if gain <= Cost::ZERO || factor.uses.len() < 2 {
                break;
            }
            for (dx, scale) in &factor.uses {
                self.columns.insert(*dx, without(&self.columns[dx], &factor.column, *scale));
            }
            factors.push(factor);
        }
        factors
    }

    /// What sharing `column` would gain, and the places where it would.
    fn appraise(
        &self,
        column: Column,
        shapes: &Shapes<'c>,
        algebra: Algebra,
        step: Cost,
        extra: Cost,
    ) -> (Cost, Factor) {
        let model = &shapes.model;
        let worth = |column: &Column, dx| column.keys().map(|&shape| shapes.cost(shape, [dx, 0]) + step).sum::<Cost>();
        let computing = worth(&column, 0) - step + extra * column.len() as f64;
        let mut gain = Cost::ZERO - computing - model.buffer(Rate::Row) - model.sweep();
        let mut uses = Vec::new();
        for (&dx, whole) in &self.columns {
            let saving = |scale| worth(whole, dx) - worth(&without(whole, &column, scale), dx) - model.tap(dx) - step;
            let savings = scales(whole, &column, algebra).into_iter().map(|scale| (saving(scale), scale));
            if let Some((saving, scale)) = savings.max_by(|a, b| a.0.total_cmp(&b.0))
                && saving > Cost::ZERO
            {
                gain += saving;
                uses.push((dx, scale));
            }
        }
        (gain, Factor { column, uses })
    }

    /// The commonest columns, in lowest terms.
    fn candidates(&self, algebra: Algebra) -> Vec<Column> {
        let mut counts: BTreeMap<Column, usize> = BTreeMap::new();
        for column in self.columns.values() {
            let Some(first) = column.values().next() else { continue };
            let divisor =
                if algebra == Algebra::Sum { column.values().copied().fold(0, gcd) * first.signum() } else { 1 };
            *counts.entry(column.iter().map(|(&shape, weight)| (shape, weight / divisor)).collect()).or_default() += 1;
        }
        let mut counts: Vec<_> = counts.into_iter().collect();
        counts.sort_by_key(|(column, count)| std::cmp::Reverse(column.len() * count));
        counts.into_iter().take(MOST).map(|(column, _)| column).collect()
    }

    /// The sum of the weights that are left.
    pub fn count(&self) -> i64 {
        self.columns.values().flat_map(Column::values).chain(self.others.iter().map(|(_, weight)| weight)).sum()
    }

    /// Builds the terms that are left, and gives them with their weights.
    pub fn rest(self, shapes: &Shapes<'c>, builder: &Builder<'c>) -> Vec<(Value<'c>, i64)> {
        let mut terms = self.others;
        for (dx, column) in self.columns {
            let mut built = FxHashMap::default();
            terms.extend(
                column.into_iter().map(|(shape, weight)| (shapes.build(builder, shape, [dx, 0], &mut built), weight)),
            );
        }
        terms
    }
}

/// The multiples of `part` that are worth trying to take from `whole`.
fn scales(whole: &Column, part: &Column, algebra: Algebra) -> Vec<i64> {
    // It would add more terms than it took. Not trying also keeps the time linear.
    if part.len() > 2 * whole.len() {
        return Vec::new();
    }
    if algebra == Algebra::Collection {
        let fits = part.iter().all(|(shape, count)| whole.get(shape) >= Some(count));
        return if fits { vec![1] } else { Vec::new() };
    }
    let ratio = |(shape, weight): (&Shape, &i64)| {
        whole.get(shape).filter(|&whole| whole % weight == 0).map(|whole| whole / weight)
    };
    // Weights wrap at 32 bits, as the sum does, so no product overflows here.
    [part.first_key_value(), part.last_key_value()].into_iter().flatten().filter_map(ratio).collect()
}

fn without(whole: &Column, part: &Column, scale: i64) -> Column {
    let mut rest = whole.clone();
    part.iter().for_each(|(&shape, weight)| add_to(&mut rest, shape, -weight * scale));
    rest
}

fn add_to(column: &mut Column, shape: Shape, weight: i64) {
    match wrap(column.get(&shape).unwrap_or(&0) + weight) {
        0 => column.remove(&shape),
        sum => column.insert(shape, sum),
    };
}
