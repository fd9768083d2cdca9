//! The `pixel` dialect: one pixel's program, or one frame's for `SingleExpr`.

use std::fmt;
use std::str::FromStr;

use super::attribute::{self, Attribute, text_attributes};
use super::declare::operations;
use super::probe::Subject;
use crate::constant::Constant;
use crate::format::{Axis, Edge};
use crate::ir::Context;
use crate::operator::Operator;

operations! {
    /// The language's own terms: every value is an `f32`, and no format or size is known.
    ///
    /// Each stage is a function with no arguments, whose blocks end in `cf.br`, `cf.cond_br` or one
    /// `func.return`. A `plane` is given in `SingleExpr` only. An absent `edge` follows `boundary`.
    Pixel {
        /// See [`Literal`].
        Number = "pixel.number" { value: f32, integer: Option<i32> },
        Apply = "pixel.apply" { operator: Operator },
        /// The same value, which akarin's typing no longer counts as an integer.
        AsFloat = "pixel.as_float",
        /// Whether a value is greater than zero, as an `i1`.
        Truth = "pixel.truth",

        /// The operands in ascending order.
        Sort = "pixel.sort",
        /// The indices of the operands in stable ascending order.
        ArgSort = "pixel.argsort",
        /// The index of the first least operand.
        ArgMin = "pixel.argmin",
        /// The index of the first greatest operand.
        ArgMax = "pixel.argmax",

        /// `X` or `Y`.
        Position = "pixel.position" { axis: Axis },
        /// `N`.
        Frame = "pixel.frame",
        /// The width or height of a plane of a clip, or with no `clip`, of the output.
        Size = "pixel.size" { axis: Axis, clip: Option<usize>, plane: Option<usize> },
        /// A constant that follows the format of a clip.
        Constant = "pixel.constant" { constant: Constant, clip: usize },
        /// A value for 8 bits, scaled to the format of a clip.
        Scale8 = "pixel.scale8" { clip: usize },

        /// The sample at an offset from this pixel, and with `dt`, from this frame.
        Sample = "pixel.sample" { source: Source, dx: i32, dy: i32, dt: Option<i32>, edge: Option<Edge> },
        /// The sample at `(x, y)`, which are rounded with halves to even.
        Fetch = "pixel.fetch" { source: Source, plane: Option<usize>, edge: Option<Edge> },
        /// Writes `(value, x, y)`. The coordinates are rounded if there is a `plane`, and else truncated.
        Write = "pixel.write" { plane: Option<usize> },
        /// The pixel's own value. Each stage of an `Expr` has one, just before its return.
        Result = "pixel.result",
        /// `^exit^`: a NaN that suppresses the result if it gets there through variables and `?` alone.
        Exit = "pixel.exit",

        Property = "pixel.property" { clip: usize, name: String },
        HasProperty = "pixel.has_property" { clip: usize, name: String },
        SetProperty = "pixel.set_property" { name: String, stored_as: PropertyType },
        DeleteProperty = "pixel.delete_property" { name: String },
        /// Takes `(value)` into a total over the plane, which becomes a property.
        Reduce = "pixel.reduce" { name: String, reduction: Reduction },

        Get = "pixel.get" { variable: Symbol },
        Set = "pixel.set" { variable: Symbol },

        /// Makes a static array of zeros.
        Allocate = "pixel.allocate" { array: Symbol, size: i64 },
        /// Makes a dynamic array, or changes its size and keeps its contents.
        Resize = "pixel.resize" { array: Symbol },
        /// Reads at `(index)`.
        Element = "pixel.element" { array: Symbol },
        /// Writes `(value, index)`.
        SetElement = "pixel.set_element" { array: Symbol },

        /// Comes just before a jump to an earlier place, with the `i1` that says whether it is taken.
        /// Every cycle passes one, and they count towards `loop_limit`.
        JumpBack = "pixel.jump_back",

        /// Reports its operands for a trace; see [`Subject`].
        Probe = "pixel.probe" { subject: Subject, depth: u32, text: String },
    }
}

/// A number as written.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Literal {
    /// The nearest float32.
    pub value: f32,
    /// The exact value under akarin's typing, if that makes it an integer.
    pub integer: Option<i32>,
}

impl From<i32> for Literal {
    fn from(integer: i32) -> Self {
        Self { value: integer as f32, integer: Some(integer) }
    }
}

impl From<f32> for Literal {
    /// A number that is a float under any typing.
    fn from(value: f32) -> Self {
        Self { value, integer: None }
    }
}

/// Where samples come from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Source {
    /// In an `Expr`, the plane of a clip that is being computed.
    Clip(usize),
    /// A plane that an `Expr` names, whichever it is computing.
    Plane { clip: usize, plane: usize },
    /// What an earlier stage computed.
    Stage(usize),
}

impl Source {
    pub fn clip(self) -> Option<usize> {
        match self {
            Self::Clip(clip) | Self::Plane { clip, .. } => Some(clip),
            Self::Stage(_) => None,
        }
    }
}

impl fmt::Display for Source {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Clip(index) => write!(f, "src{index}"),
            Self::Plane { clip, plane } => write!(f, "src{clip}^{plane}"),
            Self::Stage(index) => write!(f, "buf{index}"),
        }
    }
}

impl FromStr for Source {
    type Err = ();

    /// Reads `x`, `y`, `z`, `a` to `w`, `srcN` or `bufN`, and a clip with `^N` after it.
    fn from_str(name: &str) -> Result<Self, ()> {
        if let Some((clip, plane)) = name.split_once('^') {
            return match (clip.parse()?, plane.parse::<u32>()) {
                (Self::Clip(clip), Ok(number)) if !plane.starts_with('+') => {
                    Ok(Self::Plane { clip, plane: number as usize })
                }
                _ => Err(()),
            };
        }
        let numbered =
            |prefix| name.strip_prefix(prefix).filter(|digits| !digits.starts_with('+'))?.parse::<u32>().ok();
        match (name.as_bytes(), numbered("src"), numbered("buf")) {
            (&[letter @ b'a'..=b'z'], ..) => Ok(Self::Clip(usize::from(letter - b'a' + 3) % 26)),
            (_, Some(index), _) => Ok(Self::Clip(index as usize)),
            (_, _, Some(index)) => Ok(Self::Stage(index as usize)),
            _ => Err(()),
        }
    }
}

/// How a written property is stored. Each is spelled as its postfix suffix.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, strum::Display, strum::EnumString)]
pub enum PropertyType {
    #[strum(serialize = "f")]
    Float,
    #[strum(serialize = "i")]
    Integer,
    /// As on clip 0 if it is a number there, and else a float.
    #[strum(serialize = "af")]
    AutoFloat,
    /// As on clip 0 if it is a number there, and else an integer.
    #[strum(serialize = "ai")]
    AutoInteger,
}

/// How the values of many pixels become one total. Each is spelled as its postfix suffix.
///
/// A sum is taken in float64. Each column adds its values up from the top, and the columns' sums are then added from
/// the left. The extremes ignore NaN, and give a zero no sign. Of no values, the sum is 0 and the others are NaN.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, strum::Display, strum::EnumString)]
#[strum(serialize_all = "lowercase")]
pub enum Reduction {
    Sum,
    Mean,
    Min,
    Max,
}

impl Reduction {
    pub fn adds(self) -> bool {
        matches!(self, Self::Sum | Self::Mean)
    }
}

text_attributes!(Constant, PropertyType, Reduction, Source);

/// A variable or an array. Messages show the name, and the scope tells equal names apart.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Symbol {
    pub name: String,
    pub scope: u32,
}

impl Symbol {
    pub fn new(name: impl Into<String>) -> Self {
        Self { name: name.into(), scope: 0 }
    }

    /// A symbol of the compiler's own, which no program can spell.
    pub fn hidden(name: impl Into<String>) -> Self {
        Self { name: name.into(), scope: u32::MAX }
    }
}

impl fmt::Display for Symbol {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.name)
    }
}

impl Attribute for Symbol {
    fn encode<'c>(&self, context: &'c Context) -> Option<melior::ir::Attribute<'c>> {
        let name = self.name.encode(context);
        if self.scope == 0 { name } else { attribute::encode_list(context, &[name, self.scope.encode(context)]) }
    }

    fn decode(attribute: Option<melior::ir::Attribute<'_>>) -> Option<Self> {
        match attribute::decode_list(attribute) {
            Some([name, scope]) => Some(Self { name: String::decode(name)?, scope: u32::decode(scope)? }),
            None => String::decode(attribute).map(Self::new),
        }
    }
}
