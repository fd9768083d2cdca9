//! The text of each step: its place in the source, its code, and what it did.

use mlirexpr_backends::interpreter::{Probe, Reading};
use mlirexpr_dialects::ops::Subject;
use mlirexpr_dialects::source::{FileId, Sources, Span};

/// Code is cut short at this many characters.
const WIDEST_CODE: usize = 48;
const MOST_OPERANDS: usize = 12;
/// Calls that are nested more deeply are not indented further.
const DEEPEST_INDENT: usize = 8;

/// One passing of a probe.
pub struct Sighting {
    pub probe: usize,
    pub values: Vec<Reading>,
}

/// A token, a statement or a condition, with what it read.
pub struct Step {
    pub own: Sighting,
    pub operands: Vec<Sighting>,
}

pub struct Table<'a> {
    probes: &'a [Probe],
    /// The first two columns, for each probe.
    cells: Vec<[String; 2]>,
    headings: [&'static str; 3],
    widths: [usize; 2],
}

impl<'a> Table<'a> {
    pub fn new(probes: &'a [Probe], sources: &Sources) -> Self {
        let is_postfix = probes.iter().any(|probe| probe.subject == Subject::Token);
        let headings = if is_postfix { ["place", "token", "stack"] } else { ["place", "statement", "effect"] };
        let cells: Vec<_> = probes.iter().map(|probe| cells(probe, sources)).collect();
        let width = |column: usize| {
            let rows = cells.iter().zip(probes).filter(|(_, probe)| probe.subject != Subject::Choice);
            rows.map(|(cells, _)| cells[column].chars().count()).fold(headings[column].len(), usize::max)
        };
        Self { probes, widths: [width(0), width(1)], cells, headings }
    }

    pub fn heading(&self) -> String {
        self.line(self.headings)
    }

    /// The line that stands for `count` steps.
    pub fn gap(&self, count: u64) -> String {
        let steps = if count == 1 { "1 step is".to_owned() } else { format!("{count} steps are") };
        self.line(["…", &format!("{steps} left out"), ""])
    }

    pub fn row(&self, Step { own, operands }: &Step) -> String {
        let mut distinct = Vec::new();
        for text in operands.iter().map(|operand| self.effect(operand)) {
            if distinct.len() == MOST_OPERANDS {
                distinct.push("…".to_owned());
                break;
            } else if !distinct.contains(&text) {
                distinct.push(text);
            }
        }
        let from = if distinct.is_empty() { "" } else { "  from " };
        let [place, code] = &self.cells[own.probe];
        self.line([place, code, &format!("{}{from}{}", self.effect(own), distinct.join(", "))])
    }

    fn line(&self, [place, code, effect]: [&str; 3]) -> String {
        let [first, second] = self.widths;
        format!("{place:first$}  {code:second$}  {effect}").trim_end().to_owned()
    }

    fn effect(&self, Sighting { probe: index, values }: &Sighting) -> String {
        let Probe { subject, depth, ref text, .. } = self.probes[*index];
        let holds = values.last().is_some_and(|condition| condition.value() > 0.0);
        match subject {
            Subject::Token => stack(values, depth),
            Subject::Jump => {
                let rest = stack(&values[..values.len() - 1], depth - 1);
                format!("{rest}  ({})", if holds { "jumps" } else { "does not jump" }).trim_start().to_owned()
            }
            Subject::Choice => format!("{} is {holds}", self.cells[*index][1]),
            Subject::Condition => holds.to_string(),
            _ => values.iter().fold(text.clone(), |text, value| text.replacen("{}", &value.to_string(), 1)),
        }
    }
}

/// The `top` of a stack of `depth` values.
fn stack(top: &[Reading], depth: u32) -> String {
    let below = depth as usize - top.len();
    let below = (below > 0).then(|| format!("({below} more)"));
    below.into_iter().chain(top.iter().map(Reading::to_string)).collect::<Vec<_>>().join(" ")
}

fn cells(probe: &Probe, sources: &Sources) -> [String; 2] {
    // What a library's macro wrote is shown where the program uses the macro.
    let span = probe.spans.iter().find(|span| span.file == FileId::PROGRAM);
    let (Some(&span), false) = (span, matches!(probe.subject, Subject::Operand | Subject::Result)) else {
        return Default::default();
    };
    let code = excerpt(span, sources, probe.subject);
    let indent = "  ".repeat(DEEPEST_INDENT.min(probe.depth as usize));
    match probe.subject {
        // A postfix program is often one line, so the line alone would not tell its tokens apart.
        Subject::Token | Subject::Jump => [format!("{}:{}", span.start.line, span.start.column), code],
        Subject::Choice => [String::new(), code],
        Subject::Condition => [span.start.line.to_string(), format!("{indent}{} ({code})", probe.text)],
        Subject::Goto => [span.start.line.to_string(), format!("{indent}goto {code}")],
        _ => [span.start.line.to_string(), indent + &code],
    }
}

/// The start of a span's text, on one line. The user's names must not drive a terminal.
fn excerpt(span: Span, sources: &Sources, subject: Subject) -> String {
    let text = sources.bytes(span).map_or("", |bytes| &sources.text(span.file)[bytes]);
    let printable = |character: char| match character {
        _ if character.is_whitespace() => ' ',
        _ if character.is_control() => char::REPLACEMENT_CHARACTER,
        _ => character,
    };
    let mut rest = text.chars();
    let start: String = rest.by_ref().take(WIDEST_CODE).take_while(|&it| it != '\n').map(printable).collect();
    if rest.next().is_some() {
        return format!("{}…", start.trim_end());
    } else if matches!(subject, Subject::Token | Subject::Jump) {
        return start;
    }
    // The span of an infix expression leaves out the brackets around the whole of it.
    let unclosed = start.matches('(').count().saturating_sub(start.matches(')').count());
    start + &")".repeat(unclosed)
}
