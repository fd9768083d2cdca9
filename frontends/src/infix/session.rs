//! Where tokens came from, and what is wrong with them.

use mlirexpr_dialects::diagnostic::Severity;
use mlirexpr_dialects::limits::Limit;
use mlirexpr_dialects::settings::Mode;
use mlirexpr_dialects::source::{FileId, Sources, Span};
use mlirexpr_dialects::{Diagnostic, spelling};

use super::options::{Options, Syntax};

/// How many macro uses, and how many calls, a place remembers. Of a longer chain, the outermost are kept.
pub const LONGEST_CHAIN: usize = 16;
/// After this many errors, more would not be read. As many warnings are kept.
const MOST_REPORTS: usize = 20;

/// Some bytes of a file, and the macro use that put them in the program.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Origin {
    pub file: FileId,
    pub start: u32,
    pub end: u32,
    pub expansion: Option<Expansion>,
}

/// One use of a macro.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Expansion(u32);

/// A diagnostic whose places are not yet resolved, so that it is cheap to make and to drop.
#[derive(Debug)]
pub struct Fault {
    diagnostic: Box<Diagnostic>,
    labels: Vec<(Origin, String)>,
    /// Whether a limit was passed, so that going on would only pass it again.
    pub fatal: bool,
}

impl Fault {
    pub fn new(origin: Origin, message: impl Into<String>) -> Self {
        Self::placed(origin, Diagnostic::error(message))
    }

    pub fn warning(origin: Origin, message: impl Into<String>) -> Self {
        Self::placed(origin, Diagnostic::warning(message))
    }

    pub fn placed(origin: Origin, diagnostic: Diagnostic) -> Self {
        Self { diagnostic: Box::new(diagnostic), labels: vec![(origin, String::new())], fatal: false }
    }

    pub fn check(limit: Limit, count: usize, origin: Origin) -> Result<(), Self> {
        limit.check(count).map_err(|error| Self { fatal: true, ..Self::placed(origin, error) })
    }

    /// The use of a macro or a function with the wrong number of arguments.
    pub fn arity(origin: Origin, name: &str, wanted: &str, given: usize) -> Self {
        let plural = if wanted == "1" { "" } else { "s" };
        Self::new(origin, format!("`{name}` takes {wanted} argument{plural}, but is given {given}"))
    }

    /// Marks a second place.
    pub fn label(mut self, origin: Origin, text: impl Into<String>) -> Self {
        self.labels.push((origin, text.into()));
        self
    }

    pub fn note(mut self, text: impl Into<String>) -> Self {
        self.diagnostic.notes.push(text.into());
        self
    }

    pub fn help(mut self, text: impl Into<String>) -> Self {
        self.diagnostic.helps.push(text.into());
        self
    }

    /// Offers the candidate that `name` is most likely a slip for, if any is near.
    pub fn suggest<S: AsRef<str>>(self, name: &str, candidates: impl IntoIterator<Item = S>) -> Self {
        match spelling::nearest(name, candidates) {
            Some(near) => self.help(format!("did you mean `{near}`?")),
            None => self,
        }
    }
}

/// Stands for an error that the session already holds.
#[derive(Clone, Copy, Debug)]
pub struct Reported;

/// What all stages of one compilation share.
pub struct Session<'s> {
    pub sources: &'s mut Sources,
    pub options: &'s Options,
    /// The tokens that the preprocessor has handled.
    pub macro_work: usize,
    /// Whether the current stage names a macro that describes the clips, so that they may decide what it says.
    pub asks_of_clips: bool,
    /// Where each [`Expansion`] was asked for.
    sites: Vec<Origin>,
    errors: Vec<Diagnostic>,
    warnings: Vec<Diagnostic>,
    /// Counts repeated errors too.
    failures: usize,
    fatal: bool,
}

impl<'s> Session<'s> {
    pub fn new(sources: &'s mut Sources, options: &'s Options) -> Self {
        let (sites, errors, warnings) = Default::default();
        Self {
            sources,
            options,
            macro_work: 0,
            asks_of_clips: false,
            sites,
            errors,
            warnings,
            failures: 0,
            fatal: false,
        }
    }

    pub fn is_classic(&self) -> bool {
        self.options.syntax == Syntax::Classic
    }

    /// Whether this is a `SingleExpr`.
    pub fn is_per_frame(&self) -> bool {
        self.options.mode == Mode::Frame
    }

    /// Marks a fault as being about the clips, if other clips might not have it.
    pub fn given_these_clips(&self, mut fault: Fault) -> Fault {
        fault.diagnostic.clip = self.asks_of_clips.then_some(0);
        fault
    }

    /// Records the use of a macro at `site`.
    pub fn expansion(&mut self, site: Origin) -> Option<Expansion> {
        if self.chain(site).count() > LONGEST_CHAIN {
            return site.expansion;
        }
        self.sites.push(site);
        Some(Expansion(self.sites.len() as u32 - 1))
    }

    /// The place itself, then each macro use that led to it.
    pub fn chain(&self, origin: Origin) -> impl Iterator<Item = Origin> + '_ {
        std::iter::successors(Some(origin), |origin| origin.expansion.map(|Expansion(id)| self.sites[id as usize]))
    }

    /// What covers both places, in the innermost text that they share.
    pub fn join(&self, first: Origin, last: Origin) -> Origin {
        let beside = |a: Origin| {
            let b = self.chain(last).find(|b| (a.file, a.expansion) == (b.file, b.expansion))?;
            Some(Origin { start: a.start.min(b.start), end: a.end.max(b.end), ..a })
        };
        self.chain(first).find_map(beside).unwrap_or(first)
    }

    pub fn span(&self, origin: Origin) -> Span {
        self.sources.span(origin.file, origin.start as usize..origin.end as usize)
    }

    pub fn report(&mut self, fault: Fault) -> Reported {
        let Fault { diagnostic, labels, fatal } = fault;
        let is_error = diagnostic.severity != Severity::Warning;
        if is_error || self.warnings.len() < MOST_REPORTS {
            let place = |diagnostic: Diagnostic, (origin, text): (Origin, String)| {
                diagnostic.label(&self.chain(origin).map(|origin| self.span(origin)).collect::<Vec<_>>()[..], text)
            };
            self.push(labels.into_iter().fold(*diagnostic, place));
        }
        self.fatal |= fatal;
        Reported
    }

    /// Keeps a diagnostic, unless another use of the same macro or function has already said the same.
    pub fn push(&mut self, diagnostic: Diagnostic) {
        let kept = match diagnostic.severity {
            Severity::Warning => &mut self.warnings,
            Severity::Error | Severity::InternalError => {
                self.failures += 1;
                &mut self.errors
            }
        };
        let is_duplicate = |other: &Diagnostic| {
            other.message == diagnostic.message && other.labels.first() == diagnostic.labels.first()
        };
        if !self.fatal && kept.len() < MOST_REPORTS && !kept.iter().any(is_duplicate) {
            kept.push(diagnostic);
        }
    }

    /// Whether looking for more errors is pointless.
    pub fn has_given_up(&self) -> bool {
        self.fatal || self.errors.len() >= MOST_REPORTS || self.failures >= 10 * MOST_REPORTS
    }

    /// A mark to give to [`Session::succeeded_since`].
    pub fn failures(&self) -> usize {
        self.failures
    }

    pub fn succeeded_since(&self, failures: usize) -> Result<(), Reported> {
        if self.failures == failures { Ok(()) } else { Err(Reported) }
    }

    /// The warnings, or the errors if there are any.
    pub fn finish(self) -> Result<Vec<Diagnostic>, Vec<Diagnostic>> {
        if self.errors.is_empty() { Ok(self.warnings) } else { Err(self.errors) }
    }
}
