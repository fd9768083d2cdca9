//! What to tell someone whose word is no token.

use mlirexpr_dialects::Diagnostic;
use mlirexpr_dialects::operator::Operator;
use mlirexpr_dialects::ops::Source;
use mlirexpr_dialects::spelling::nearest;

use super::token::{self, COUNTED, KEYWORDS};
use super::words::is_space;

/// Habits from other languages, and the postfix for each.
const FOREIGN: &[(&str, &str)] = &[
    ("==", "="),
    ("!=", "= not"),
    ("<>", "= not"),
    ("&&", "and"),
    ("||", "or"),
    ("!", "not"),
    ("&", "bitand"),
    ("|", "bitor"),
    ("~", "bitnot"),
    ("^", "pow"),
    ("mod", "%"),
    ("ln", "log"),
];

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
    text.split(is_space).any(|word| is_telling(word) && token::read(word).is_err())
}

pub fn infix() -> Diagnostic {
    Diagnostic::error("this looks like infix, but is being read as postfix")
        .help("pass `infix=1`, or on the command line, `--syntax infix`")
}

pub fn opens_comment(word: &str) -> bool {
    word == "#" || word.starts_with("//") || word.starts_with("/*")
}

pub fn unknown(word: &str) -> Diagnostic {
    explain(word).unwrap_or_else(|| {
        let error = Diagnostic::error(format!("unknown token `{}`", abridged(word)));
        match cure(word) {
            Some(cure) => error.help(cure),
            None => error,
        }
    })
}

/// The mistakes that have a name.
fn explain(word: &str) -> Option<Diagnostic> {
    if opens_comment(word) {
        return Some(Diagnostic::error("postfix has no comments").help("remove this one; a label is written `#name`"));
    }
    if let Some((_, postfix)) = FOREIGN.iter().find(|(foreign, _)| *foreign == word) {
        return Some(Diagnostic::error(format!("postfix has no `{word}`")).help(format!("write `{postfix}`")));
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

fn cure(word: &str) -> Option<String> {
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
        return Some("a read of a plane is written `x^0[]`".to_owned());
    }
    if word.contains('$') {
        return Some("a property is written with `$`, `$f`, `$i`, `$af` or `$ai`, and deleted with `$d`".to_owned());
    }
    let keywords = KEYWORDS.iter().map(|(keyword, _)| *keyword).chain(["width", "height", "clamp"]);
    if let Some(near) = nearest(word, Operator::all().map(Operator::token).chain(keywords)) {
        return Some(format!("did you mean `{near}`?"));
    }
    let is_name = word.chars().all(|character| character.is_alphanumeric() || character == '_');
    if is_name && word.starts_with(|first: char| !first.is_ascii_digit()) {
        return Some(format!("a variable is read as `{0}@` and assigned as `{0}!`", abridged(word)));
    }
    word.contains(['+', '-', '*', '/']).then(|| "put spaces between tokens".to_owned())
}

fn abridged(word: &str) -> String {
    word.char_indices().nth(40).map_or_else(|| word.to_owned(), |(end, _)| format!("{}…", &word[..end]))
}
