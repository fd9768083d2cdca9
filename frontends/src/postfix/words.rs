//! Splits text into the words that each spell one token.

use std::ops::Range;

use mlirexpr_dialects::ops::Source;

pub fn is_space(character: char) -> bool {
    character.is_whitespace() || character == '\u{feff}'
}

pub fn ends_stage(word: &str) -> bool {
    matches!(word, "##" | "---")
}

/// The bytes of each word. Only `x[-1, 0]` and `x^0 []` hold spaces.
pub fn split(text: &str) -> impl Iterator<Item = Range<usize>> {
    let mut end = 0;
    std::iter::from_fn(move || {
        let start = end + text[end..].find(|character| !is_space(character))?;
        end = end_of_word(text, start);
        if let Some(gap) = continuation(&text[start..end], &text[end..]) {
            end = end_of_word(text, end + gap);
        }
        Some(start..end)
    })
}

fn end_of_word(text: &str, from: usize) -> usize {
    text[from..].find(is_space).map_or(text.len(), |length| from + length)
}

/// How far into `rest` the last piece of an unfinished `word` starts.
fn continuation(word: &str, rest: &str) -> Option<usize> {
    let in_offsets = |character: char| matches!(character, '0'..='9' | '+' | '-' | '.' | ',') || is_space(character);
    let (source, access) = word.split_at(word.find(['[', '^'])?);
    source.parse::<Source>().ok()?;
    let (opening, inside) = access.split_at(1);
    let (gap, ending) = match opening {
        "[" if inside.chars().all(in_offsets) => (rest.find(|character| !in_offsets(character))?, "]"),
        "^" if inside.bytes().all(|byte| byte.is_ascii_digit()) => (rest.find(|character| !is_space(character))?, "[]"),
        _ => return None,
    };
    if rest[gap..].starts_with(ending) { Some(gap) } else { None }
}
