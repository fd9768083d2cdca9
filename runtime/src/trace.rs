//! Follows one pixel through a program, on the interpreter.

use std::ops::ControlFlow;
use std::sync::Arc;

use mlirexpr_backends::frame::{Call, Inputs};
use mlirexpr_backends::interpreter::{Event, Interpreter, Probe};
use mlirexpr_dialects::Level;
use mlirexpr_dialects::source::Sources;

use crate::platform::with_ieee_floats;
use crate::report::Report;
use crate::unit::Unit;

/// A program with a probe at each token or statement. The probes change no value.
pub struct Tracer {
    interpreter: Interpreter,
    sources: Arc<Sources>,
}

impl Tracer {
    pub fn new(unit: Unit) -> Result<Self, Report> {
        let unit = unit.probed();
        let summary = unit.check()?;
        let interpreter = unit.compile(&summary, Level::Kernel, |module, _| Interpreter::new(module))?;
        Ok(Self { interpreter, sources: summary.sources })
    }

    pub fn probes(&self) -> &[Probe] {
        self.interpreter.probes()
    }

    /// The texts that the probes point into.
    pub fn sources(&self) -> &Sources {
        &self.sources
    }

    /// Tells `watch` what happens at a pixel of the unit's `plane`. For a `SingleExpr`, all three numbers are 0.
    pub fn run(
        &self,
        number: u32,
        inputs: &dyn Inputs,
        plane: usize,
        pixel: [u32; 2],
        watch: impl FnMut(Event<'_>) -> ControlFlow<()>,
    ) -> Result<(), Report> {
        let call = Call { number, inputs, outputs: &mut [], first_plane: plane, writes: Vec::new() };
        with_ieee_floats(|| self.interpreter.trace(&call, pixel, watch))
            .map_err(|fault| Report::new(vec![fault], &self.sources))
    }
}
