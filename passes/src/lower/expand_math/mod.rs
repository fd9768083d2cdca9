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
    // On a GPU only the program's own `fma` is emulated: the maths functions keep to its tolerance unfused.
    let is_gpu = target == Target::Gpu;
    for function in module.functions() {
        let ops = find(function, |prim| needs_expansion(&prim.into(), settings) || (prim == Prim::Fma && is_gpu));
        // Expanding an op loses what is known of its result, so all the questions come first.
        let facts = facts(module, function, &ops);
        for (&(op, prim), facts) in ops.iter().zip(facts) {
            builder.before(op);
            let operands = op.operands();
            op.replace(&[match prim {
                Prim::Math { function, accuracy } => {
                    let accuracy = if is_gpu { Accuracy::Fast } else { accuracy };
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

pub fn needs_expansion(kind: &Kind, settings: &Settings) -> bool {
    match kind {
        Kind::Prim(Prim::RemF) => settings.target != Target::Gpu,
        _ => matches!(kind, Kind::Prim(Prim::Math { .. } | Prim::Round)),
    }
}

fn find(function: Op<'_>, is_wanted: impl Fn(Prim) -> bool) -> Vec<(Op<'_>, Prim)> {
    let wanted = |op| match Op::kind(op) {
        Kind::Prim(prim) if is_wanted(prim) => Some((op, prim)),
        _ => None,
    };
    function.nested().into_iter().filter_map(wanted).collect()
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
