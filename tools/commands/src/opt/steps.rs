//! Which steps the flags ask for: the passes, and the lowerings that follow them in the back ends.

use anyhow::anyhow;
use mlirexpr_backends::{llvm, spirv};
use mlirexpr_dialects::ir::Module;
use mlirexpr_dialects::{Diagnostic, Level, Step};
use mlirexpr_passes::pipeline::{self, Pass};
use mlirexpr_passes::{Driver, LAST_PASS, verify};

use crate::console::Outcome;

#[derive(Clone, Copy)]
pub enum Named {
    Pass(&'static Pass),
    ToLlvm,
    ToSpirv,
}

impl Named {
    pub fn all() -> impl Iterator<Item = Self> {
        pipeline::all().map(Self::Pass).chain([Self::ToLlvm, Self::ToSpirv])
    }

    pub fn find(name: &str) -> Outcome<Self> {
        let found = Self::all().find(|named| named.step().name == name);
        found.ok_or_else(|| anyhow!("there is no pass called `{name}`; `--list-passes` shows them all"))
    }

    pub fn step(self) -> &'static Step {
        match self {
            Self::Pass(pass) => &pass.step,
            Self::ToLlvm => &llvm::LOWERING,
            Self::ToSpirv => &spirv::LOWERING,
        }
    }

    pub fn run_alone(self, driver: &mut Driver<'_>, module: &mut Module<'_>) -> Result<(), Diagnostic> {
        match self {
            Self::Pass(pass) => driver.run_alone(module, pass),
            Self::ToLlvm => driver.step(module, self.step(), llvm::lower).map(drop),
            Self::ToSpirv => driver
                .step(module, self.step(), |module| {
                    spirv::lower(module, spirv::Capabilities::FULL, spirv::Residency::Host)
                })
                .map(drop),
        }
    }

    /// Runs a lowering, unless the module has been through it.
    pub fn reach(self, driver: &mut Driver<'_>, module: &mut Module<'_>) -> Result<(), Diagnostic> {
        match self.step().gives {
            Some(level) if level == verify::level_of(module) => verify::verify(module, level),
            _ => self.run_alone(driver, module),
        }
    }
}

/// Runs what is left of the pipeline for a module, up to and including `last`.
pub fn resume(driver: &mut Driver<'_>, module: &mut Module<'_>, last: Option<Named>) -> Result<(), Diagnostic> {
    let position = |name: &str| pipeline::all().position(|pass| pass.step.name == name);
    let start = module.text(LAST_PASS).and_then(position).map_or(0, |done| done + 1);
    let end = last.and_then(|last| position(last.step().name)).unwrap_or(usize::MAX);
    let is_due = |pass: &&Pass| position(pass.step.name).is_some_and(|at| (start..=end).contains(&at));
    let passes = pipeline::between(verify::level_of(module), Level::Plane).filter(is_due);
    driver.run(module, passes)?;
    match last {
        Some(lowering @ (Named::ToLlvm | Named::ToSpirv)) => lowering.reach(driver, module),
        _ => Ok(()),
    }
}
