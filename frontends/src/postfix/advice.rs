//! What to tell someone whose word is no token, or not the one that they meant.

use mlirexpr_dialects::Diagnostic;
use mlirexpr_dialects::constant::Constant;
use mlirexpr_dialects::operator::Operator;
use mlirexpr_dialects::ops::{Rpn, Source};
use mlirexpr_dialects::source::Sources;
use mlirexpr_dialects::spelling::nearest;

use super::stage::Token;
use super::token::{self, COUNTED, KEYWORDS};
use super::words::{self, is_space};
use crate::{foreign, suffix};

/// What word processors and web pages put in place of ASCII.
const LOOKALIKES: &[(&[char], &str, &str)] = &[
    (&['\u{2212}'], "a Unicode minus sign", "-"),
    (&['\u{2010}', '\u{2011}', '\u{2012}', '\u{2013}', '\u{2014}', '\u{ff0d}'], "a Unicode dash", "-"),
    (&['\u{d7}', '\u{2217}', '\u{22c5}'], "a Unicode multiplication sign", "*"),
    (&['\u{f7}', '\u{2215}'], "a Unicode division sign", "/"),
    (&['\u{2264}'], "a Unicode comparison", "<="),
    (&['\u{2265}'], "a Unicode comparison", ">="),
    (&['\u{ff0c}'], "a full-width comma", ","),
    (&['\u{3c0}'], "a Greek letter", "pi"),
    (&['"', '\'', '\u{2018}', '\u{2019}', '\u{201c}', '\u{201d}'], "a quotation mark", ""),
    (&['\u{ad}', '\u{200b}', '\u{200c}', '\u{200d}', '\u{200e}', '\u{200f}', '\u{2060}'], "an invisible character", ""),
];

const ENTITIES: &[(&str, &str)] = &[("&lt;", "<"), ("&gt;", ">"), ("&nbsp;", " ")];

/// Whether a text that has an error in it was meant as infix.
pub fn is_infix(text: &str) -> bool {
    let is_telling = |word: &str| {
        let is_call = word.find('(').is_some_and(|at| word[..at].ends_with(char::is_alphanumeric));
        let is_constant = word.trim_start_matches('(').strip_prefix('$').is_some_and(|name| !name.is_empty());
        is_call || is_constant || word.starts_with("RESULT") || matches!(word, "@define" | "@requires")
    };
    text.split(is_space).any(|word| is_telling(word) && !matches!(token::read(word), Some(Ok(_))))
}

pub fn infix() -> Diagnostic {
    Diagnostic::error("this looks like infix, but is being read as postfix")
        .help("pass `infix=1`, or on the command line, `--syntax infix`")
}

pub fn opens_comment(word: &str) -> bool {
    word == "#" || word.starts_with("//") || word.starts_with("/*")
}

/// The error for a word of `program` that is no token.
pub fn unknown(word: &str, program: &str) -> Diagnostic {
    let error = Diagnostic::error(format!("unknown token `{}`", abridged(word)));
    let marked = |mark| words::split(program).filter_map(move |bytes| program[bytes].strip_suffix(mark));
    // AviSynth assigns with `^`, or with `@`, and reads a variable by its bare name.
    let assigned: Vec<_> = marked('!').chain(marked('^')).filter(|name| !name.is_empty()).collect();
    if assigned.contains(&word) {
        return error.help(format!("a variable is read as `{}@`", abridged(word)));
    }
    if let Some(known) = known_mistake(word) {
        return known;
    }
    if marked('@').any(|name| name == word) {
        let name = abridged(word);
        return error
            .help(format!("`{name}@` only reads: assign with `{name}!`, or with `dup {name}!` to keep the value"));
    }
    match suggestion(word, &assigned) {
        Some(suggestion) => error.help(suggestion),
        None => error,
    }
}

fn known_mistake(word: &str) -> Option<Diagnostic> {
    if opens_comment(word) {
        return Some(Diagnostic::error("postfix has no comments").help("remove this one; a label is written `#name`"));
    }
    if let Some(advice) = foreign::in_postfix(word) {
        return Some(Diagnostic::error(format!("postfix has no `{word}`")).help(advice));
    }
    if word.contains(',') && crate::number::read(&word.replace(',', ".")).is_some() {
        let error = Diagnostic::error(format!("`{word}` has a decimal comma"));
        return Some(error.help(format!("write `{}`, whatever the locale", word.replace(',', "."))));
    }
    if let Some((entity, text)) = ENTITIES.iter().find(|(entity, _)| word.contains(entity)) {
        return Some(Diagnostic::error(format!("`{entity}` is HTML")).help(format!("write `{text}` in its place")));
    }
    word.chars().find_map(|character| {
        let (_, what, ascii) = LOOKALIKES.iter().find(|(characters, ..)| characters.contains(&character))?;
        let error = Diagnostic::error(format!("`{}` holds {what} (U+{:04X})", abridged(word), u32::from(character)));
        Some(error.help(if ascii.is_empty() {
            "remove it".to_owned()
        } else {
            format!("write `{ascii}` in its place")
        }))
    })
}

fn suggestion(word: &str, assigned: &[&str]) -> Option<String> {
    let source_before = |mark| word.split_once(mark).is_some_and(|(name, _)| name.parse::<Source>().is_ok());
    if COUNTED.iter().any(|(stem, _)| *stem == word) {
        return Some(format!("say how many values it takes, as in `{word}3`"));
    }
    if word.contains(['(', ')']) {
        return Some("postfix needs no brackets: `(x + y) / 2` is `x y + 2 /`".to_owned());
    }
    if source_before('[') {
        return Some("a read is written `x[-1,0]` or `x[]`".to_owned());
    }
    if source_before('^') {
        return Some("a read of a plane is written `x^1`, `x^1[-1,0]` or `x^1[]`".to_owned());
    }
    if word.contains('$') {
        let writes = "a property is written with `$`, `$f`, `$i`, `$af` or `$ai`, and deleted with `$d`";
        return Some(format!("{writes}; `$sum`, `$mean`, `$min` and `$max` reduce into one"));
    }
    if let Some(name) = word.strip_suffix('^') {
        return Some(format!("a variable is assigned as `{}!`", abridged(name)));
    }
    // One sign is always a single slip away from another, so only names are compared.
    if word.contains(char::is_alphabetic) {
        if let Some(near) = nearest(word, assigned) {
            return Some(format!("did you mean `{near}@`?"));
        }
        let keywords = KEYWORDS.iter().map(|(keyword, _)| *keyword).chain(["width", "height", "clamp"]);
        let keywords = keywords.chain(Constant::NAMES.iter().copied()).chain([suffix::SCALE8]);
        if let Some(near) = nearest(word, Operator::all().map(Operator::token).chain(keywords)) {
            return Some(format!("did you mean `{near}`?"));
        }
    }
    if word.contains(['+', '-', '*', '/']) { Some("put spaces between tokens".to_owned()) } else { None }
}

/// The warning for a read of a property that no frame can have, which is most likely several tokens run together.
pub fn impossible_property(Token { op, span }: &Token, sources: &Sources) -> Option<Diagnostic> {
    let (Rpn::Property { name, .. } | Rpn::HasProperty { name, .. }) = op else { return None };
    if token::is_property_name(name) {
        return None;
    }
    let warning = Diagnostic::warning(format!("no frame can have a property called `{}`", abridged(name)))
        .at(*span)
        .note("a property's name is ASCII letters, digits and `_`, and does not start with a digit");
    let (head, rest) = name.split_at(name.find(|character| !token::is_name_character(character)).unwrap_or(0));
    if head.is_empty() || !token::is_property_name(head) || rest.starts_with(char::is_alphabetic) {
        return Some(warning);
    }
    let (clip, _) = sources.text(span.file)[sources.bytes(*span)?].split_once('.')?;
    let read = format!("{clip}.{head}");
    let is_token = |word: &str| match token::read(word) {
        Some(Ok(Rpn::Property { name, .. })) => token::is_property_name(&name),
        reading => matches!(reading, Some(Ok(_))),
    };
    let (sign, operand) = rest.split_at(rest.find(|character| !"+-*/%<>=".contains(character)).unwrap_or(rest.len()));
    Some(warning.help(match (is_token(sign), operand) {
        (true, "") => format!("did you mean `{read} {sign}`?"),
        (true, _) if is_token(operand) => format!("did you mean `{read} {operand} {sign}`?"),
        (true, _) => format!("put a space after `{read}`, and each operator after its operands"),
        (false, _) => format!("did you mean `{read}`, without `{}`?", abridged(rest)),
    }))
}

fn abridged(word: &str) -> String {
    word.char_indices().nth(40).map_or_else(|| word.to_owned(), |(end, _)| format!("{}…", &word[..end]))
}
