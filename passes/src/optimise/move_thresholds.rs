//! Compares the argument of a rising function with a threshold, in place of its result.
//!
//! An edge mask that is binarised asks whether a rounded, scaled square root is above some level. The sum under the
//! root can answer that alone.
//!
//! Requires: structured `kernel` IR with integers of 32 bits.
//! Ensures: the same truth for every argument. Rounding never reverses an order, so the ops themselves, tried by
//! bisection, give the exact place at which the truth changes.
//! Leaves: a function whose result is also used elsewhere, and maths functions, which need not rise in their last bit.
//! Order: after `inline-stages`, because the function and the comparison are often two filters.

use mlirexpr_dialects::ir::{Builder, Module, Op, Scalar, Value};
use mlirexpr_dialects::ops::{FloatPredicate, IntPredicate, Kind, Prim};
use mlirexpr_dialects::{Diagnostic, Settings};

use crate::analysis::formula::Formula;
use crate::analysis::range::Ranges;
use crate::support::rewrite::drop_unused;

pub fn move_thresholds(module: &mut Module<'_>, _: &Settings) -> Result<(), Diagnostic> {
    let mut comparisons = module.op().nested();
    comparisons.retain(|&op| is_threshold(op) && rising_step(op.operand(0)).is_some());
    if comparisons.is_empty() {
        return Ok(());
    }
    let (builder, ranges) = (module.builder(), Ranges::all(module));
    for comparison in comparisons {
        builder.before(comparison);
        if let Some(moved) = move_threshold(&builder, comparison, &ranges) {
            comparison.result().replace_with(moved);
        }
    }
    module.functions().into_iter().for_each(drop_unused);
    Ok(())
}

/// Whether an op asks on which side of a constant a number lies.
fn is_threshold(op: Op<'_>) -> bool {
    let predicate = match op.kind() {
        Kind::Prim(Prim::CmpF { predicate }) => predicate.on_integers(),
        Kind::Prim(Prim::CmpI { predicate }) => Some(predicate),
        _ => None,
    };
    use IntPredicate::{Greater, GreaterOrEqual, Less, LessOrEqual};
    matches!(predicate, Some(Greater | GreaterOrEqual | Less | LessOrEqual)) && op.operand(1).as_constant().is_some()
}

/// The op that gives `value`, if nothing else needs it and it never falls as its first operand rises.
fn rising_step(value: Value<'_>) -> Option<Op<'_>> {
    let (prim, operands) = value.as_prim()?;
    let constant = operands.get(1).and_then(|operand| operand.as_float()).filter(|constant| constant.is_finite());
    let rises = match prim {
        Prim::Floor | Prim::Ceil | Prim::Trunc | Prim::Round | Prim::RoundEven => true,
        Prim::Sqrt | Prim::SIToFP | Prim::ToInt | Prim::Quantize { bits: ..32 } => true,
        Prim::AddF | Prim::SubF | Prim::MinF | Prim::MaxF => constant.is_some(),
        Prim::MulF | Prim::DivF => constant.is_some_and(|constant| constant > 0.0),
        _ => false,
    };
    let has_usual_types = [value, operands[0]].iter().all(|value| matches!(value.scalar(), Scalar::F32 | Scalar::I32));
    if rises && has_usual_types && value.has_one_use() { value.definition() } else { None }
}

fn move_threshold<'c>(builder: &Builder<'c>, comparison: Op<'c>, ranges: &Ranges<'c>) -> Option<Value<'c>> {
    let (mut argument, mut ops) = (comparison.operand(0), vec![comparison]);
    while let Some(step) = rising_step(argument) {
        if step.kind() == Prim::Sqrt.into() && ranges.get(step.operand(0)).min < 0.0 {
            break;
        }
        ops.push(step);
        argument = step.operand(0);
    }
    ops.reverse();
    let (ty, range, mut formula) = (argument.scalar(), ranges.get(argument), Formula::new(argument, &ops));
    let mut holds = |rank: i64| formula.at(bits_of_rank(ty, rank)) != 0;

    let (mut low, mut high) = (rank_of(ty, range.min), rank_of(ty, range.max));
    let holds_above = holds(high);
    if ops.len() == 1 || low >= high || holds(low) == holds_above {
        return None;
    }
    while high - low > 1 {
        let middle = low.midpoint(high);
        (low, high) = if holds(middle) == holds_above { (low, middle) } else { (middle, high) };
    }

    let threshold = builder.constant(ty, bits_of_rank(ty, high));
    if ty == Scalar::I32 {
        let predicate = if holds_above { IntPredicate::GreaterOrEqual } else { IntPredicate::Less };
        return Some(builder.compare_ints(predicate, argument, threshold));
    }
    // No order holds for NaN, so where the original does, the opposite one is asked for and denied.
    let holds_for_nan = range.nan && formula.at(f32::NAN.to_bits().into()) != 0;
    let predicate = if holds_above != holds_for_nan { FloatPredicate::GreaterOrEqual } else { FloatPredicate::Less };
    let compared = builder.compare_floats(predicate, argument, threshold);
    Some(if holds_for_nan { builder.not(compared) } else { compared })
}

/// Counts the values of a type from zero, in order. Both zeros of a float have the rank 0.
fn rank_of(ty: Scalar, number: f64) -> i64 {
    if ty.is_float() { i64::from((number.abs() as f32).to_bits()) * number.signum() as i64 } else { number as i64 }
}

fn bits_of_rank(ty: Scalar, rank: i64) -> u64 {
    if ty.is_float() { rank.unsigned_abs() | u64::from(rank < 0) << 31 } else { ty.wrap(rank) }
}
