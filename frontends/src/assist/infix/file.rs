//! One stage of the program, or one library, with its names.

use std::ops::Range;

use mlirexpr_dialects::settings::Mode;
use mlirexpr_dialects::source::{FileId, Sources};

use super::names::{Definition, Kind, Names};
use crate::assist::answer::{Entry, Role, Target};
use crate::infix::session::Session;
use crate::infix::token::Token;
use crate::infix::{Options, Syntax, lexer};

const LONGEST_LINE: usize = 200;
const MOST_COMMENT_LINES: usize = 12;

pub struct File<'t> {
    pub text: &'t str,
    pub names: Names,
    pub library: Option<(&'static str, &'static str)>,
}

/// The tokens of a text, unless it passes a limit.
pub fn lex(text: &str) -> Option<Vec<Token>> {
    let (mut sources, options) = (Sources::new("", text), Options::new(Syntax::Infix, Mode::Pixel));
    lexer::file(&Session::new(&mut sources, &options), FileId::PROGRAM).ok()
}

pub fn bytes(token: &Token) -> Range<usize> {
    token.origin.start as usize..token.origin.end as usize
}

impl File<'_> {
    pub fn of_library(library @ (_, text): (&'static str, &'static str)) -> Self {
        Self { text, names: Names::of(&lex(text).expect("a library is within the limits")), library: Some(library) }
    }

    /// What a library gives to the program.
    pub fn exports(&self) -> impl Iterator<Item = &Definition> {
        self.names.definitions.iter().filter(|definition| matches!(definition.kind, Kind::Macro | Kind::Function))
    }

    pub fn target(&self, definition: &Definition) -> Target {
        Target { library: self.library, bytes: bytes(&self.names.tokens[definition.name]) }
    }

    /// The definition's header, under the comment that stands above it.
    pub fn entry(&self, definition: &Definition) -> Entry {
        let tokens = &self.names.tokens[definition.header.clone()];
        let (start, end) = (bytes(&tokens[0]).start, bytes(&tokens[tokens.len() - 1]).end);

        let before = self.text[..start].trim_end_matches([' ', '\t']).strip_suffix('\n').unwrap_or_default();
        let above = before.rsplit('\n').map(str::trim).take(MOST_COMMENT_LINES);
        let mut lines: Vec<_> = above.take_while(|line| line.starts_with('#') || line.starts_with("<global")).collect();
        lines.reverse();
        lines.push(&self.text[start..end]);

        let (role, description) = match (definition.kind, self.library) {
            (Kind::Macro, None) => (Role::Constant, String::new()),
            (Kind::Function, None) => (Role::Function, String::new()),
            (_, Some((library, _))) => (Role::Function, format!("From the library `{library}`.")),
            (Kind::Parameter, _) => (Role::Variable, "A parameter.".to_owned()),
            (Kind::Variable, _) => (Role::Variable, "A variable, as it is first assigned.".to_owned()),
            (Kind::Label, _) => (Role::Label, "A label.".to_owned()),
        };
        Entry::new(role, lines.into_iter().map(shorten).collect::<Vec<_>>().join("\n"), description)
    }
}

fn shorten(line: &str) -> String {
    let cut = line.floor_char_boundary(LONGEST_LINE);
    if cut < line.len() { format!("{}…", &line[..cut]) } else { line.to_owned() }
}
