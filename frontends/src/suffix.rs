//! The names that follow a clip's format. They describe clip 0, or with a suffix such as `_y` or `_src3`, another.

use mlirexpr_dialects::constant::Constant;
use mlirexpr_dialects::ops::Source;

pub const SCALE8: &str = "scale8";

/// The constant that `word` names, and its clip.
pub fn constant(word: &str) -> Option<(Constant, usize)> {
    let (name, clip) = split(word);
    Some((name.parse().ok()?, clip))
}

/// The clip whose `scale8` this is.
pub fn scale8(word: &str) -> Option<usize> {
    let (name, clip) = split(word);
    (name == SCALE8).then_some(clip)
}

fn split(word: &str) -> (&str, usize) {
    match word.rsplit_once('_') {
        Some((name, suffix)) if let Ok(Source::Clip(clip)) = suffix.parse() => (name, clip),
        _ => (word, 0),
    }
}
