//! The passes, in the order that they run. The [`Driver`](crate::Driver) runs them.

use mlirexpr_dialects::ir::Module;
use mlirexpr_dialects::ops::Kind;
use mlirexpr_dialects::target::Target;
use mlirexpr_dialects::{Diagnostic, Level, Settings, Step};

use crate::{check, integers, lower, optimise, schedule, vectorize};

/// A named transformation of a module.
pub struct Pass {
    pub step: Step,
    pub(crate) run: fn(&mut Module<'_>, &Settings) -> Result<(), Diagnostic>,
    /// Whether the pipeline includes the pass.
    pub(crate) wanted: fn(&Settings) -> bool,
    /// The ops that must be gone afterwards, although the level allows them.
    pub(crate) removes: Option<fn(&Kind, &Settings) -> bool>,
}

/// Each row is a summary, a name, a function, the levels that it takes, `=>` and the level that it gives if that is
/// another, and when it runs.
macro_rules! passes {
    ($(
        #[doc = $summary:literal]
        $name:literal, $run:path, $first:ident $(..= $last:ident)? $(=> $gives:ident)?, $wanted:ident
        $(, removes $removes:path)?;
    )*) => {
        &[$(Pass {
            step: Step {
                name: $name,
                summary: $summary.trim_ascii(),
                takes: Level::$first..=last!(Level::$first $(, Level::$last)?),
                gives: last!(None $(, Some(Level::$gives))?),
            },
            run: $run,
            wanted: $wanted,
            removes: last!(None $(, Some($removes))?),
        }),*]
    };
}

macro_rules! last {
    ($only:expr) => {
        $only
    };
    ($default:expr, $given:expr) => {
        $given
    };
}

static PASSES: &[Pass] = passes! {
    /// Checks the limits on sorts and maths functions
    "check-size", check::check_size, Rpn..=Pixel, always;
    /// Checks the depth of the stack on every path
    "stack-balance", check::stack_balance, Rpn..=Pixel, always;
    /// Turns stack slots into values
    "rpn-to-pixel", check::rpn_to_pixel, Rpn..=Pixel => Pixel, always;
    /// Checks that every path assigns before it reads
    "definite-assignment", check::definite_assignment, Pixel, always;

    /// Makes reads of a property see earlier writes
    "shadow-properties", lower::shadow_properties, Pixel, always;
    /// Turns variables into values
    "to-ssa", lower::to_ssa, Pixel => Ssa, always;
    /// Gives the program its formats, sizes, types and checks
    "bind", lower::bind, Ssa => Kernel, always;

    // No program is refused from here on, and the interpreter starts here.

    /// Turns jumps into nested branches and loops
    "structurize", lower::structurize, Kernel..=Structured => Structured, always;
    /// Unrolls small loops of a fixed length
    "unroll", optimise::unroll, Structured, optional;
    /// Turns small arrays with constant indices into values
    "promote-arrays", optimise::promote_arrays, Structured, optional;
    /// Folds constants, and applies rules that keep the result
    "simplify", optimise::simplify, Structured, optional;
    /// Folds branches, and thins out what loops carry
    "simplify-control", optimise::simplify_control, Structured, optional;
    // After `simplify`, which finds the loads that are taps, and before `integerize`, which then sees across stages.
    /// Chooses where each stage is computed: inline, in rows or at the root
    "place-stages", schedule::place_stages, Structured, optional;
    /// Moves the stages that are placed inline into their consumers
    "inline-stages", schedule::inline_stages, Structured, optional;
    /// Computes in integers where float32 would be exact
    "integerize", integers::integerize, Structured, optional;
    // Not optional: without it one frame can take thousands of times as long, which no first tier makes up for.
    /// Runs loops, arrays and sorts that are the same for all pixels once
    "hoist-invariants", schedule::hoist_invariants, Structured, always;
    /// Compares the argument of a rising function with a threshold, in place of its result
    "move-thresholds", optimise::move_thresholds, Structured, for_speed;
    /// Rounds stored fractions in narrow integers
    "round-in-integers", integers::round_in_integers, Structured, for_speed;
    // Tables replace whole maths functions, so they come before those are expanded.
    /// Looks up costly functions of one narrow integer
    "tabulate", schedule::tabulate, Structured, for_speed;
    /// Computes what depends on the column alone once
    "hoist-columns", schedule::hoist_columns, Structured, for_speed;
    /// Shares sums, extremes and sorted columns between pixels
    "share-taps", schedule::share_taps, Structured, for_speed;
    /// Replaces divisions by constants, and fuses exact products
    "cheapen-floats", optimise::cheapen_floats, Structured, for_speed;
    /// Turns sorts into networks, cut down to the outputs in use
    "expand-ranks", lower::expand_ranks, Structured, always, removes lower::is_sort;
    /// Turns maths functions into arithmetic
    "expand-math", lower::expand_math, Structured, always, removes lower::needs_expansion;
    /// Limits and compares sums of samples in the samples' own lanes
    "saturate", integers::saturate, Structured, for_speed;
    /// Adds terms of equal weight before it multiplies them
    "regroup-sums", integers::regroup_sums, Structured, for_speed;
    // Last, because every other pass expects integers of 32 bits.
    /// Gives each integer the narrowest lanes that hold it
    "narrow", integers::narrow, Structured => Narrow, for_speed;
    /// Folds constants, merges equal ops and drops unused ones
    "clean-up", optimise::clean_up, Kernel..=Plane, always;

    // The SPIR-V back end starts here.

    /// Computes several rows at once where they share taps
    "jam-rows", schedule::jam_rows, Structured..=Narrow => Narrow, for_speed;
    /// Turns a select with a costly arm into a branch
    "skip-arms", schedule::skip_arms, Structured..=Narrow, for_speed;
    /// Decides lanes, borders, the means of each read and the use of the caches
    "vectorize-plan", vectorize::vectorize_plan, Structured..=Narrow, for_speed;
    /// Builds the loops over a plane, in vectors
    "vectorize", vectorize::vectorize, Structured..=Narrow => Plane, on_cpu;
};

pub fn all() -> impl Iterator<Item = &'static Pass> {
    PASSES.iter()
}

pub fn find(name: &str) -> Option<&'static Pass> {
    all().find(|pass| pass.step.name == name)
}

/// The passes that take a module from one level until it first reaches another. For a GPU they end before
/// [`Level::Plane`].
pub fn between(from: Level, to: Level) -> impl Iterator<Item = &'static Pass> {
    let mut level = from;
    all().filter(move |pass| {
        let is_due = level < to && pass.step.takes.contains(&level);
        if is_due {
            level = pass.step.gives.unwrap_or(level);
        }
        is_due
    })
}

/// The passes ahead of the postfix back end, whose readers shadow properties themselves.
pub fn for_postfix() -> impl Iterator<Item = &'static Pass> {
    between(Level::Rpn, Level::Ssa).filter(|pass| pass.step.name != "shadow-properties")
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

fn on_cpu(settings: &Settings) -> bool {
    settings.target != Target::Gpu
}
