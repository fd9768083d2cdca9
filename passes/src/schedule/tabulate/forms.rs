//! The forms that are cheaper than a table: steps, and lines. Each is checked against the function at every key.

use mlirexpr_dialects::ir::{Module, Op, Scalar, Value};
use mlirexpr_dialects::ops::{IntPredicate, Prim};
use mlirexpr_dialects::target::{Cost, Target};

use super::keys::{Candidate, candidates};
use crate::analysis::cost::CostModel;
use crate::analysis::formula::Formula;
use crate::analysis::range::Ranges;
use crate::analysis::variance::{Contents, Variances};
use crate::schedule::tables::{Analyses, Tables};
use crate::support::arithmetic::Arithmetic;
use crate::support::line::LimitedLine;
use crate::support::packing::Packing;
use crate::support::rewrite::drop_unused;

/// How many ops are evaluated for one module. It covers a few long formulas of 16-bit samples.
const TRIALS: usize = 1 << 23;
/// Beyond this, even a gather costs less than the comparisons.
const MOST_STEPS: usize = 12;
/// A function is looked at in so many places before all of it is.
const PROBES: i64 = 64;
/// A comparison and a choice.
const STEP: Cost = Cost::ops(2.0);
/// Two limits, a shift, a sum, the product and another shift, and changing the lanes on the way in and out.
const LINE: Cost = Cost::ops(8.0);

enum Form {
    /// The key at which each run of equal results starts, and their bits.
    Steps(Vec<(i64, u64)>),
    Line(LimitedLine),
}

pub fn replace<'c>(module: &Module<'c>, functions: &[Op<'c>], target: Target, longest: u64) {
    let (contents, ranges) = (Contents::of(module), Ranges::all(module));
    let (mut found, mut budget) = (Vec::new(), TRIALS);
    for &function in functions {
        let model = CostModel::new(module, target);
        let analyses = Analyses { variances: Variances::of(function, &contents), ranges: &ranges, model };
        for candidate in candidates(function, &analyses, longest) {
            found.extend(Form::fit(&candidate, &analyses.model, &mut budget).map(|form| (candidate, form)));
        }
    }
    if found.is_empty() {
        return;
    }
    let make = Arithmetic::new(module);
    for (Candidate { entry, key, .. }, form) in found {
        make.builder.before(entry.value.definition().expect("a function of a key is an op"));
        make.replace(entry.value, form.build(&make, key, entry.value.scalar()));
    }
    functions.iter().copied().for_each(drop_unused);
}

impl Form {
    /// The cheapest form that equals the candidate, if it costs less than both the candidate and its table.
    fn fit(candidate: &Candidate<'_>, model: &CostModel, budget: &mut usize) -> Option<Self> {
        let &Candidate { entry, key, first, last, cost } = candidate;
        let (length, bytes) = ((last - first + 1) as u32, entry.packing.format.bytes() as u32);
        let cost = cost.min(model.table_read(length, bytes));
        let step = STEP.in_lanes_of(bytes.max(Packing::of_integers(first..=last).format.bytes() as u32));
        // It must save at least one step, or it would replace what is as cheap already.
        let most_steps = (1..=MOST_STEPS).take_while(|&steps| step * (steps + 1) as f64 <= cost).last()?;

        let ops = Tables { entries: vec![entry], length, key: Some((key, first)) }.slice();
        let mut formula = Some(Formula::new(key, &ops)).filter(|formula| formula.is_closed)?;
        let mut at = |key: i64| formula.at(Scalar::I32.wrap(key));
        let mut keys = *budget / ops.len();
        let mut form = steps(first, last, &mut at, most_steps, &mut keys).map(Self::Steps);
        if form.is_none() && entry.value.scalar() == Scalar::I32 && LINE.in_lanes_of(2) < cost {
            form = LimitedLine::fit(first..=last, |key| Scalar::I32.signed(at(key)), &mut keys).map(Self::Line);
        }
        *budget = keys * ops.len();
        form
    }

    fn build<'c>(&self, make: &Arithmetic<'c>, key: Value<'c>, ty: Scalar) -> Value<'c> {
        match self {
            Self::Line(line) => line.build(make, key),
            // Every step of a condition turns it round.
            Self::Steps(runs) if ty == Scalar::Bool && runs.len() > 1 => {
                let first = if runs[0].1 == 0 { IntPredicate::GreaterOrEqual } else { IntPredicate::Less };
                runs[2..].iter().fold(make.with(first, key, runs[1].0), |holds, &(start, _)| {
                    make.prim(Prim::XorI, &[holds, make.with(IntPredicate::GreaterOrEqual, key, start)])
                })
            }
            Self::Steps(runs) => {
                runs[1..].iter().fold(make.builder.constant(ty, runs[0].1), |below, &(start, bits)| {
                    let is_reached = make.with(IntPredicate::GreaterOrEqual, key, start);
                    make.prim(Prim::Select, &[is_reached, make.builder.constant(ty, bits), below])
                })
            }
        }
    }
}

/// The runs of a function that changes at most `most` times. Each key that is tried comes out of `budget`.
fn steps(
    first: i64,
    last: i64,
    mut at: impl FnMut(i64) -> u64,
    most: usize,
    budget: &mut usize,
) -> Option<Vec<(i64, u64)>> {
    let mut runs = |stride: i64| {
        let mut runs: Vec<(i64, u64)> = Vec::new();
        for key in (first..=last).step_by(stride as usize) {
            *budget = budget.checked_sub(1)?;
            let bits = at(key);
            if runs.last().is_none_or(|&(_, before)| before != bits) {
                runs.push((key, bits));
            }
            if runs.len() > most + 1 {
                return None;
            }
        }
        Some(runs)
    };
    runs((last - first) / PROBES + 1).and_then(|_| runs(1))
}
