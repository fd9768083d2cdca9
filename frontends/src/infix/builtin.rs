//! The functions that the language has of its own.

use mlirexpr_dialects::operator::Operator;
use mlirexpr_dialects::ops::{PropertyType, Reduction};

use super::ast::Type;
use super::session::Session;
use crate::suffix;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Builtin {
    Operator(Operator),
    /// The argument of this rank, counted from 1.
    Nth(usize),
    Dyn,
    Store,
    Exit,
    New,
    Resize,
    HasProperty,
    SetProperty(PropertyType),
    RemoveProperty,
    Plane,
    /// For the format of this clip.
    Scale8(usize),
    Reduce(Reduction),
}

/// Those that classic infix lacks.
const NEWER: [(&str, Builtin); 16] = [
    ("store", Builtin::Store),
    ("exit", Builtin::Exit),
    ("new", Builtin::New),
    ("resize", Builtin::Resize),
    ("is_prop_exist", Builtin::HasProperty),
    ("set_prop", Builtin::SetProperty(PropertyType::Float)),
    ("set_propf", Builtin::SetProperty(PropertyType::Float)),
    ("set_propi", Builtin::SetProperty(PropertyType::Integer)),
    ("set_propaf", Builtin::SetProperty(PropertyType::AutoFloat)),
    ("set_propai", Builtin::SetProperty(PropertyType::AutoInteger)),
    ("remove_prop", Builtin::RemoveProperty),
    ("plane", Builtin::Plane),
    ("reduce_sum", Builtin::Reduce(Reduction::Sum)),
    ("reduce_mean", Builtin::Reduce(Reduction::Mean)),
    ("reduce_min", Builtin::Reduce(Reduction::Min)),
    ("reduce_max", Builtin::Reduce(Reduction::Max)),
];

/// The maths functions that classic infix always had.
const CLASSIC_MATHS: [&str; 12] =
    ["sin", "cos", "log", "exp", "sqrt", "abs", "trunc", "min", "max", "clamp", "round", "floor"];
/// The maths functions that infix has only because postfix has them.
const BORROWED_MATHS: [&str; 6] = ["sinh", "cosh", "tanh", "pow", "clip", "neg"];

impl Builtin {
    pub fn named(name: &str, classic: bool) -> Option<Self> {
        match name {
            "dyn" => Some(Self::Dyn),
            _ if let Some(clip) = suffix::scale8(name) => Some(Self::Scale8(clip)),
            _ if let Some(rank) = name.strip_prefix("nth_").filter(|rank| !rank.is_empty())
                && rank.bytes().all(|digit| digit.is_ascii_digit()) =>
            {
                Some(Self::Nth(rank.parse().unwrap_or(usize::MAX)))
            }
            _ if let Some(&(_, builtin)) = NEWER.iter().find(|(newer, _)| *newer == name) => {
                if classic {
                    None
                } else {
                    Some(builtin)
                }
            }
            _ => name.parse().ok().filter(|&operator| is_maths(operator)).map(Self::Operator),
        }
    }

    pub fn names() -> impl Iterator<Item = &'static str> {
        let maths = Operator::all().filter(|&operator| is_maths(operator)).map(Operator::token);
        maths.chain(["clamp", "dyn", suffix::SCALE8]).chain(NEWER.map(|(name, _)| name))
    }

    /// Whether a program may not define a function of this name.
    pub fn reserves(name: &str, classic: bool) -> bool {
        match Self::named(name, classic) {
            Some(Self::Operator(_)) if classic => CLASSIC_MATHS.contains(&name),
            // Programs that are older than these may have functions of the same names.
            Some(Self::Plane | Self::Scale8(_) | Self::Reduce(_)) => false,
            Some(_) => !BORROWED_MATHS.contains(&name),
            None => false,
        }
    }

    /// Whether only `SingleExpr` has it, or only `Expr`, if not both.
    pub fn only_per_frame(self) -> Option<bool> {
        match self {
            Self::SetProperty(_) | Self::RemoveProperty | Self::Resize => Some(true),
            Self::Exit | Self::Plane | Self::Reduce(_) => Some(false),
            _ => None,
        }
    }

    /// The parameters of the form that is nearest to taking `given` arguments.
    pub fn parameters(self, given: usize, session: &Session<'_>) -> Vec<Type> {
        use Type::{Clip, Literal, PropertyName, Value};
        let per_frame = session.is_per_frame();
        match self {
            Self::Operator(operator) => vec![Value; operator.arity()],
            Self::Nth(_) => vec![Value; given],
            Self::Dyn if per_frame || given > 3 && !session.is_classic() => vec![Clip, Value, Value, Literal],
            Self::Dyn => vec![Clip, Value, Value],
            Self::Store if per_frame => vec![Value, Value, Literal, Value],
            Self::Store => vec![Value; 3],
            Self::Exit => vec![],
            Self::New if !per_frame => vec![Literal],
            Self::New | Self::Resize | Self::Scale8(_) => vec![Value],
            Self::Plane => vec![Clip, Literal],
            Self::HasProperty => vec![Clip, PropertyName],
            Self::SetProperty(_) | Self::Reduce(_) => vec![PropertyName, Value],
            Self::RemoveProperty => vec![PropertyName],
        }
    }

    pub fn result(self) -> Type {
        match self {
            Self::Store | Self::SetProperty(_) | Self::RemoveProperty | Self::Reduce(_) => Type::Nothing,
            Self::Plane => Type::Clip,
            Self::New | Self::Resize => Type::Array,
            _ => Type::Value,
        }
    }
}

/// Whether infix calls the operator by its postfix name, having no sign for it.
fn is_maths(operator: Operator) -> bool {
    use Operator::{And, BitAnd, BitNot, BitOr, BitXor, Not, Or, Xor};
    operator.token().starts_with(char::is_alphabetic)
        && !matches!(operator, And | Or | Xor | Not | BitAnd | BitOr | BitXor | BitNot)
}
