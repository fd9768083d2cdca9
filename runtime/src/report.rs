//! Errors and warnings, ready to be shown.

use std::fmt;
use std::sync::Arc;

use mlirexpr_dialects::Diagnostic;
use mlirexpr_dialects::source::Sources;

use crate::clip::Clip;

/// An error or a warning, with the filter, the plane and the source that it is about.
#[derive(Clone)]
pub struct Report {
    /// Such as `Expr: plane 1: `.
    heading: String,
    diagnostics: Vec<Diagnostic>,
    sources: Arc<Sources>,
}

impl Report {
    pub(crate) fn new(diagnostics: Vec<Diagnostic>, sources: &Arc<Sources>) -> Self {
        Self { heading: String::new(), diagnostics, sources: Arc::clone(sources) }
    }

    /// Says what the report is about, ahead of anything said before.
    pub(crate) fn about(mut self, subject: impl fmt::Display) -> Self {
        self.heading = format!("{subject}: {}", self.heading);
        self
    }

    pub(crate) fn in_plane(self, plane: usize) -> Self {
        self.about(format_args!("plane {plane}"))
    }

    /// Adds the format and the size of each clip that is at fault, and of clip 0, which it must fit.
    pub(crate) fn describing(mut self, clips: &[Clip]) -> Self {
        for diagnostic in &mut self.diagnostics {
            let Some(at_fault) = diagnostic.clip else { continue };
            for (index, Clip { format, width, height, .. }) in clips.iter().enumerate() {
                if index == 0 || index == at_fault {
                    diagnostic.notes.push(format!("clip {index} is {format}, {width}x{height}"));
                }
            }
        }
        self
    }

    /// Adds a note to each message that is about a clip.
    pub(crate) fn noting_of_clips(mut self, note: &str) -> Self {
        for diagnostic in self.diagnostics.iter_mut().filter(|diagnostic| diagnostic.clip.is_some()) {
            diagnostic.notes.push(note.to_owned());
        }
        self
    }

    pub(crate) fn says(&self, diagnostic: &Diagnostic) -> bool {
        self.diagnostics.contains(diagnostic)
    }

    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    /// Whether the compiler is at fault, and not the program or its clips.
    pub fn is_internal(&self) -> bool {
        self.diagnostics.iter().any(Diagnostic::is_internal)
    }

    pub fn render(&self, colour: bool) -> String {
        let messages: Vec<_> = self.diagnostics.iter().map(|each| each.render(&self.sources, colour)).collect();
        format!("{}{}", self.heading, messages.join("\n"))
    }
}

/// For a message that marks no place in a program.
impl From<Diagnostic> for Report {
    fn from(diagnostic: Diagnostic) -> Self {
        Self::new(vec![diagnostic], &Arc::new(Sources::new("", "")))
    }
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.render(false))
    }
}

impl fmt::Debug for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl std::error::Error for Report {}
