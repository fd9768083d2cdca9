//! The passes, in the order that they run.

use mlirexpr_dialects::ir::Module;
use mlirexpr_dialects::{Diagnostic, Settings};

use crate::{check, integers, lower, optimise, schedule, vectorize};

/// A named transformation of a module.
pub struct Pass {
    pub name: &'static str,
    pub summary: &'static str,
    pub run: fn(&mut Module<'_>, &Settings) -> Result<(), Diagnostic>,
    /// Whether the pipeline includes the pass.
    pub wanted: fn(&Settings) -> bool,
}

macro_rules! passes {
    ($($name:literal, $run:path, $wanted:ident, $summary:literal;)*) => {
        &[$(Pass { name: $name, summary: $summary, run: $run, wanted: $wanted }),*]
    };
}

/// From a front end's output to `pixel` IR that is known to be well formed.
pub const CHECK: &[Pass] = passes! {
    "check-size", check::check_size, always, "Checks the limits on sorts and maths functions";
    "stack-balance", check::stack_balance, always, "Checks the depth of the stack on every path";
    "rpn-to-pixel", check::rpn_to_pixel, always, "Turns stack slots into values";
    "definite-assignment", check::definite_assignment, always, "Checks that every path assigns before it reads";
};

/// In place of [`BIND`] for the postfix back end, whose readers shadow properties themselves.
pub const PRINT: &[Pass] = passes! {
    "to-ssa", lower::to_ssa, always, "Turns variables into values";
};

/// On to `kernel` IR. Nothing can be refused after these, and the interpreter starts here.
pub const BIND: &[Pass] = passes! {
    "shadow-properties", lower::shadow_properties, always, "Makes reads of a property see earlier writes";
    "to-ssa", lower::to_ssa, always, "Turns variables into values";
    "bind", lower::bind, always, "Gives the program its formats, sizes, types and checks";
};

/// On to structured control flow over plain arithmetic. The SPIR-V back end starts here.
pub const OPTIMISE: &[Pass] = passes! {
    "structurize", lower::structurize, always, "Turns jumps into nested branches and loops";
    "unroll", optimise::unroll, optional, "Unrolls small loops of a fixed length";
    "promote-arrays", optimise::promote_arrays, optional, "Turns small arrays with constant indices into values";
    "simplify", optimise::simplify, optional, "Folds constants, and applies rules that keep the result";
    "simplify-control", optimise::simplify_control, optional, "Folds branches, and thins out what loops carry";
    "integerize", integers::integerize, optional, "Computes in integers where float32 would be exact";
    "round-in-integers", integers::round_in_integers, for_speed, "Rounds stored fractions in narrow integers";
    // Tables replace whole maths functions, so they come before those are expanded.
    "tabulate", schedule::tabulate, for_speed, "Looks up costly functions of one narrow integer";
    "hoist-columns", schedule::hoist_columns, for_speed, "Computes what depends on the column alone once";
    "share-taps", schedule::share_taps, for_speed, "Shares sums, extremes and sorted columns between pixels";
    "cheapen-floats", optimise::cheapen_floats, for_speed, "Replaces divisions by constants, and fuses exact products";
    "expand-ranks", lower::expand_ranks, always, "Turns sorts into networks, cut down to the outputs in use";
    "expand-math", lower::expand_math, always, "Turns maths functions into arithmetic";
    "saturate", integers::saturate, for_speed, "Limits and compares sums of samples in the samples' own lanes";
    "regroup-sums", integers::regroup_sums, for_speed, "Adds terms of equal weight before it multiplies them";
    // Last, because every other pass expects integers of 32 bits.
    "narrow", integers::narrow, for_speed, "Gives each integer the narrowest lanes that hold it";
    "clean-up", optimise::clean_up, always, "Folds constants, merges equal ops and drops unused ones";
};

/// On to `plane` IR, which LLVM and Cranelift translate.
pub const VECTORIZE: &[Pass] = passes! {
    "jam-rows", schedule::jam_rows, for_speed, "Computes several rows at once where they share taps";
    "skip-arms", schedule::skip_arms, for_speed, "Turns a select with a costly arm into a branch";
    "vectorize", vectorize::vectorize, always, "Builds the loops over a plane, in vectors";
};

/// Every pass.
pub fn all() -> impl Iterator<Item = &'static Pass> {
    [CHECK, BIND, OPTIMISE, VECTORIZE].into_iter().flatten()
}

fn always(_: &Settings) -> bool {
    true
}

fn optional(settings: &Settings) -> bool {
    settings.optimise
}

fn for_speed(settings: &Settings) -> bool {
    settings.optimise && settings.target.is_tuned()
}
