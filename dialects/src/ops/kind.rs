//! One enum over all the families of ops.

use super::declare::Sink;
use super::{Flow, Kernel, Pixel, Plane, Prim, Rpn, Vector, attribute};
use crate::ir::{Context, Op, Type};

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

macro_rules! from_families {
    ($($family:ident),*) => {$(
        impl From<$family> for Kind {
            fn from(op: $family) -> Self {
                Self::$family(op)
            }
        }
    )*};
}
from_families!(Prim, Flow, Vector, Rpn, Pixel, Kernel, Plane);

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
    pub(crate) const CONSTANT: &str = "arith.constant";

    /// Whether the result depends only on the operands and the pixel, so that the op may be merged or dropped.
    pub fn is_pure(&self) -> bool {
        match self {
            Self::Constant(_) | Self::Prim(_) | Self::Vector(_) | Self::Flow(Flow::Poison) => true,
            Self::Kernel(op) => op.is_pure(),
            _ => false,
        }
    }

    pub(crate) fn as_constant(&self) -> Option<u64> {
        if let Self::Constant(bits) = *self { Some(bits) } else { None }
    }

    /// Whether every op of its name is of this kind, as it has no attributes.
    pub(crate) fn is_plain(&self) -> bool {
        match self {
            Self::Prim(op) => op.is_plain(),
            Self::Flow(op) => op.is_plain(),
            Self::Vector(op) => op.is_plain(),
            Self::Rpn(op) => op.is_plain(),
            Self::Pixel(op) => op.is_plain(),
            Self::Kernel(op) => op.is_plain(),
            Self::Plane(op) => op.is_plain(),
            Self::Constant(_) | Self::Foreign => false,
        }
    }

    pub(crate) fn encode<'c>(&self, context: &'c Context, results: &[Type], sink: Sink<'_, 'c>) -> &'static str {
        match self {
            Self::Constant(bits) => {
                sink("value", attribute::encode_constant(context, results[0], *bits));
                Self::CONSTANT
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
