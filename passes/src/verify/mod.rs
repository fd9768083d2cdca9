//! Checks what each [`Level`] promises, on top of the types, dominance and shapes of ops that MLIR checks.
//!
//! Passes and back ends take these promises for granted. The [`Driver`](crate::Driver) checks them around every
//! step in tests, in random programs and in `mlirexpr-opt`. `tests/verify` shows each rule refusing.

mod arithmetic;
mod control;
mod levels;
mod memory;
mod places;
mod plane;
mod totals;

use mlirexpr_dialects::ir::Module;
use mlirexpr_dialects::ops::Kind;
use mlirexpr_dialects::{Diagnostic, Level, Step};

pub use levels::level_of;

use crate::pipeline;

/// Refuses a module that breaks a promise of `level`.
pub fn verify(module: &Module<'_>, level: Level) -> Result<(), Diagnostic> {
    module.verify()?;
    let ops = levels::classify(module);
    if let Some(stray) = ops.iter().find(|op| !op.levels.as_ref().is_some_and(|levels| levels.contains(&level))) {
        return Err(Diagnostic::error(format!("{level} cannot hold {}", stray.describe())).at(stray.op));
    }
    rules(module, level)
}

/// Refuses a module that `step` cannot take, and otherwise gives the level at which it takes it.
pub fn admit(module: &Module<'_>, step: &Step) -> Result<Level, Diagnostic> {
    let ops = levels::classify(module);
    let level = levels::first_possible(&ops).clamp(*step.takes.start(), *step.takes.end());
    for op in &ops {
        let refusal = || {
            let (name, takes) = (step.name, step.takes.start());
            Diagnostic::error(format!("the pass `{name}` takes {takes}, but this holds {}", op.describe())).at(op.op)
        };
        let Some(levels) = &op.levels else {
            return Err(refusal().note("mlirexpr has no such op, or one of its attributes or types is malformed"));
        };
        if *levels.start() > level {
            return Err(refusal().note("the program has been lowered too far for it"));
        } else if *levels.end() < level {
            let exit = pipeline::all().find(|pass| pass.step.gives.is_some_and(|gives| gives > *levels.end()));
            return Err(match exit {
                Some(exit) => refusal().help(format!("run the passes up to `{}` first", exit.step.name)),
                None => refusal(),
            });
        }
    }
    rules(module, level).map(|()| level)
}

/// Refuses a module that holds an op which a pass had to remove.
pub(crate) fn none_left(module: &Module<'_>, is_removed: impl Fn(&Kind) -> bool) -> Result<(), Diagnostic> {
    match module.op().nested().into_iter().find(|op| is_removed(&op.kind())) {
        Some(op) => Err(op.error("should be gone")),
        None => Ok(()),
    }
}

/// The rules beyond which ops and types exist at a level.
fn rules(module: &Module<'_>, level: Level) -> Result<(), Diagnostic> {
    if (Level::Kernel..=Level::Narrow).contains(&level) {
        memory::images(module)?;
        memory::arrays(module)?;
        totals::taken_before_read(module)?;
        places::only_tapped(module)?;
        arithmetic::constant_operands(module)?;
    }
    if (Level::Structured..=Level::Plane).contains(&level) {
        control::structured(module)?;
    }
    if level == Level::Plane {
        plane::faults(module)?;
    }
    if level == Level::Plane || level == Level::Llvm {
        plane::entry_points(module)?;
    }
    Ok(())
}
