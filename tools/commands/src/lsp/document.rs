//! An open file, and places in it as the protocol counts them.

use std::collections::HashMap;
use std::ops;
use std::sync::Arc;

use gen_lsp_types::{Position, Range, Uri};
use mlirexpr_frontends::assist::Language;

pub type Documents = HashMap<Uri, Arc<Document>>;

pub struct Document {
    pub language: Language,
    pub version: i32,
    pub text: String,
    line_starts: Vec<usize>,
}

/// A file's name decides, and for a file without one of our extensions, what the editor calls its language.
pub fn language(uri: &Uri, id: &str) -> Language {
    match uri.0.rsplit('.').next().map(str::to_ascii_lowercase).as_deref() {
        Some("rpn") => Language::Postfix,
        Some("expr") => Language::Infix,
        _ if id.ends_with("postfix") => Language::Postfix,
        _ => Language::Infix,
    }
}

impl Document {
    pub fn new(language: Language, version: i32, text: String) -> Self {
        // The protocol ends a line at LF, at CR LF and at a lone CR.
        let breaks = text.match_indices(['\n', '\r']).filter(|&(at, _)| !text[at..].starts_with("\r\n"));
        let line_starts = std::iter::once(0).chain(breaks.map(|(at, _)| at + 1)).collect();
        Self { language, version, text, line_starts }
    }

    /// The byte at a position, whose columns are UTF-16 code units. A position past an end means that end.
    pub fn offset(&self, position: Position) -> usize {
        let Some(&start) = self.line_starts.get(position.line as usize) else { return self.text.len() };
        let mut column = 0;
        let is_reached = |character: char| {
            column += character.len_utf16();
            column > position.character as usize || matches!(character, '\n' | '\r')
        };
        self.text[start..].find(is_reached).map_or(self.text.len(), |length| start + length)
    }

    pub fn range(&self, bytes: ops::Range<usize>) -> Range {
        let position = |offset: usize| {
            let line = self.line_starts.partition_point(|&start| start <= offset) - 1;
            let character = self.text[self.line_starts[line]..offset].encode_utf16().count();
            Position { line: line as u32, character: character as u32 }
        };
        Range { start: position(bytes.start), end: position(bytes.end) }
    }
}
