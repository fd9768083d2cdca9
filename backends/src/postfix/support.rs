//! What each reader can express, and what it makes of a value.

use mlirexpr_dialects::Diagnostic;
use mlirexpr_dialects::format::Edge;
use mlirexpr_dialects::ir::{Op, Value};
use mlirexpr_dialects::operator::Operator;
use mlirexpr_dialects::ops::{Kind, Pixel, Source};

/// The filter that is to read the text.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, strum::Display, strum::EnumString)]
#[strum(serialize_all = "lowercase")]
pub enum Reader {
    /// Ours, which gives the same bits as for the source. llvmexpr reads it too.
    #[default]
    Mlirexpr,
    /// `akarin.Expr`, which has no jumps.
    Akarin,
    /// `std.Expr`, which has no variables either.
    Std,
}

pub fn pixel(op: Op<'_>) -> Option<Pixel> {
    if let Kind::Pixel(pixel) = op.kind() { Some(pixel) } else { None }
}

pub fn lacks(reader: Reader, what: &str) -> Diagnostic {
    Diagnostic::error(format!("{reader}.Expr has no {what}")).help("the target `mlirexpr` can express every program")
}

pub fn stages(reader: Reader) -> Result<(), Diagnostic> {
    if reader == Reader::Mlirexpr { Ok(()) } else { Err(lacks(reader, "stages")) }
}

/// Refuses an op that has no expansion for `reader`.
pub fn check(op: &Pixel, reader: Reader) -> Result<(), Diagnostic> {
    let missing = match reader {
        Reader::Mlirexpr => None,
        Reader::Akarin => missing_from_both(op),
        Reader::Std => missing_from_both(op).or_else(|| missing_from_std(op)),
    };
    missing.map_or(Ok(()), |what| Err(lacks(reader, what)))
}

fn missing_from_both(op: &Pixel) -> Option<&'static str> {
    Some(match op {
        Pixel::Allocate { .. } | Pixel::Resize { .. } | Pixel::Element { .. } | Pixel::SetElement { .. } => "arrays",
        Pixel::Write { .. } => "writes to other pixels",
        Pixel::Exit => "way to skip a pixel's write",
        Pixel::SetProperty { .. } | Pixel::DeleteProperty { .. } => "way to change a property",
        Pixel::HasProperty { .. } => "test for a property",
        Pixel::ArgSort | Pixel::ArgMin | Pixel::ArgMax => "`argsort`, `argmin` or `argmax`",
        Pixel::Reduce { .. } => "reductions",
        Pixel::Constant { .. } | Pixel::Scale8 { .. } => "constants that follow the format",
        Pixel::Sample { dt: Some(_), .. } => "access to other frames",
        Pixel::Sample { source: Source::Plane { .. }, .. }
        | Pixel::Fetch { source: Source::Plane { .. }, .. }
        | Pixel::Fetch { plane: Some(_), .. }
        | Pixel::Size { plane: Some(_), .. }
        | Pixel::Size { clip: Some(_), .. } => "access to other planes",
        Pixel::Sample { edge: Some(Edge::Reflect), .. } | Pixel::Fetch { edge: Some(Edge::Reflect), .. } => {
            "reflected edges"
        }
        Pixel::Fetch { edge: None, .. } => "computed read that follows `boundary`",
        _ => return None,
    })
}

fn missing_from_std(op: &Pixel) -> Option<&'static str> {
    use Operator::{BitAnd, BitNot, BitOr, BitXor, Ceil, Floor, Remainder, Round, Trunc};
    Some(match op {
        Pixel::Sample { source: Source::Clip(26..), .. } => "more than 26 clips",
        Pixel::Sample { dx: 0, dy: 0, .. } => return None,
        Pixel::Sample { .. } | Pixel::Fetch { .. } => "reads of other pixels",
        Pixel::Position { .. } | Pixel::Frame | Pixel::Size { .. } => "coordinates, sizes or frame number",
        Pixel::Property { .. } => "properties",
        Pixel::Apply { operator: Floor | Ceil | Round | Trunc } => "rounding",
        Pixel::Apply { operator: Remainder } => "remainder",
        Pixel::Apply { operator: BitAnd | BitOr | BitXor | BitNot } => "bit operators",
        _ => return None,
    })
}

pub fn definition(value: Value<'_>) -> Option<Pixel> {
    pixel(value.definition()?)
}

/// Whether a value is 0 or 1 by the op that gives it.
pub fn is_boolean(value: Value<'_>) -> bool {
    use Operator::{And, Equal, Greater, GreaterOrEqual, Less, LessOrEqual, Not, Or, Xor};
    let Some(Pixel::Apply { operator }) = definition(value) else { return false };
    matches!(operator, Greater | Less | Equal | GreaterOrEqual | LessOrEqual | And | Or | Xor | Not)
}

/// Whether an op is one token that gives the same wherever it stands, so that repeating it beats keeping its value.
pub fn is_leaf(op: &Pixel) -> bool {
    matches!(
        op,
        Pixel::Number { .. }
            | Pixel::Constant { .. }
            | Pixel::Sample { .. }
            | Pixel::Position { .. }
            | Pixel::Frame
            | Pixel::Size { .. }
            | Pixel::Exit
    )
}
