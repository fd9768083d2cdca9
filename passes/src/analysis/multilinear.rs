//! Tight bounds for sums of products in which a value occurs more than once.
//!
//! Ranges take the two `x` of `255 * x + (y - x) * z` for different numbers. But no value there is multiplied by
//! itself, so the whole is a straight line in each, and has its extremes where each is at one of its own.

use mlirexpr_dialects::ir::Value;
use mlirexpr_dialects::ops::Prim;

use super::range::Range;

/// The corners to try double with each variable.
const MOST_VARIABLES: usize = 8;
const MOST_OPS: u32 = 48;

/// The range of an `i32`, which is no wider than the one that `range` gives for it.
pub fn bounds<'c>(value: Value<'c>, range: impl Fn(Value<'c>) -> Range) -> Range {
    let mut polynomial = Polynomial { variables: Vec::new(), fuel: MOST_OPS };
    if polynomial.collect(value).is_none() {
        return range(value);
    }
    let ranges: Vec<_> = polynomial.variables.iter().map(|&variable| range(variable)).collect();
    let (mut min, mut max) = (i64::MAX, i64::MIN);
    for corner in 0..1 << ranges.len() {
        let end = |index: usize| if corner >> index & 1 == 0 { ranges[index].min } else { ranges[index].max };
        // Only a result that fits is the same as what the ops give, which wrap.
        let Some(height) = polynomial.at(value, &end).filter(|&height| i32::try_from(height).is_ok()) else {
            return range(value);
        };
        (min, max) = (min.min(height), max.max(height));
    }
    Range::whole(min as f64, max as f64).meet(range(value)).unwrap_or(range(value))
}

struct Polynomial<'c> {
    variables: Vec<Value<'c>>,
    fuel: u32,
}

impl<'c> Polynomial<'c> {
    /// Finds the variables of `value`, and gives a bit for each.
    fn collect(&mut self, value: Value<'c>) -> Option<u32> {
        if value.as_integer().is_some() {
            return Some(0);
        }
        if let Some((prim @ (Prim::AddI | Prim::SubI | Prim::MulI), operands)) = value.as_prim() {
            self.fuel = self.fuel.checked_sub(1)?;
            let (left, right) = (self.collect(operands[0])?, self.collect(operands[1])?);
            // A square may turn between the corners, so it counts as a variable of its own.
            if prim != Prim::MulI || left & right == 0 {
                return Some(left | right);
            }
        }
        if !self.variables.contains(&value) {
            self.variables.push(value);
        }
        self.index(value).filter(|&index| index < MOST_VARIABLES).map(|index| 1 << index)
    }

    fn index(&self, value: Value<'c>) -> Option<usize> {
        self.variables.iter().position(|&variable| variable == value)
    }

    fn at(&self, value: Value<'c>, variable: &impl Fn(usize) -> f64) -> Option<i64> {
        if let Some(number) = value.as_integer().or_else(|| Some(variable(self.index(value)?) as i64)) {
            return Some(number);
        }
        let (prim, operands) = value.as_prim()?;
        let (left, right) = (self.at(operands[0], variable)?, self.at(operands[1], variable)?);
        match prim {
            Prim::AddI => left.checked_add(right),
            Prim::SubI => left.checked_sub(right),
            _ => left.checked_mul(right),
        }
    }
}
