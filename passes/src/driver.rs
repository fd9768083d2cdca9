//! The one loop that runs passes, for the engine, `mlirexpr-opt` and the tests alike.

use std::time::{Duration, Instant};

use mlirexpr_dialects::ir::Module;
use mlirexpr_dialects::{Diagnostic, Settings, Step};

use crate::pipeline::Pass;
use crate::verify;

/// The module's attribute that names the last pass of the pipeline to have run, so that a dump can be resumed.
pub const LAST_PASS: &str = "mlirexpr.after";

/// Sees the module after each step, with the time that the step took.
type Observer<'a> = dyn FnMut(&Step, &Module<'_>, Duration) -> Result<(), Diagnostic> + 'a;

/// Runs steps on modules. It takes the settings from the module, which need not have come from one text.
///
/// Each step ends by freeing the IR that it erased, so no handle of the context outlasts a step.
#[derive(Default)]
pub struct Driver<'a> {
    verifies: bool,
    observer: Option<Box<Observer<'a>>>,
    last_step: Option<&'static str>,
}

impl<'a> Driver<'a> {
    /// Whether to check that each step gets the level that it takes, and leaves the level that it gives.
    pub fn verifying(self, verifies: bool) -> Self {
        Self { verifies, ..self }
    }

    pub fn observed_by(
        self,
        observer: impl FnMut(&Step, &Module<'_>, Duration) -> Result<(), Diagnostic> + 'a,
    ) -> Self {
        Self { observer: Some(Box::new(observer)), ..self }
    }

    /// Runs a stretch of the pipeline, less the passes that the module's settings leave out.
    pub fn run(
        &mut self,
        module: &mut Module<'_>,
        passes: impl IntoIterator<Item = &'static Pass>,
    ) -> Result<(), Diagnostic> {
        let settings = module.settings()?;
        for pass in passes.into_iter().filter(|pass| (pass.wanted)(&settings)) {
            // Only a module that is printed needs it.
            if self.observer.is_some() {
                module.set_text(LAST_PASS, pass.step.name);
            }
            self.run_with(module, pass, &settings)?;
        }
        Ok(())
    }

    /// Runs one pass out of its turn, whether or not the settings want it.
    pub fn run_alone(&mut self, module: &mut Module<'_>, pass: &Pass) -> Result<(), Diagnostic> {
        let settings = module.settings()?;
        self.run_with(module, pass, &settings)
    }

    /// Runs `work` as `step`. A back end's lowering comes this way, as it may hand back more than the module.
    pub fn step<T>(
        &mut self,
        module: &mut Module<'_>,
        step: &Step,
        work: impl FnOnce(&mut Module<'_>) -> Result<T, Diagnostic>,
    ) -> Result<T, Diagnostic> {
        self.last_step = Some(step.name);
        let taken = if self.verifies { Some(verify::admit(module, step)?) } else { None };
        let start = Instant::now();
        let product = work(module)?;
        module.context().free_erased();
        let time = start.elapsed();
        // First, so that a dump holds the IR that is about to be refused.
        if let Some(observer) = &mut self.observer {
            observer(step, module, time)?;
        }
        if let Some(level) = taken {
            verify::verify(module, step.gives.unwrap_or(level)).map_err(|error| blame(step, error))?;
        }
        Ok(product)
    }

    /// The name of the step that was started last, for a caller that has caught a panic.
    pub fn last_step(&self) -> Option<&'static str> {
        self.last_step
    }

    fn run_with(&mut self, module: &mut Module<'_>, pass: &Pass, settings: &Settings) -> Result<(), Diagnostic> {
        self.step(module, &pass.step, |module| (pass.run)(module, settings))?;
        if self.verifies
            && let Some(is_removed) = pass.removes
        {
            verify::none_left(module, |kind| is_removed(kind, settings)).map_err(|error| blame(&pass.step, error))?;
        }
        Ok(())
    }
}

fn blame(step: &Step, error: Diagnostic) -> Diagnostic {
    error.into_internal().note(format!("after the pass `{}`", step.name))
}

#[cfg(test)]
mod tests {
    use mlirexpr_dialects::Level;
    use mlirexpr_dialects::ir::Context;

    use super::*;
    use crate::pipeline;

    /// The error from a pass of the pipeline whose work is left undone.
    fn neglect(name: &str, text: &str) -> Diagnostic {
        let context = Context::new();
        let mut module = Module::parse(&context, text).unwrap();
        let real = pipeline::find(name).unwrap();
        let idle = Pass { step: real.step.clone(), run: |_, _| Ok(()), ..*real };
        assert_eq!(Driver::default().run_alone(&mut module, &idle), Ok(()));
        let error = Driver::default().verifying(true).run_alone(&mut module, &idle).unwrap_err();
        assert!(error.is_internal() && error.notes.contains(&format!("after the pass `{name}`")), "{error:?}");
        assert_eq!(Driver::default().verifying(true).run_alone(&mut module, real), Ok(()));
        error
    }

    #[test]
    fn a_pass_must_reach_the_level_that_it_gives() {
        let error = neglect("structurize", "func.func @f() {\n cf.br ^end\n ^end:\n return }");
        assert_eq!(error.message, format!("internal error: {} cannot hold `cf.br`", Level::Structured));
    }

    #[test]
    fn an_expansion_must_leave_none_of_its_ops() {
        let function = |op| format!("func.func @f(%a: f32) -> f32 {{\n %b = {op}\n return %b : f32 }}");
        let error = neglect("expand-ranks", &function(r#""kernel.sort"(%a) : (f32) -> f32"#));
        assert_eq!(error.message, "internal error: `kernel.sort` should be gone");
        let error = neglect("expand-math", &function("math.round %a : f32"));
        assert_eq!(error.message, "internal error: `math.round` should be gone");
    }
}
