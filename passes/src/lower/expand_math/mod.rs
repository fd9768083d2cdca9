//! Turns maths functions into arithmetic.
//!
//! Requires: structured `kernel` IR.
//! Ensures: no `kernel.math`, `arith.remf` or `math.round`, and for SSE4 no `math.fma`. The bits stay,
//! except on a GPU, which has no float64 and so always gets the fast functions.
//! Leaves: `arith.remf` on a GPU, whose back end computes it in integers.
//! Order: after `tabulate`, which replaces whole functions.

mod fma;
mod machine;
mod remainder;

use std::cell::LazyCell;

use mlirexpr_dialects::ir::{Builder, Module, Op, Value};
use mlirexpr_dialects::ops::{Kind, Prim};
use mlirexpr_dialects::target::Target;
use mlirexpr_dialects::{Accuracy, Diagnostic, Settings};
use mlirexpr_stdlib::math::{self, Facts};

use self::machine::Expander;
use crate::analysis::range::Ranges;
use crate::support::rewrite::tidy;

pub fn expand_math(module: &mut Module<'_>, settings: &Settings) -> Result<(), Diagnostic> {
    let (builder, target) = (module.builder(), settings.target);
    for function in module.functions() {
        let is_wanted = |prim| match prim {
            Prim::RemF => target != Target::Gpu,
            // Only the program's own: the maths functions keep to a GPU's tolerance unfused.
            Prim::Fma => target == Target::Gpu,
            _ => matches!(prim, Prim::Math { .. } | Prim::Round),
        };
        let ops = find(function, is_wanted);
        // Expanding an op loses what is known of its result, so all the questions come first.
        let facts = facts(module, function, &ops);
        for (&(op, prim), facts) in ops.iter().zip(facts) {
            builder.before(op);
            let operands = op.operands();
            op.replace(&[match prim {
                Prim::Math { function, accuracy } => {
                    let accuracy = if target == Target::Gpu { Accuracy::Fast } else { accuracy };
                    let operands: Vec<_> = operands.into_iter().zip(facts).collect();
                    math::expand(&Expander { builder: &builder, target }, function, accuracy, &operands)
                }
                Prim::RemF => remainder::build(&builder, (operands[0], facts[0]), (operands[1], facts[1])),
                Prim::Fma => fma::emulate_in_place(&builder, operands[0], operands[1], operands[2]),
                _ => round(&builder, operands[0]),
            }]);
        }
        if !ops.is_empty() {
            tidy(module, function);
        }

        // Cranelift sees to this itself.
        let lacks_fma = target.is_tuned() && !target.has_fma;
        let fused = if lacks_fma { find(function, |prim| prim == Prim::Fma) } else { Vec::new() };
        for &(op, _) in &fused {
            builder.before(op);
            op.replace(&[fma::emulate(&builder, op.operand(0), op.operand(1), op.operand(2))]);
        }
        if !fused.is_empty() {
            tidy(module, function);
        }
    }
    Ok(())
}

fn find(function: Op<'_>, is_wanted: impl Fn(Prim) -> bool) -> Vec<(Op<'_>, Prim)> {
    let ops = function.nested().into_iter();
    ops.filter_map(|op| {
        if let Kind::Prim(prim) = op.kind()
            && is_wanted(prim)
        {
            Some((op, prim))
        } else {
            None
        }
    })
    .collect()
}

/// What is known of each operand of each op.
fn facts<'c>(module: &Module<'c>, function: Op<'c>, ops: &[(Op<'c>, Prim)]) -> Vec<Vec<Facts>> {
    let ranges = LazyCell::new(|| Ranges::of(module, function));
    let of = |value| {
        let range = ranges.get(value);
        // Rounding is monotone, so rounded bounds still hold for floats.
        let (low, high) = (range.min as f32, range.max as f32);
        Facts { low, high, may_be_nan: range.nan, may_be_denormal: range.step < f32::MIN_EXP - 1 }
    };
    ops.iter().map(|(op, _)| op.operands().into_iter().map(of).collect()).collect()
}

/// Halves go away from zero.
fn round<'c>(builder: &Builder<'c>, value: Value<'c>) -> Value<'c> {
    // A whole half would carry the float just below it up to 1. This one still carries each true half, by rounding.
    let almost_half = builder.float(value.ty(), 0.5_f32.next_down().into());
    let nudge = builder.prim(Prim::CopySign, &[almost_half, value]);
    builder.prim(Prim::Trunc, &[builder.prim(Prim::AddF, &[value, nudge])])
}
