//! Source texts and places in them.

use std::ops::Range;

/// Names one text of a [`Sources`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct FileId(u32);

impl FileId {
    /// The user's program. Every other file is a library that it requires.
    pub const PROGRAM: Self = Self(0);

    /// The file name that MLIR locations carry.
    pub(crate) fn location_name(self) -> String {
        match self {
            Self::PROGRAM => "expr".to_owned(),
            Self(index) => format!("library.{index}"),
        }
    }

    pub(crate) fn from_location_name(name: &str) -> Option<Self> {
        match name {
            "expr" => Some(Self::PROGRAM),
            _ => name.strip_prefix("library.")?.parse().ok().map(Self),
        }
    }
}

/// A line and a byte column, both counted from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Position {
    pub line: u32,
    pub column: u32,
}

/// A stretch of one file, in the form that survives in an MLIR location.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Span {
    pub file: FileId,
    pub start: Position,
    pub end: Position,
}

impl Span {
    /// From the start of `self` to the end of `last`, or `self` alone if `last` does not follow it.
    pub fn to(self, last: Self) -> Self {
        if last.file == self.file && last.end >= self.end { Self { end: last.end, ..self } } else { self }
    }
}

#[derive(Clone, Debug)]
struct File {
    name: String,
    text: String,
    line_starts: Vec<usize>,
}

/// The program's text and that of the libraries it requires.
#[derive(Clone, Debug)]
pub struct Sources {
    files: Vec<File>,
}

impl Sources {
    /// Starts with the program, which messages call `name`.
    pub fn new(name: &str, text: &str) -> Self {
        let mut sources = Self { files: Vec::new() };
        sources.add(name, text);
        sources
    }

    pub fn add(&mut self, name: &str, text: &str) -> FileId {
        let after_newlines = text.match_indices('\n').map(|(offset, _)| offset + 1);
        self.files.push(File {
            name: name.to_owned(),
            text: text.to_owned(),
            line_starts: std::iter::once(0).chain(after_newlines).collect(),
        });
        FileId(self.files.len() as u32 - 1)
    }

    pub fn name(&self, file: FileId) -> &str {
        &self.files[file.0 as usize].name
    }

    pub fn text(&self, file: FileId) -> &str {
        &self.files[file.0 as usize].text
    }

    /// The span of a range of bytes.
    pub fn span(&self, file: FileId, bytes: Range<usize>) -> Span {
        let line_starts = &self.files[file.0 as usize].line_starts;
        let position = |offset: usize| {
            let line = line_starts.partition_point(|&start| start <= offset);
            Position { line: line as u32, column: (offset - line_starts[line - 1] + 1) as u32 }
        };
        Span { file, start: position(bytes.start), end: position(bytes.end) }
    }

    /// The bytes of a span, unless it belongs to another text, as in IR that was read back in.
    pub fn bytes(&self, span: Span) -> Option<Range<usize>> {
        let file = self.files.get(span.file.0 as usize)?;
        let offset = |at: Position| {
            let line_start = file.line_starts.get((at.line as usize).checked_sub(1)?)?;
            Some(line_start + (at.column as usize).checked_sub(1)?)
        };
        let bytes = offset(span.start)?..offset(span.end)?;
        file.text.get(bytes.clone()).map(|_| bytes)
    }
}
