//! Runs a frame as far as one pixel needs, and reports what that pixel's probes see.

use std::ops::ControlFlow;

use mlirexpr_dialects::Diagnostic;
use mlirexpr_dialects::format::SampleFormat;
use mlirexpr_dialects::ops::ImageId;

use super::machine::Machine;
use super::program::{Interpreter, Probe, Reading, Stage, Step};
use crate::frame::Call;

pub enum Event<'a> {
    /// The pixel has passed one of [`Interpreter::probes`].
    Probe { index: usize, values: &'a [Reading] },
    /// A stage has ended. It has no store if it only measures, or if it is a `SingleExpr` that writes no sample.
    End(Option<Store>),
}

/// What a stage has left at the pixel.
pub struct Store {
    pub format: SampleFormat,
    /// The sample that the pixel's own store made, unless it was left out.
    pub own: Option<Reading>,
    /// The sample that is there once every pixel has run.
    pub last: Reading,
}

/// A fault, or `None` if the watcher has seen enough.
type Stop = Option<Diagnostic>;

impl Interpreter {
    pub fn probes(&self) -> &[Probe] {
        &self.probes
    }

    /// The module must be as `bind` left it, and the pixel inside the plane.
    pub fn trace(
        &self,
        call: &Call<'_, '_>,
        pixel: [u32; 2],
        mut watch: impl FnMut(Event<'_>) -> ControlFlow<()>,
    ) -> Result<(), Diagnostic> {
        let mut machine = Machine::new(self, call)?;
        let mut report = |event: Event<'_>| watch(event).continue_value().ok_or(None);
        let mut stages = self.sweeps.iter().flatten().peekable();
        while let Some(stage) = stages.next() {
            // Other pixels matter only to later stages, or if they can write to this one.
            let is_whole = stages.peek().is_some() || stage.steps.iter().any(|it| matches!(it, Step::Scatter { .. }));
            if let Err(stop) = self.trace_stage(&mut machine, stage, pixel, is_whole, &mut report) {
                return stop.map_or(Ok(()), Err);
            }
        }
        Ok(())
    }

    fn trace_stage(
        &self,
        machine: &mut Machine<'_>,
        stage: &Stage,
        pixel: [u32; 2],
        is_whole: bool,
        report: &mut impl FnMut(Event<'_>) -> Result<(), Stop>,
    ) -> Result<(), Stop> {
        let is_probed = stage.steps.iter().any(|step| matches!(step, Step::Probe { .. }));
        let [columns, rows] =
            if is_whole { [0..stage.schedule.width, 0..stage.schedule.height] } else { pixel.map(|at| at..at + 1) };
        let (mut own, mut values) = (None, Vec::new());
        for (x, y) in rows.flat_map(|y| columns.clone().map(move |x| (x, y))) {
            if !is_probed || [x, y] != pixel {
                machine.run(stage, x, y).map_err(|fault| fault.note(format!("it is pixel {x},{y} that fails")))?;
                continue;
            }
            machine.run_watched(stage, x, y, |machine, step| match *step {
                Step::Probe { index, ref operands } => {
                    values.clear();
                    values.extend(operands.iter().map(|&operand| machine.reading(operand)));
                    report(Event::Probe { index, values: &values })
                }
                Step::Store { image, .. } => {
                    own = Some(machine.sample(image, pixel));
                    Ok(())
                }
                _ => Ok(()),
            })?;
        }
        if !is_probed {
            return Ok(());
        }
        let store =
            |image: ImageId| Store { format: self.images[image].shape.format, own, last: machine.sample(image, pixel) };
        report(Event::End(target(stage).map(store)))
    }
}

/// The image that a stage writes.
fn target(stage: &Stage) -> Option<ImageId> {
    stage.steps.iter().find_map(|step| match *step {
        Step::Store { image, .. } | Step::Scatter { image, .. } => Some(image),
        _ => None,
    })
}
