//! Tells what a syntax error most likely means.

use crate::infix::operator::Binary;
use crate::infix::session::{Fault, Origin};
use crate::infix::token::{Bracket, Token, TokenKind};

pub fn not_classic(origin: Origin, what: &str) -> Fault {
    Fault::new(origin, format!("classic infix has no {what}")).help("the newer language does: use `syntax=\"infix\"`")
}

/// The error for finding `tokens[index]` in place of what was `expected`.
pub fn unexpected(tokens: &[Token], index: usize, expected: &str, classic: bool) -> Fault {
    let found = &tokens[index];
    let previous = index.checked_sub(1).map(|index| &tokens[index]);
    let next = tokens.get(index + 1);
    let is = |token: Option<&Token>, text: &str| token.is_some_and(|token| token.is(text));
    let kind = |token: Option<&Token>| token.map(|token| token.kind);
    let touches = |token: Option<&Token>| token.is_some_and(|token| !token.spaced);
    // Whether the token and a neighbour spell `first` and `second`, with no space between.
    let spells = |first: &str, second: &str| {
        is(previous, first) && found.is(second) && !found.spaced || found.is(first) && is(next, second) && touches(next)
    };
    let is_operand = |kind| matches!(kind, Some(TokenKind::Name | TokenKind::Constant | TokenKind::Number));

    let plain = Fault::new(found.origin, format!("expected {expected}, found {}", found.describe()));
    match found.kind {
        TokenKind::Stray => stray(found),
        TokenKind::At if classic => not_classic(found.origin, "preprocessor"),
        TokenKind::At => plain.help("a directive must start its line"),
        TokenKind::Paste => plain.help("`@@` joins tokens only in the body of a macro"),
        _ if spells("/", "/") || spells("/", "*") => {
            Fault::new(found.origin, "`//` and `/*` do not start a comment").help("a comment starts with `#`")
        }
        _ if spells("<", "<") || spells(">", ">") => {
            Fault::new(found.origin, "there are no shift operators").help("multiply or divide by a power of two")
        }
        TokenKind::Assign if matches!(kind(previous), Some(TokenKind::Binary(_))) && !found.spaced => {
            let operator = previous.map_or("", |operator| &operator.text);
            Fault::new(found.origin, format!("there is no `{operator}=`")).help(format!("write `a = a {operator} b`"))
        }
        TokenKind::Assign => plain.help("to compare, write `==`"),
        TokenKind::Comma
            if kind(previous) == Some(TokenKind::Number) && kind(next) == Some(TokenKind::Number) && touches(next) =>
        {
            plain.help("if this is a decimal comma, write a point: `0.5`")
        }
        TokenKind::Name if found.is("if") && is(next, "(") => {
            plain.help("write `a ? b : c` to choose between values; `if` starts a statement")
        }
        TokenKind::Name if ["and", "or", "not"].contains(&&*found.text) => {
            plain.help("logic is written `&&`, `||` and `!`")
        }
        TokenKind::Binary(Binary::Add | Binary::Subtract) => plain,
        TokenKind::Binary(_) | TokenKind::Question if kind(previous) == Some(TokenKind::Newline) => {
            plain.help("to go on over a line end, put the operator before it, or use brackets")
        }
        _ if (is_operand(kind(previous)) || kind(previous) == Some(TokenKind::Close(Bracket::Square)))
            && is_operand(Some(found.kind)) =>
        {
            plain
                .help("put an operator between two values, and a line end between two statements")
                .note("postfix text is read without `infix=1`")
        }
        _ => plain,
    }
}

fn stray(token: &Token) -> Fault {
    let character = token.text.chars().next().unwrap_or_default();
    let fault =
        Fault::new(token.origin, format!("unexpected character `{character}` (U+{:04X})", u32::from(character)));
    let meant = match character {
        '\u{2212}' => return fault.help("this is a Unicode minus: write `-`"),
        '\u{2010}'..='\u{2015}' => return fault.help("this is a Unicode dash: write `-` for a minus"),
        '"' | '\'' | '\u{2018}'..='\u{201f}' => {
            return fault.help("there are no strings; a property's name is written bare");
        }
        '\\' => return fault.help("a statement goes on over a line end inside brackets, or after an operator"),
        '$' => return fault.help("a clip or a constant follows `$` with no space, as in `$x`"),
        '`' => return fault.help("remove the marks that were copied with the program"),
        '×' | '·' | '∗' => "*".to_owned(),
        '÷' => "/".to_owned(),
        '≤' => "<=".to_owned(),
        '≥' => ">=".to_owned(),
        '≠' => "!=".to_owned(),
        // The full-width forms, which East Asian keyboards type.
        '\u{ff01}'..='\u{ff5e}' => char::from((u32::from(character) - 0xFEE0) as u8).to_string(),
        _ if character.is_alphabetic() => return fault.help("a name has only ASCII letters, digits and `_`"),
        _ => return fault,
    };
    fault.help(format!("write `{meant}`"))
}
