//! Tokens, and the brackets and conditionals that can be seen in them before parsing.

use std::rc::Rc;

use mlirexpr_dialects::format::Edge;

use super::operator::Binary;
use super::session::{Fault, Origin};

pub type Text = Rc<str>;

#[derive(Clone, Debug)]
pub struct Token {
    pub kind: TokenKind,
    pub text: Text,
    pub origin: Origin,
    /// Whether white space comes before it.
    pub spaced: bool,
    /// For an opening bracket that [`pair_brackets`] found closed, the distance to its partner. Otherwise 0.
    pub extent: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TokenKind {
    Name,
    /// A name that starts with `$`.
    Constant,
    /// Anything that starts like a number. It has no sign, and may be malformed.
    Number,
    Binary(Binary),
    Open(Bracket),
    Close(Bracket),
    Bang,
    Tilde,
    Assign,
    Question,
    Colon,
    Comma,
    Semicolon,
    Dot,
    At,
    Paste,
    Newline,
    /// A `---` between stages, or the end of the text.
    End,
    /// A character that is no part of the language. It is an error only if it reaches the parser.
    Stray,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Bracket {
    Round,
    Square,
    Curly,
}

impl Token {
    pub fn new(kind: TokenKind, text: &str, origin: Origin) -> Self {
        Self { kind, text: text.into(), origin, spaced: false, extent: 0 }
    }

    pub fn is(&self, text: &str) -> bool {
        *self.text == *text
    }

    pub fn check_not_reserved(&self) -> Result<(), Fault> {
        if self.text.starts_with("__internal_") {
            return Err(Fault::new(self.origin, "names that start with `__internal_` are reserved"));
        }
        Ok(())
    }

    /// How a message refers to the token.
    pub fn describe(&self) -> String {
        match self.kind {
            TokenKind::Newline => "the end of the line".to_owned(),
            TokenKind::End if self.text.is_empty() => "the end of the program".to_owned(),
            _ => format!("`{}`", self.text),
        }
    }
}

/// Sets the extent of each bracket, so that any bracketed part can be stepped over at once.
pub fn pair_brackets(tokens: &mut [Token]) {
    let mut open = Vec::new();
    for index in 0..tokens.len() {
        tokens[index].extent = 0;
        match tokens[index].kind {
            TokenKind::Open(bracket) => open.push((index, bracket)),
            TokenKind::Close(bracket) => {
                if let Some((start, _)) = open.pop_if(|(_, innermost)| *innermost == bracket) {
                    tokens[start].extent = (index - start) as u32;
                }
            }
            _ => {}
        }
    }
}

/// The tokens outside all brackets, with their indices. An opening bracket stands for all that it holds.
pub fn outermost(tokens: &[Token]) -> impl Iterator<Item = (usize, &Token)> {
    let at = |index: usize| Some((index, tokens.get(index)?));
    std::iter::successors(at(0), move |&(index, token)| at(index + token.extent as usize + 1))
}

/// The parts between the commas that are outside all brackets.
pub fn split_at_commas(tokens: &[Token]) -> Vec<&[Token]> {
    let commas = outermost(tokens).filter(|(_, token)| token.kind == TokenKind::Comma).map(|(index, _)| index);
    let mut start = 0;
    commas.chain([tokens.len()]).map(|end| &tokens[std::mem::replace(&mut start, end + 1)..end]).collect()
}

/// The edge rule whose suffix has this name.
pub fn edge_called(name: &Token) -> Option<Edge> {
    Edge::ALL.into_iter().find(|edge| name.is(&edge.suffix()[1..]))
}

/// Whether `tokens`, which follow a pixel's offsets, start with `:c`, `:m` or `:r`.
///
/// Between a `?` and its `:`, they could also start the other branch. There they are a suffix only if they are
/// written without spaces, and leave a later `:` for the conditional.
pub fn starts_with_edge(tokens: &[Token], awaits_colon: bool) -> bool {
    let [colon, name, rest @ ..] = tokens else { return false };
    let spares_a_colon = || {
        let next = outermost(rest).map(|(_, token)| token.kind).find(|kind| {
            matches!(
                kind,
                TokenKind::Colon | TokenKind::Comma | TokenKind::Semicolon | TokenKind::Assign | TokenKind::Close(_)
            )
        });
        next == Some(TokenKind::Colon)
    };
    colon.kind == TokenKind::Colon
        && edge_called(name).is_some()
        && (!awaits_colon || !colon.spaced && !name.spaced && spares_a_colon())
}

/// The indices of the first `?` outside all brackets, and of its `:`.
pub fn find_conditional(tokens: &[Token]) -> Option<(usize, usize)> {
    let mut walk = outermost(tokens);
    let (question, _) = walk.find(|(_, token)| token.kind == TokenKind::Question)?;
    let (mut open, mut after_offsets) = (1, false);
    for (index, token) in walk {
        match token.kind {
            TokenKind::Question => open += 1,
            TokenKind::Colon if after_offsets && starts_with_edge(&tokens[index..], true) => {}
            TokenKind::Colon if open == 1 => return Some((question, index)),
            TokenKind::Colon => open -= 1,
            _ => {}
        }
        after_offsets = token.kind == TokenKind::Open(Bracket::Square)
            && token.extent > 0
            && split_at_commas(&tokens[index + 1..index + token.extent as usize]).len() == 2;
    }
    None
}

/// The tokens as one line of text that reads back as the same tokens.
pub fn spell(tokens: &[Token]) -> String {
    let is_word = |token: &Token| matches!(token.kind, TokenKind::Name | TokenKind::Constant | TokenKind::Number);
    let is_sign = |token: &Token| matches!(token.kind, TokenKind::Binary(_) | TokenKind::Assign);
    let mut text = String::new();
    let mut previous = None;
    for token in tokens {
        let merges = |previous| is_word(previous) && is_word(token) || is_sign(previous) && is_sign(token);
        if previous.is_some_and(|previous| token.spaced || merges(previous)) {
            text.push(' ');
        }
        text += if token.kind == TokenKind::Newline { ";" } else { &token.text };
        previous = Some(token);
    }
    text
}
