//! The `rpn` dialect: the stack machine as written.

use std::fmt;

use super::declare::operations;
use super::{Literal, Pixel, PropertyType, Reduction, Source, Symbol};
use crate::constant::Constant;
use crate::format::{Axis, Edge};
use crate::operator::Operator;

operations! {
    /// One postfix token. The stack is implicit, so these ops have no operands, and only [`Rpn::Test`] has a result.
    ///
    /// An op without a comment means what its namesake in [`Pixel`] does, with the last operand on top.
    Rpn {
        Number = "rpn.number" { value: f32, integer: Option<i32> },
        Apply = "rpn.apply" { operator: Operator },
        /// A literal and the `pow` that follows it.
        Power = "rpn.power" { value: f32, integer: Option<i32> },

        /// Pushes the value that is `depth` below the top.
        Dup = "rpn.dup" { depth: u32 },
        /// Exchanges the top with the value that is `depth` below it.
        Swap = "rpn.swap" { depth: u32 },
        Drop = "rpn.drop" { count: u32 },

        /// Leaves the least on top.
        Sort = "rpn.sort" { count: u32 },
        /// Leaves the index of the least on top.
        ArgSort = "rpn.argsort" { count: u32 },
        ArgMin = "rpn.argmin" { count: u32 },
        ArgMax = "rpn.argmax" { count: u32 },

        Position = "rpn.position" { axis: Axis },
        Frame = "rpn.frame",
        Size = "rpn.size" { axis: Axis, clip: Option<usize>, plane: Option<usize> },
        Constant = "rpn.constant" { constant: Constant, clip: usize },
        Scale8 = "rpn.scale8" { clip: usize },

        Sample = "rpn.sample" { source: Source, dx: i32, dy: i32, dt: Option<i32>, edge: Option<Edge> },
        Fetch = "rpn.fetch" { source: Source, plane: Option<usize>, edge: Option<Edge> },
        Write = "rpn.write" { plane: Option<usize> },
        /// The end of a stage that gives a value. No token spells it.
        Result = "rpn.result",
        Exit = "rpn.exit",

        Property = "rpn.property" { clip: usize, name: String },
        HasProperty = "rpn.has_property" { clip: usize, name: String },
        SetProperty = "rpn.set_property" { name: String, stored_as: PropertyType },
        DeleteProperty = "rpn.delete_property" { name: String },
        Reduce = "rpn.reduce" { name: String, reduction: Reduction },

        Get = "rpn.get" { variable: String },
        Set = "rpn.set" { variable: String },

        Allocate = "rpn.allocate" { array: String, size: i64 },
        Resize = "rpn.resize" { array: String },
        Element = "rpn.element" { array: String },
        SetElement = "rpn.set_element" { array: String },

        /// Names the block that it opens.
        Label = "rpn.label" { name: String },
        /// Pops a value and gives its truth to the `cf.cond_br` that follows, whose first target is `label`.
        Test = "rpn.test" { label: String },
    }
}

/// What an op does to the stack: it replaces the top `takes` values with `leaves` values.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct StackEffect {
    pub takes: usize,
    pub leaves: usize,
}

impl From<Literal> for Rpn {
    fn from(Literal { value, integer }: Literal) -> Self {
        Self::Number { value, integer }
    }
}

impl Rpn {
    pub fn effect(&self) -> StackEffect {
        let (takes, leaves) = match *self {
            Self::Number { .. }
            | Self::Position { .. }
            | Self::Frame
            | Self::Size { .. }
            | Self::Constant { .. }
            | Self::Sample { .. }
            | Self::Exit
            | Self::Property { .. }
            | Self::HasProperty { .. }
            | Self::Get { .. } => (0, 1),
            Self::Apply { operator } => (operator.arity(), 1),
            Self::Power { .. } | Self::Scale8 { .. } | Self::Element { .. } => (1, 1),
            Self::Dup { depth } => (depth as usize + 1, depth as usize + 2),
            Self::Swap { depth } => (depth as usize + 1, depth as usize + 1),
            Self::Drop { count } => (count as usize, 0),
            Self::Sort { count } | Self::ArgSort { count } => (count as usize, count as usize),
            Self::ArgMin { count } | Self::ArgMax { count } => (count as usize, 1),
            Self::Fetch { .. } => (2, 1),
            Self::Write { .. } => (3, 0),
            Self::SetElement { .. } => (2, 0),
            Self::Result
            | Self::SetProperty { .. }
            | Self::Reduce { .. }
            | Self::Set { .. }
            | Self::Resize { .. }
            | Self::Test { .. } => (1, 0),
            Self::DeleteProperty { .. } | Self::Allocate { .. } | Self::Label { .. } => (0, 0),
        };
        StackEffect { takes, leaves }
    }
}

/// Writes both directions of the mapping between the ops that the two dialects share.
macro_rules! namesakes {
    ($($plain:ident $({ $($field:ident),* })?,)* ; $($named:ident { $symbol:ident $(, $other:ident)* },)*) => {
        impl Rpn {
            /// The `pixel` op that does the same to operands as this does to the stack, if there is one.
            pub fn to_pixel(&self) -> Option<Pixel> {
                Some(match self.clone() {
                    $(Self::$plain $({ $($field),* })? => Pixel::$plain $({ $($field),* })?,)*
                    $(Self::$named { $symbol $(, $other)* } => {
                        Pixel::$named { $symbol: Symbol::new($symbol) $(, $other)* }
                    })*
                    _ => return None,
                })
            }

            /// The inverse of [`Rpn::to_pixel`], where `spell` names each variable and array.
            pub fn from_pixel(op: Pixel, spell: impl FnOnce(Symbol) -> String) -> Option<Self> {
                Some(match op {
                    $(Pixel::$plain $({ $($field),* })? => Self::$plain $({ $($field),* })?,)*
                    $(Pixel::$named { $symbol $(, $other)* } => Self::$named { $symbol: spell($symbol) $(, $other)* },)*
                    _ => return None,
                })
            }
        }
    };
}

namesakes! {
    Number { value, integer },
    Apply { operator },
    Position { axis },
    Frame,
    Size { axis, clip, plane },
    Constant { constant, clip },
    Scale8 { clip },
    Sample { source, dx, dy, dt, edge },
    Fetch { source, plane, edge },
    Write { plane },
    Result,
    Exit,
    Property { clip, name },
    HasProperty { clip, name },
    SetProperty { name, stored_as },
    DeleteProperty { name },
    Reduce { name, reduction },
    ;
    Get { variable },
    Set { variable },
    Allocate { array, size },
    Resize { array },
    Element { array },
    SetElement { array },
}

/// The token, in the spelling that the most Expr filters read.
impl fmt::Display for Rpn {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let clip_name = |clip: &usize| short_name(Source::Clip(*clip));
        let of_plane = |plane: &Option<usize>| plane.map(|plane| format!("^{plane}")).unwrap_or_default();
        let of_clip = |clip: &usize| if *clip == 0 { String::new() } else { format!("_{}", clip_name(clip)) };
        match self {
            Self::Number { value, integer } => f.write_str(&spell_number(*value, *integer)),
            Self::Apply { operator } => operator.fmt(f),
            Self::Power { value, integer } => write!(f, "{} pow", spell_number(*value, *integer)),
            Self::Dup { depth: 0 } => f.write_str("dup"),
            Self::Dup { depth } => write!(f, "dup{depth}"),
            Self::Swap { depth: 1 } => f.write_str("swap"),
            Self::Swap { depth } => write!(f, "swap{depth}"),
            Self::Drop { count: 1 } => f.write_str("drop"),
            Self::Drop { count } => write!(f, "drop{count}"),
            Self::Sort { count } => write!(f, "sort{count}"),
            Self::ArgSort { count } => write!(f, "argsort{count}"),
            Self::ArgMin { count } => write!(f, "argmin{count}"),
            Self::ArgMax { count } => write!(f, "argmax{count}"),
            Self::Position { axis } => f.write_str(if *axis == Axis::X { "X" } else { "Y" }),
            Self::Frame => f.write_str("N"),
            Self::Size { axis, clip, plane } => {
                let clip = clip.map(|clip| clip_name(&clip) + ":").unwrap_or_default();
                write!(f, "{clip}{}{}", if *axis == Axis::X { "width" } else { "height" }, of_plane(plane))
            }
            Self::Constant { constant, clip } => write!(f, "{constant}{}", of_clip(clip)),
            Self::Scale8 { clip } => write!(f, "scale8{}", of_clip(clip)),
            Self::Sample { source, dx: 0, dy: 0, dt: None, .. } => f.write_str(&short_name(*source)),
            Self::Sample { source, dx, dy, dt, edge } => {
                let dt = dt.map(|dt| format!(",{dt}")).unwrap_or_default();
                write!(f, "{}[{dx},{dy}{dt}]{}", short_name(*source), edge.map_or("", Edge::suffix))
            }
            Self::Fetch { source, plane: Some(plane), .. } => write!(f, "{}^{plane}[]", short_name(*source)),
            Self::Fetch { source, plane: None, edge } => {
                let suffix = if *edge == source.unmarked_edge() { "" } else { edge.map_or(":b", Edge::suffix) };
                write!(f, "{}[]{suffix}", short_name(*source))
            }
            Self::Write { plane } => write!(f, "@[]{}", of_plane(plane)),
            Self::Result => Ok(()),
            Self::Exit => f.write_str("^exit^"),
            Self::Property { clip, name } => write!(f, "{}.{name}", clip_name(clip)),
            Self::HasProperty { clip, name } => write!(f, "{}.{name}?", clip_name(clip)),
            Self::SetProperty { name, stored_as } => write!(f, "{name}${stored_as}"),
            Self::DeleteProperty { name } => write!(f, "{name}$d"),
            Self::Reduce { name, reduction } => write!(f, "{name}${reduction}"),
            Self::Get { variable } => write!(f, "{variable}@"),
            Self::Set { variable } => write!(f, "{variable}!"),
            Self::Allocate { array, size } => write!(f, "{array}{{}}^{size}"),
            Self::Resize { array } => write!(f, "{array}{{}}^"),
            Self::Element { array } => write!(f, "{array}{{}}@"),
            Self::SetElement { array } => write!(f, "{array}{{}}!"),
            Self::Label { name } => write!(f, "#{name}"),
            Self::Test { label } => write!(f, "{label}#"),
        }
    }
}

impl Source {
    /// The edge of a postfix `[]` that has no suffix.
    pub fn unmarked_edge(self) -> Option<Edge> {
        self.clip().map(|_| Edge::Clamp)
    }
}

fn short_name(source: Source) -> String {
    match source {
        Source::Clip(index @ ..26) => char::from(b'a' + (index as u8 + 23) % 26).to_string(),
        Source::Plane { clip, plane } => format!("{}^{plane}", short_name(Source::Clip(clip))),
        _ => source.to_string(),
    }
}

/// The shortest text that reads back as `value`.
fn spell_number(value: f32, integer: Option<i32>) -> String {
    match integer {
        Some(integer) if (integer as f32).to_bits() == value.to_bits() => integer.to_string(),
        _ if value.is_nan() => "nan".to_owned(),
        _ if value == 0.0 || (1e-4..2e9).contains(&value.abs()) => value.to_string(),
        _ => format!("{value:e}"),
    }
}
