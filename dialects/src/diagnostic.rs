//! Errors and warnings that point at the source.

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};

use crate::source::{Sources, Span};

/// Labels this far apart on one line get a snippet each, so that a long
/// one-line program is shown only around the marked places.
const NEIGHBOURHOOD: u32 = 60;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Severity {
    /// The program, or what it was given, is at fault.
    Error,
    /// The compiler is at fault.
    InternalError,
    Warning,
}

/// A place in the source, and what to say there.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Label {
    pub span: Span,
    pub text: String,
}

/// One message for the user. The first label is the place at fault.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    pub severity: Severity,
    pub message: String,
    pub labels: Vec<Label>,
    pub notes: Vec<String>,
    pub helps: Vec<String>,
    /// A clip that does not fit the program. Passes know only its planes, so the engine adds its format.
    pub clip: Option<usize>,
}

/// Something that can be pointed at: a [`Span`], or an op or location of the IR.
pub trait Place {
    /// The place itself, then each macro use or call that it was expanded from, innermost first.
    fn spans(&self) -> Vec<Span>;
}

impl Place for Span {
    fn spans(&self) -> Vec<Span> {
        vec![*self]
    }
}

impl Place for &[Span] {
    fn spans(&self) -> Vec<Span> {
        self.to_vec()
    }
}

impl Diagnostic {
    pub fn error(message: impl Into<String>) -> Self {
        Self {
            severity: Severity::Error,
            message: message.into(),
            labels: Vec::new(),
            notes: Vec::new(),
            helps: Vec::new(),
            clip: None,
        }
    }

    pub fn warning(message: impl Into<String>) -> Self {
        Self { severity: Severity::Warning, ..Self::error(message) }
    }

    /// An error that is the compiler's own fault, whatever the program.
    pub fn internal(message: impl Into<String>) -> Self {
        Self::error(message).into_internal()
    }

    /// The same, with the blame on the compiler.
    pub fn into_internal(self) -> Self {
        if self.is_internal() {
            return self;
        }
        Self { severity: Severity::InternalError, message: format!("internal error: {}", self.message), ..self }
    }

    pub fn is_internal(&self) -> bool {
        self.severity == Severity::InternalError
    }

    /// Marks a place, with no words of its own.
    pub fn at(self, place: impl Place) -> Self {
        self.label(place, "")
    }

    /// Marks a place and the chain of expansions that led to it.
    pub fn label(mut self, place: impl Place, text: impl Into<String>) -> Self {
        const LONGEST_CHAIN: usize = 6;
        let mut spans = place.spans();
        if spans.len() > LONGEST_CHAIN {
            let skipped = spans.drain(LONGEST_CHAIN / 2..spans.len() - LONGEST_CHAIN / 2).count();
            self.notes.push(format!("{skipped} more expansions are not shown"));
        }
        spans.dedup();
        let mut text = Some(text.into());
        for span in spans {
            let text = text.take().unwrap_or_else(|| "expanded from here".to_owned());
            self.labels.push(Label { span, text });
        }
        self
    }

    pub fn about_clip(self, clip: usize) -> Self {
        Self { clip: Some(clip), ..self }
    }

    pub fn note(mut self, text: impl Into<String>) -> Self {
        self.notes.push(text.into());
        self
    }

    /// Adds the cure.
    pub fn help(mut self, text: impl Into<String>) -> Self {
        self.helps.push(text.into());
        self
    }

    /// The message with its source lines. Control characters in either are made visible.
    pub fn render(&self, sources: &Sources, colour: bool) -> String {
        let level = match self.severity {
            Severity::Error | Severity::InternalError => Level::ERROR,
            Severity::Warning => Level::WARNING,
        };
        let mut group = Group::with_title(level.primary_title(printable(&self.message)));
        for cluster in self.clusters() {
            let marks: Vec<_> = cluster
                .iter()
                .filter_map(|&index| {
                    let label = &self.labels[index];
                    let kind = if index == 0 { AnnotationKind::Primary } else { AnnotationKind::Context };
                    let text = (!label.text.is_empty()).then(|| printable(&label.text));
                    Some(kind.span(sources.bytes(label.span)?).label(text))
                })
                .collect();
            if !marks.is_empty() {
                let file = self.labels[cluster[0]].span.file;
                let snippet = Snippet::source(sources.text(file)).path(sources.name(file));
                group = group.element(snippet.annotations(marks));
            }
        }
        let notes = self.notes.iter().map(|text| Level::NOTE.message(printable(text)));
        let helps = self.helps.iter().map(|text| Level::HELP.message(printable(text)));
        let renderer = if colour { Renderer::styled() } else { Renderer::plain() };
        renderer.render(&[group.elements(notes.chain(helps))])
    }

    /// The indices of the labels, grouped into those that can share a snippet.
    fn clusters(&self) -> Vec<Vec<usize>> {
        let mut clusters: Vec<Vec<usize>> = Vec::new();
        for (index, label) in self.labels.iter().enumerate() {
            let near = |cluster: &&mut Vec<usize>| {
                let first = self.labels[cluster[0]].span;
                first.file == label.span.file && first.start.column.abs_diff(label.span.start.column) <= NEIGHBOURHOOD
            };
            match clusters.iter_mut().find(near) {
                Some(cluster) => cluster.push(index),
                None => clusters.push(vec![index]),
            }
        }
        clusters
    }
}

/// Messages quote the user's names, which must neither drive a terminal nor fill it.
fn printable(text: &str) -> String {
    const LONGEST: usize = 1000;
    let mut shown = String::new();
    for (count, character) in text.chars().enumerate() {
        if count == LONGEST {
            shown.push('…');
            break;
        } else if character.is_control() && character != '\n' {
            shown.extend(character.escape_default());
        } else {
            shown.push(character);
        }
    }
    shown
}
