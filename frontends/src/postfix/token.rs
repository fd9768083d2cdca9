//! The op that one word spells.

use mlirexpr_dialects::format::{Axis, Edge};
use mlirexpr_dialects::ops::{Literal, Rpn, Source};
use mlirexpr_dialects::{Diagnostic, limits};

use super::words::is_space;
use crate::{number, suffix};

/// The words that stand for themselves, beside the operators.
pub const KEYWORDS: &[(&str, Rpn)] = &[
    ("pi", Rpn::Number { value: std::f32::consts::PI, integer: None }),
    ("N", Rpn::Frame),
    ("X", Rpn::Position { axis: Axis::X }),
    ("Y", Rpn::Position { axis: Axis::Y }),
    ("dup", Rpn::Dup { depth: 0 }),
    ("swap", Rpn::Swap { depth: 1 }),
    ("drop", Rpn::Drop { count: 1 }),
    ("^exit^", Rpn::Exit),
];

type Make<T> = fn(T) -> Rpn;

/// The words that a number follows.
pub const COUNTED: &[(&str, Make<u32>)] = &[
    ("dup", |depth| Rpn::Dup { depth }),
    ("swap", |depth| Rpn::Swap { depth }),
    ("drop", |count| Rpn::Drop { count }),
    ("sort", |count| Rpn::Sort { count }),
    ("argsort", |count| Rpn::ArgSort { count }),
    ("argmin", |count| Rpn::ArgMin { count }),
    ("argmax", |count| Rpn::ArgMax { count }),
];

/// The marks that follow a name of the user's. The first that fits wins.
const MARKS: &[(&str, Make<String>)] = &[
    ("#", |label| Rpn::Test { label }),
    ("{}@", |array| Rpn::Element { array }),
    ("{}!", |array| Rpn::SetElement { array }),
    ("{}^", |array| Rpn::Resize { array }),
    ("@", |variable| Rpn::Get { variable }),
    ("!", |variable| Rpn::Set { variable }),
];

/// `None` if the word is not of the form, and an error if it is but has a fault.
type Reading = Option<Result<Rpn, Diagnostic>>;

/// Names may look like anything, so their forms come before the others that they could be taken for.
const FORMS: &[fn(&str) -> Reading] =
    &[fixed, named, literal, counted, allocation, property_write, pixel_write, size, of_format, access, reduction];

pub fn read(word: &str) -> Reading {
    FORMS.iter().find_map(|form| form(word))
}

/// Whether VapourSynth allows a frame property of this name.
pub fn is_property_name(name: &str) -> bool {
    name.chars().all(is_name_character) && !name.starts_with(|first: char| first.is_ascii_digit())
}

pub fn is_name_character(character: char) -> bool {
    character.is_ascii_alphanumeric() || character == '_'
}

fn fixed(word: &str) -> Reading {
    let keyword = || KEYWORDS.iter().find(|(keyword, _)| *keyword == word).map(|(_, op)| op.clone());
    word.parse().ok().map(|operator| Rpn::Apply { operator }).or_else(keyword).map(Ok)
}

fn named(word: &str) -> Reading {
    let (name, make) = match word.strip_prefix('#') {
        Some(name) => (name, (|name| Rpn::Label { name }) as Make<String>),
        None => MARKS.iter().find_map(|(mark, make)| Some((word.strip_suffix(mark)?, *make)))?,
    };
    if name.is_empty() { None } else { Some(Ok(make(name.to_owned()))) }
}

fn literal(word: &str) -> Reading {
    number::read(word).map(|literal: Literal| Ok(literal.into()))
}

fn counted(word: &str) -> Reading {
    let (digits, make) = COUNTED.iter().find_map(|(stem, make)| Some((word.strip_prefix(stem)?, make)))?;
    // No stack is deeper than the program is long, so a count that saturates is refused all the same.
    let op = make(natural(digits)?.try_into().unwrap_or(u32::MAX));
    Some(match op {
        Rpn::ArgMin { count: 0 } | Rpn::ArgMax { count: 0 } => {
            Err(Diagnostic::error(format!("`{word}` has no values to choose from")))
        }
        Rpn::Sort { count } | Rpn::ArgSort { count } => limits::SORT_WIDTH.check(count as usize).map(|()| op),
        _ => limits::OPERATIONS.check(op.effect().takes).map(|()| op),
    })
}

fn allocation(word: &str) -> Reading {
    let (array, size) = word.rsplit_once("{}^").filter(|(array, _)| !array.is_empty())?;
    Some(match natural(size) {
        Some(size @ 1..) => Ok(Rpn::Allocate { array: array.to_owned(), size: size.try_into().unwrap_or(i64::MAX) }),
        _ => Err(Diagnostic::error(format!("the size of the array `{array}` must be a whole number above 0"))),
    })
}

fn property_write(word: &str) -> Reading {
    let (name, suffix) = word.rsplit_once('$').filter(|(name, _)| !name.is_empty())?;
    let op = match suffix {
        "d" => Rpn::DeleteProperty { name: name.to_owned() },
        _ => {
            let stored_as = if suffix.is_empty() { "f" } else { suffix }.parse().ok()?;
            Rpn::SetProperty { name: name.to_owned(), stored_as }
        }
    };
    Some(check_property_name(name).map(|()| op))
}

fn reduction(word: &str) -> Reading {
    let (name, suffix) = word.rsplit_once('$').filter(|(name, _)| !name.is_empty())?;
    let op = Rpn::Reduce { name: name.to_owned(), reduction: suffix.parse().ok()? };
    Some(check_property_name(name).map(|()| op))
}

fn check_property_name(name: &str) -> Result<(), Diagnostic> {
    if is_property_name(name) {
        return Ok(());
    }
    let error = Diagnostic::error(format!("`{name}` cannot name a property"));
    Err(error.help("use ASCII letters, digits and `_`, and do not start with a digit"))
}

fn of_format(word: &str) -> Reading {
    let constant = suffix::constant(word).map(|(constant, clip)| Rpn::Constant { constant, clip });
    constant.or_else(|| Some(Rpn::Scale8 { clip: suffix::scale8(word)? })).map(Ok)
}

fn pixel_write(word: &str) -> Reading {
    Some(Ok(Rpn::Write { plane: plane(word.strip_prefix("@[]")?)? }))
}

fn size(word: &str) -> Reading {
    let (clip, rest) = match word.split_once(':') {
        Some((name, rest)) => match name.parse().ok()? {
            Source::Clip(clip) => (Some(clip), rest),
            _ => return None,
        },
        None => (None, word),
    };
    let axes = [("width", Axis::X), ("height", Axis::Y)];
    let (axis, rest) = axes.into_iter().find_map(|(name, axis)| Some((axis, rest.strip_prefix(name)?)))?;
    Some(Ok(Rpn::Size { axis, clip, plane: plane(rest)? }))
}

/// Everything that starts with the name of a clip or a stage.
fn access(word: &str) -> Reading {
    let (name, rest) = word.split_at(word.find(['.', '[', '^']).unwrap_or(word.len()));
    let source: Source = name.parse().ok()?;
    if let Some(name) = rest.strip_prefix('.') {
        return property(source, name);
    }
    let rest = rest.replace(is_space, "");
    let (of_plane, brackets) = rest.split_at(rest.find('[').unwrap_or(rest.len()));
    let source = match (source, plane(of_plane)?) {
        (_, None) => source,
        (Source::Clip(clip), Some(plane)) => Source::Plane { clip, plane },
        _ => return Some(Err(Diagnostic::error(format!("`{source}` is a stage's result, and has no other planes")))),
    };
    if brackets.is_empty() {
        return Some(Ok(Rpn::Sample { source, dx: 0, dy: 0, dt: None, edge: None }));
    }
    let (offsets, suffix) = brackets[1..].split_once(']')?;
    let edge = |unmarked| match suffix {
        "" => Ok(unmarked),
        ":c" => Ok(Some(Edge::Clamp)),
        ":m" => Ok(Some(Edge::Mirror)),
        ":r" => Ok(Some(Edge::Reflect)),
        ":b" => Ok(None),
        _ => Err(Diagnostic::error(format!("`{suffix}` is not a boundary suffix"))
            .help("`:c` clamps, `:m` mirrors, `:r` reflects and `:b` follows the `boundary` argument")),
    };
    Some(match offsets {
        "" => edge(source.unmarked_edge()).map(|edge| Rpn::Fetch { source, plane: None, edge }),
        _ => relative(word).and_then(|(dx, dy, dt)| Ok(Rpn::Sample { source, dx, dy, dt, edge: edge(None)? })),
    })
}

/// What a word means in `SingleExpr`, where `x^0[]` is the one form of a read, and follows `boundary`.
pub fn in_single_expr(op: Rpn, word: &str) -> Result<Rpn, Diagnostic> {
    let (Rpn::Sample { source, .. } | Rpn::Fetch { source, .. }) = op else { return Ok(op) };
    match (source, &op, word.split_once('[')) {
        (Source::Plane { clip, plane }, Rpn::Fetch { .. }, _) if word.ends_with(']') => {
            Ok(Rpn::Fetch { source: Source::Clip(clip), plane: Some(plane), edge: None })
        }
        (Source::Plane { .. }, _, Some((name, _))) => {
            let error = Diagnostic::error("in `SingleExpr`, a read of a plane takes no offsets and no suffix");
            Err(error.help(format!("write `{}[]`, which follows the `boundary` argument", name.trim_end())))
        }
        _ => Ok(op),
    }
}

fn property(source: Source, name: &str) -> Reading {
    let (name, is_test) = name.strip_suffix('?').map_or((name, false), |name| (name, true));
    if name.is_empty() || name.contains(|character: char| matches!(character, '[' | ']') || character.is_control()) {
        return None;
    }
    let name = name.to_owned();
    Some(match source.clip() {
        Some(clip) if is_test => Ok(Rpn::HasProperty { clip, name }),
        Some(clip) => Ok(Rpn::Property { clip, name }),
        None => Err(Diagnostic::error(format!("`{source}` is a stage's result, and has no properties"))),
    })
}

fn relative(word: &str) -> Result<(i32, i32, Option<i32>), Diagnostic> {
    let offset = |text: &str| text.trim_matches(is_space).parse().ok();
    let offsets = || {
        let (dx, rest) = word.split_once('[')?.1.split_once(']')?.0.split_once(',')?;
        let (dy, dt) = rest.split_once(',').unwrap_or((rest, "0"));
        Some((offset(dx)?, offset(dy)?, Some(offset(dt)?).filter(|&dt| dt != 0)))
    };
    offsets().ok_or_else(|| {
        Diagnostic::error("a relative read takes two whole numbers that fit in 32 bits, and a third for another frame")
            .help("write `x[-1,0]`, or for a computed place, `X 1 - Y x[]`")
    })
}

/// Reads `^N`, or nothing.
fn plane(text: &str) -> Option<Option<usize>> {
    if text.is_empty() {
        return Some(None);
    }
    Some(Some(u32::try_from(natural(text.strip_prefix('^')?)?).ok()? as usize))
}

/// Reads decimal digits, and saturates.
fn natural(digits: &str) -> Option<u64> {
    if digits.is_empty() || !digits.bytes().all(|digit| digit.is_ascii_digit()) {
        return None;
    }
    Some(digits.parse().unwrap_or(u64::MAX))
}
