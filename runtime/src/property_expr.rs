//! The expressions of `Select` and `PropExpr`.

use std::sync::Arc;

use mlirexpr_backends::frame::Call;
use mlirexpr_dialects::settings::Mode;
use mlirexpr_dialects::target::Target;

use crate::platform::with_ieee_floats;
use crate::tiers::Kernel;
use crate::{Accuracy, Backend, Clip, Inputs, Number, Options, Report, Unit};

/// A postfix text that computes one number for each frame, from properties alone. A missing property is 0.
pub struct PropertyExpr(Arc<Kernel>);

impl PropertyExpr {
    pub fn new(clips: &[Clip], text: &str) -> Result<Self, Report> {
        // One evaluation for each frame never repays a compiler, and leaves time for the precise maths.
        let options = Options { backend: Backend::Interpreter, accuracy: Accuracy::Precise, ..Options::default() };
        // `N` is the caller's frame number, which the length of these clips does not bound.
        let clips: Vec<_> = clips.iter().map(|&clip| Clip { frames: u32::MAX, ..clip }).collect();
        Kernel::new(Unit::new(Mode::Properties, Target::Portable, &clips, 0, text, &options)?, &options).map(Self)
    }

    pub fn warnings(&self) -> impl Iterator<Item = Report> {
        let summary = &self.0.summary;
        summary.warnings.iter().map(|warning| Report::new(vec![warning.clone()], &summary.sources))
    }

    /// Whether the text reads a clip's properties.
    pub fn reads(&self, clip: usize) -> bool {
        self.0.summary.facts.queried.contains(&clip)
    }

    /// The number for a frame. No plane of `inputs` is asked for.
    pub fn evaluate(&self, number: u32, inputs: &dyn Inputs) -> Result<f32, Report> {
        let mut call = Call { number, inputs, outputs: &mut [], first_plane: 0, writes: Vec::new() };
        with_ieee_floats(|| self.0.run(&mut call, None))?;
        match call.writes.pop().and_then(|mut write| write.values.pop()) {
            Some(Number::Float(value)) => Ok(value as f32),
            _ => unreachable!("`bind` hands the result back as a float property"),
        }
    }
}
