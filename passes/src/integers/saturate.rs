//! Keeps sums and differences of samples in the samples' own lanes, by saturating.
//!
//! `x - y` needs twice the lanes of `x`. But if it is only limited, compared or made absolute, what lies beyond the
//! lanes of `x` makes no difference.
//!
//! Requires: structured `kernel` IR with `i32` integers.
//! Ensures: such uses take `kernel.sub_sat`, or a sum limited to the lanes' maximum, which `narrow` makes one op.

use mlirexpr_dialects::ir::{Module, Op, Scalar, Value};
use mlirexpr_dialects::ops::{IntPredicate, Kind, Prim};
use mlirexpr_dialects::{Diagnostic, Settings};

use crate::analysis::linear::{Linear, from_samples};
use crate::analysis::range::Range;
use crate::support::arithmetic::{Arithmetic, fits_unsigned, lane_bits, lane_maximum};
use crate::support::rewrite;

/// How many choices deep a limit is moved.
const CHOICES: u32 = 4;
/// The most terms that are worth saturating one by one.
const TERMS: usize = 4;

pub fn saturate(module: &mut Module<'_>, _: &Settings) -> Result<(), Diagnostic> {
    let make = Arithmetic::new(module);
    let ops = module.op().nested();
    let sampled = from_samples(&ops);
    for op in ops {
        let Kind::Prim(prim @ (Prim::MinSI | Prim::MaxSI | Prim::AbsI | Prim::CmpI { .. })) = op.kind() else {
            continue;
        };
        if op.operand(0).scalar() != Scalar::I32 || !sampled.contains(&op.result()) {
            continue;
        }
        let operands = op.operands().into_iter().map(|operand| make.range(operand));
        let needed = operands.reduce(Range::join).map_or(0, lane_bits);
        make.builder.before(op);
        let mut narrower = [8, 16].into_iter().filter(|&bits| bits < needed);
        if let Some(better) = narrower.find_map(|bits| Lanes { make: &make, bits }.rewrite(prim, op)) {
            make.replace(op.result(), better);
        }
    }
    module.functions().into_iter().for_each(rewrite::drop_unused);
    Ok(())
}

/// Unsigned lanes of one width.
struct Lanes<'a, 'c> {
    make: &'a Arithmetic<'c>,
    bits: u32,
}

impl<'c> Lanes<'_, 'c> {
    fn rewrite(&self, prim: Prim, op: Op<'c>) -> Option<Value<'c>> {
        match prim {
            Prim::CmpI { predicate } => self.compare(predicate, op.operand(0), op.operand(1)),
            Prim::AbsI => {
                let (plus, minus) = self.sides(&self.sum(&[(op.operand(0), 1)]))?;
                let (&[a], &[b]) = (&plus[..], &minus[..]) else { return None };
                Some(self.make.prim(Prim::OrI, &[self.subtract(a, b), self.subtract(b, a)]))
            }
            // A result that the lanes hold is its own limit.
            _ if self.hold(op.result()) => self.limit_choice(op.result(), CHOICES, &mut 1),
            _ => None,
        }
    }

    fn hold(&self, value: Value<'c>) -> bool {
        fits_unsigned(self.make.range(value), self.bits)
    }

    fn add(&self, a: Value<'c>, b: Value<'c>) -> Value<'c> {
        self.make.min(self.make.prim(Prim::AddI, &[a, b]), self.make.int(lane_maximum(self.bits)))
    }

    fn subtract(&self, a: Value<'c>, b: Value<'c>) -> Value<'c> {
        self.make.prim(Prim::SubSatU, &[a, b])
    }

    fn multiply(&self, value: Value<'c>, factor: i64) -> Value<'c> {
        if factor == 2 {
            return self.add(value, value);
        }
        let (make, maximum) = (self.make, lane_maximum(self.bits));
        let overflows = make.with(IntPredicate::Greater, value, maximum / factor);
        make.prim(Prim::Select, &[overflows, make.int(maximum), make.times(value, factor)])
    }

    /// Takes a sum apart until the lanes hold its terms.
    fn sum(&self, parts: &[(Value<'c>, i64)]) -> Linear<'c> {
        let mut fuel = 0..4 * TERMS;
        Linear::of(parts, |value| !self.hold(value) && fuel.next().is_some())
    }

    /// The values that a short sum adds and those that it subtracts, if the lanes hold them all.
    fn sides(&self, sum: &Linear<'c>) -> Option<(Vec<Value<'c>>, Vec<Value<'c>>)> {
        let count: i64 = sum.terms.iter().map(|(_, factor)| factor.abs()).sum();
        let all_held = sum.terms.iter().all(|&(term, _)| self.hold(term));
        if count > TERMS as i64 || sum.constant.abs() > lane_maximum(self.bits) || !all_held {
            return None;
        }
        let side = |sign: i64| {
            let copies = |&(term, factor): &(Value<'c>, i64)| vec![term; (factor * sign).max(0) as usize];
            let constant = (sum.constant * sign > 0).then(|| self.make.int(sum.constant.abs()));
            sum.terms.iter().flat_map(copies).chain(constant).collect()
        };
        Some((side(1), side(-1)))
    }

    /// A value limited to the lanes. No more than `spare` parts of it may be limited in wider ones.
    fn limit(&self, value: Value<'c>, depth: u32, spare: &mut u32) -> Option<Value<'c>> {
        if self.hold(value) {
            return Some(value);
        }
        let saved = *spare;
        let inside = self.limit_choice(value, depth, spare).or_else(|| self.limit_sum(&self.sum(&[(value, 1)]), true));
        inside.or_else(|| {
            *spare = saved.checked_sub(1)?;
            Some(self.make.clamp(value, 0, lane_maximum(self.bits)))
        })
    }

    /// Limiting keeps the order of numbers, so it commutes with any choice between two.
    fn limit_choice(&self, value: Value<'c>, depth: u32, spare: &mut u32) -> Option<Value<'c>> {
        let (prim @ (Prim::MinSI | Prim::MaxSI | Prim::Select), operands) = value.as_prim()? else { return None };
        let [.., a, b] = operands[..] else { return None };
        let depth = depth.checked_sub(1)?;
        let (a, b) = (self.limit(a, depth, spare)?, self.limit(b, depth, spare)?);
        Some(match prim {
            Prim::MinSI => self.make.min(a, b),
            Prim::MaxSI => self.make.max(a, b),
            _ => self.make.prim(prim, &[operands[0], a, b]),
        })
    }

    fn limit_sum(&self, sum: &Linear<'c>, may_split: bool) -> Option<Value<'c>> {
        if sum.terms.is_empty() {
            return Some(self.make.int(sum.constant.clamp(0, lane_maximum(self.bits))));
        }
        if let Some((factor, rest)) = sum.factorised()
            && factor <= lane_maximum(self.bits)
        {
            return Some(self.multiply(self.limit_sum(&rest, may_split)?, factor));
        }
        let Some((plus, minus)) = self.sides(sum) else {
            return if may_split { self.limit_sum_of_choice(sum) } else { None };
        };
        match (&plus[..], &minus[..]) {
            (_, []) => plus.iter().copied().reduce(|a, b| self.add(a, b)),
            (&[a], _) => Some(minus.iter().fold(a, |a, &b| self.subtract(a, b))),
            // One of the two differences is 0, so only one step can saturate.
            (&[a, b], &[c]) => Some(self.subtract(self.add(a, self.subtract(b, c)), self.subtract(c, b))),
            _ => None,
        }
    }

    /// Takes `x + (c ? a : b)` as `c ? x + a : x + b`.
    fn limit_sum_of_choice(&self, sum: &Linear<'c>) -> Option<Value<'c>> {
        let index = sum.terms.iter().position(|&(term, _)| !self.hold(term))?;
        let (Prim::Select, operands) = sum.terms[index].0.as_prim()? else { return None };
        let arm = |choice: Value<'c>| {
            let mut parts = sum.terms.clone();
            parts[index].0 = choice;
            parts.push((self.make.int(sum.constant), 1));
            self.limit_sum(&self.sum(&parts), false)
        };
        Some(self.make.prim(Prim::Select, &[operands[0], arm(operands[1])?, arm(operands[2])?]))
    }

    fn compare(&self, predicate: IntPredicate, left: Value<'c>, right: Value<'c>) -> Option<Value<'c>> {
        use IntPredicate::{Equal, Greater, GreaterOrEqual, Less, LessOrEqual, NotEqual};
        let sign = if matches!(predicate, Less | LessOrEqual) { -1 } else { 1 };
        let mut sum = self.sum(&[(left, sign), (right, -sign)]);
        // If the difference of the two sides could wrap, its terms would not tell their order.
        let cannot_wrap = [left, right].iter().all(|&side| self.make.range(side).magnitude() < 1e9);
        let bound = -std::mem::take(&mut sum.constant) - i64::from(matches!(predicate, GreaterOrEqual | LessOrEqual));
        let (plus, minus) = self.sides(&sum).filter(|_| cannot_wrap && bound.abs() <= lane_maximum(self.bits))?;
        let make = self.make;
        // An order now asks whether the sum of the terms is greater than the bound.
        Some(match (predicate, &plus[..], &minus[..]) {
            (Equal | NotEqual, &[a], &[b]) if bound == 0 => make.prim(predicate, &[a, b]),
            (Equal | NotEqual, &[a], []) => make.with(predicate, a, bound),
            _ if !matches!(predicate, Less | LessOrEqual | Greater | GreaterOrEqual) => return None,
            (_, &[a], &[b]) => match bound {
                0 => make.prim(Greater, &[a, b]),
                -1 => make.prim(GreaterOrEqual, &[a, b]),
                1.. => make.with(Greater, self.subtract(a, b), bound),
                _ => make.with(Less, self.subtract(b, a), -bound),
            },
            (_, _, []) if bound < lane_maximum(self.bits) => {
                make.with(Greater, plus.into_iter().reduce(|a, b| self.add(a, b))?, bound)
            }
            (_, [], _) => make.with(Less, minus.into_iter().reduce(|a, b| self.add(a, b))?, -bound),
            _ => return None,
        })
    }
}
