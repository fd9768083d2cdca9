//! Why a filter was refused or a frame failed, and when two such causes agree.

use std::fmt;
use std::ops::Deref;

use mlirexpr_runtime::{Cpu, Mode, Report, Unit};

use crate::{Case, FilterKind, Frames};

/// An error of the engine's. It derefs to the message.
pub struct Failure {
    report: Report,
    message: String,
}

impl From<Report> for Failure {
    fn from(report: Report) -> Self {
        Self { message: report.to_string(), report }
    }
}

impl Deref for Failure {
    type Target = str;

    fn deref(&self) -> &str {
        &self.message
    }
}

impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.message.fmt(f)
    }
}

impl Failure {
    /// Whether the compiler is at fault, and not the program.
    pub fn is_internal(&self) -> bool {
        self.report.is_internal()
    }

    /// Whether both blame the program, in the same words and at the same place.
    pub(crate) fn is_same_as(&self, other: &Self) -> bool {
        !self.is_internal() && self.report.diagnostics() == other.report.diagnostics()
    }

    /// The same for two texts of one program, in which places and the names in backquotes differ.
    pub(crate) fn is_like(&self, other: &Self) -> bool {
        let words = |failure: &Self| {
            let messages = failure.report.diagnostics().iter().map(|diagnostic| &diagnostic.message);
            messages.flat_map(|message| message.split('`').step_by(2)).collect::<String>()
        };
        !self.is_internal() && words(self) == words(other)
    }

    /// Whether some pixel of the case fails in just this way on the interpreter.
    ///
    /// Which pixel fails first depends on the width of the vectors, so a back end may report any pixel's fault.
    pub(crate) fn is_possible(&self, case: &Case, frames: &Frames) -> Result<bool, String> {
        // `SingleExpr` has one pixel, and so one way to fail.
        if case.filter == FilterKind::SingleExpr || self.is_internal() {
            return Ok(false);
        }
        let (clips, texts, options) = (case.clips()?, case.expr.items(), case.options()?);
        for plane in 0..options.format.unwrap_or(clips[0].format).planes() {
            let text = &texts[plane.min(texts.len() - 1)];
            if text.trim().is_empty() {
                continue;
            }
            let unit = Unit::new(Mode::Pixel, Cpu::Native.target(), &clips, plane, text, &options);
            let unit = unit.map_err(|error| error.message)?;
            if unit.can_fail_with(&self.report, case.frame, plane, frames).map_err(|report| report.to_string())? {
                return Ok(true);
            }
        }
        Ok(false)
    }
}
