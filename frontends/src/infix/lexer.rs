//! Text to tokens.

use mlirexpr_dialects::limits;
use mlirexpr_dialects::source::FileId;

use super::operator::Binary;
use super::session::{Fault, Origin, Session};
use super::token::{Bracket, Token, TokenKind};

const SEPARATOR: &str = "---";

/// The tokens of a file. Each of its stages ends with a [`TokenKind::End`].
pub fn file(session: &Session<'_>, file: FileId) -> Result<Vec<Token>, Fault> {
    let text = session.sources.text(file);
    let is_one_line = !text.trim_matches(|c| is_space(c) || is_line_end(c)).contains(is_line_end);
    let origin = |start: usize, end: usize| Origin { file, start: start as u32, end: end as u32, expansion: None };
    let mut tokens: Vec<Token> = Vec::new();
    let (mut position, mut last_end) = (0, 0);
    loop {
        let rest = skip_blanks(&text[position..]);
        let start = text.len() - rest.len();
        let spaced = start > position;
        let starts_line = tokens.last().is_none_or(|last| last.kind == TokenKind::Newline);
        let separates = |after: &str| {
            let ends_line = skip_blanks(after).chars().next().is_none_or(is_line_end);
            starts_line && ends_line
                || is_one_line && (spaced || starts_line) && (ends_line || after.starts_with(is_space))
        };
        let (kind, length) = match first_token(rest) {
            _ if rest.strip_prefix(SEPARATOR).is_some_and(separates) => (TokenKind::End, SEPARATOR.len()),
            Some(found) => found,
            None => {
                tokens.push(Token::new(TokenKind::End, "", origin(last_end, last_end)));
                return Ok(tokens);
            }
        };
        position = start + length;
        // Messages about a line's end point just past its last token.
        let origin = if kind == TokenKind::Newline { origin(last_end, last_end) } else { origin(start, position) };
        last_end = origin.end as usize;
        Fault::check(limits::WORD_BYTES, length, Origin { end: origin.start, ..origin })?;
        if kind != TokenKind::Newline || !starts_line {
            Fault::check(limits::TOKENS, tokens.len() + 1, origin)?;
            tokens.push(Token { spaced, ..Token::new(kind, &rest[..length], origin) });
        }
    }
}

/// The tokens of a text that the preprocessor has made, all of which are said to come from `origin`.
pub fn fragment(mut text: &str, origin: Origin) -> impl Iterator<Item = Token> {
    std::iter::from_fn(move || {
        let (kind, length) = first_token(text)?;
        let token = Token::new(kind, &text[..length], origin);
        text = &text[length..];
        Some(token)
    })
}

fn is_line_end(character: char) -> bool {
    matches!(character, '\n' | '\r' | '\u{85}' | '\u{2028}' | '\u{2029}')
}

/// White space within a line, with the invisible marks that come along when text is copied from a web page.
fn is_space(character: char) -> bool {
    character.is_whitespace() && !is_line_end(character)
        || matches!(character, '\u{200b}'..='\u{200f}' | '\u{202a}'..='\u{202e}' | '\u{2060}' | '\u{feff}')
}

/// Steps over spaces and a comment.
fn skip_blanks(text: &str) -> &str {
    let text = text.trim_start_matches(is_space);
    // A comment in another code page may decode to any line end but these two.
    if text.starts_with('#') { text.trim_start_matches(|c| !matches!(c, '\n' | '\r')) } else { text }
}

/// The kind and the length of the token that starts `text`.
fn first_token(text: &str) -> Option<(TokenKind, usize)> {
    let first = text.chars().next()?;
    let bytes = text.as_bytes();
    let word = |from: usize| from + bytes[from..].iter().take_while(|&&byte| is_word(byte)).count();
    let kind = match bytes {
        [b'0'..=b'9', ..] | [b'.', b'0'..=b'9', ..] => return Some((TokenKind::Number, number_length(bytes))),
        [first, ..] if is_word(*first) => return Some((TokenKind::Name, word(0))),
        [b'$', next, ..] if is_word(*next) => return Some((TokenKind::Constant, word(1))),
        [b'@', b'@', ..] => return Some((TokenKind::Paste, 2)),
        [b'(', ..] => TokenKind::Open(Bracket::Round),
        [b'[', ..] => TokenKind::Open(Bracket::Square),
        [b'{', ..] => TokenKind::Open(Bracket::Curly),
        [b')', ..] => TokenKind::Close(Bracket::Round),
        [b']', ..] => TokenKind::Close(Bracket::Square),
        [b'}', ..] => TokenKind::Close(Bracket::Curly),
        [b'~', ..] => TokenKind::Tilde,
        [b'?', ..] => TokenKind::Question,
        [b':', ..] => TokenKind::Colon,
        [b',', ..] => TokenKind::Comma,
        [b';', ..] => TokenKind::Semicolon,
        [b'.', ..] => TokenKind::Dot,
        [b'@', ..] => TokenKind::At,
        _ if let Some(operator) = Binary::starting(text) => {
            return Some((TokenKind::Binary(operator), operator.spelling().len()));
        }
        [b'!', ..] => TokenKind::Bang,
        [b'=', ..] => TokenKind::Assign,
        _ if is_line_end(first) => TokenKind::Newline,
        _ => TokenKind::Stray,
    };
    Some((kind, first.len_utf8()))
}

fn is_word(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_'
}

/// Takes all that clings to a number, as C does, so that `0__` can be pasted and `2x` is one mistake.
fn number_length(bytes: &[u8]) -> usize {
    let exponent = if matches!(bytes, [b'0', b'x' | b'X', ..]) { b'p' } else { b'e' };
    let goes_on = |pair: &&[u8]| {
        is_word(pair[1])
            || pair[1] == b'.'
            || matches!(pair[1], b'+' | b'-') && pair[0].to_ascii_lowercase() == exponent
    };
    1 + bytes.windows(2).take_while(goes_on).count()
}
