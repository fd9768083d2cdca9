//! Every op that we build or read, as an enum variant that holds its attributes.
//!
//! The IRDL files say which operands and results an op has. The variants here say what it means.

mod attribute;
mod flow;
mod kernel;
mod pixel;
pub mod plan;
mod plane;
mod prim;
mod rpn;
mod settings;

pub use flow::{Flow, Vector};
pub use kernel::{Image, ImageId, Kernel, Place, Rate, Role, Schedule};
pub use pixel::{Literal, Pixel, PropertyType, Source, Symbol};
pub use plane::{Argument, Plane};
pub use prim::{FloatPredicate, IntPredicate, Prim};
pub use rpn::{Rpn, StackEffect};

use crate::ir::{Context, Op, Type};

/// Takes each attribute of an op that is being built.
type Sink<'a, 'c> = &'a mut dyn FnMut(&'static str, melior::ir::Attribute<'c>);

/// Declares an enum of ops. Each field is an attribute of the same name.
macro_rules! operations {
    (
        $(#[$meta:meta])*
        $family:ident {
            $($(#[$doc:meta])* $variant:ident = $name:literal $({ $($field:ident: $ty:ty),* $(,)? })?,)*
        }
    ) => {
        $(#[$meta])*
        #[derive(Clone, Debug, PartialEq)]
        pub enum $family {
            $($(#[$doc])* $variant $({ $($field: $ty),* })?,)*
        }

        impl $family {
            #[cfg(test)]
            pub(super) const NAMES: &[&str] = &[$($name),*];

            pub(super) fn encode<'c>(&self, context: &'c $crate::ir::Context, sink: super::Sink<'_, 'c>) -> &'static str {
                match self {
                    $(Self::$variant $({ $($field),* })? => {
                        $($(if let Some(attribute) = super::attribute::Attribute::encode($field, context) {
                            sink(stringify!($field), attribute);
                        })*)?
                        $name
                    })*
                }
            }

            pub(super) fn decode(name: &str, op: $crate::ir::Op<'_>) -> Option<Self> {
                match name {
                    $($name => Some(Self::$variant $({
                        $($field: super::attribute::Attribute::decode(op.attribute(stringify!($field)))?),*
                    })?),)*
                    _ => None,
                }
            }
        }

        impl From<$family> for super::Kind {
            fn from(op: $family) -> Self {
                Self::$family(op)
            }
        }
    };
}
use operations;

/// What an op is.
#[derive(Clone, Debug, PartialEq)]
pub enum Kind {
    /// An `arith.constant`, as the bit pattern of each lane.
    Constant(u64),
    Prim(Prim),
    Flow(Flow),
    Vector(Vector),
    Rpn(Rpn),
    Pixel(Pixel),
    Kernel(Kernel),
    Plane(Plane),
    /// Any other op, or one of ours with a malformed attribute.
    Foreign,
}

/// Only the literals of `rpn` and `pixel` hold floats, and those are never used as keys.
impl Eq for Kind {}

impl std::hash::Hash for Kind {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        match self {
            Self::Constant(bits) => bits.hash(state),
            Self::Prim(op) => op.hash(state),
            Self::Kernel(op) => op.hash(state),
            Self::Vector(op) => op.hash(state),
            other => std::mem::discriminant(other).hash(state),
        }
    }
}

impl Kind {
    /// Whether the result depends only on the operands and the pixel, so that the op may be merged with its twin or dropped.
    pub fn is_pure(&self) -> bool {
        match self {
            Self::Constant(_) | Self::Prim(_) | Self::Vector(_) | Self::Flow(Flow::Poison) => true,
            Self::Kernel(op) => op.is_pure(),
            _ => false,
        }
    }

    pub(crate) fn encode<'c>(&self, context: &'c Context, results: &[Type], sink: Sink<'_, 'c>) -> &'static str {
        match self {
            Self::Constant(bits) => {
                sink("value", attribute::encode_constant(context, results[0], *bits));
                "arith.constant"
            }
            Self::Prim(op) => op.encode(context, sink),
            Self::Flow(op) => op.encode(context, sink),
            Self::Vector(op) => op.encode(context, sink),
            Self::Rpn(op) => op.encode(context, sink),
            Self::Pixel(op) => op.encode(context, sink),
            Self::Kernel(op) => op.encode(context, sink),
            Self::Plane(op) => op.encode(context, sink),
            Self::Foreign => unreachable!("a foreign op is built by hand"),
        }
    }

    pub(crate) fn decode(name: &str, op: Op<'_>) -> Option<Self> {
        let prim = || Prim::decode(name, op).map(Self::Prim);
        match name.split_once('.')? {
            ("arith", "constant") => attribute::decode_constant(op.attribute("value")?).map(Self::Constant),
            ("arith" | "math", _) => prim(),
            ("rpn", _) => Rpn::decode(name, op).map(Self::Rpn),
            ("pixel", _) => Pixel::decode(name, op).map(Self::Pixel),
            ("kernel", _) => Kernel::decode(name, op).map(Self::Kernel).or_else(prim),
            ("plane", _) => Plane::decode(name, op).map(Self::Plane),
            ("vector", _) => Vector::decode(name, op).map(Self::Vector),
            _ => Flow::decode(name, op).map(Self::Flow),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_variant_names_a_declared_op() {
        let context = Context::new();
        let families = [Prim::NAMES, Flow::NAMES, Vector::NAMES, Rpn::NAMES, Pixel::NAMES, Kernel::NAMES, Plane::NAMES];
        for name in families.concat() {
            assert!(context.mlir().is_registered_operation(name), "{name} is not declared");
        }
    }
}
