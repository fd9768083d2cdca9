//! What ops and values are, in the terms of [`crate::ops`].

use melior::ir::AttributeLike;
use melior::ir::operation::OperationLike;

use super::memo::Name;
use super::{Op, Value, Values, text};
use crate::ops::{Flow, Kind, Prim, Schedule};

impl Op<'_> {
    /// What the op is, with its attributes.
    pub fn kind(self) -> Kind {
        match self.decode_name() {
            Name::Plain(kind) => kind,
            Name::Constant => self.constant_bits().map_or(Kind::Foreign, Kind::Constant),
            Name::WithAttributes => self.epoch.memos.ops.get(self.to_raw().ptr, || self.decode()),
        }
    }

    fn decode_name(self) -> Name {
        let name = self.live().name();
        self.epoch.memos.names.get(name.to_raw().ptr, || match self.decode() {
            _ if text::of_identifier(name) == Some(Kind::CONSTANT) => Name::Constant,
            kind if kind.is_plain() => Name::Plain(kind),
            _ => Name::WithAttributes,
        })
    }

    fn decode(self) -> Kind {
        text::of_identifier(self.live().name()).and_then(|name| Kind::decode(name, self)).unwrap_or(Kind::Foreign)
    }

    fn constant_bits(self) -> Option<u64> {
        let value = self.attribute("value")?;
        self.epoch.memos.constants.get(value.to_raw().ptr, || self.decode().as_constant())
    }

    /// When a `kernel` function runs. Anything else counts as running once a frame, on one pixel.
    pub fn schedule(self) -> Schedule {
        match self.kind() {
            Kind::Flow(Flow::Function { schedule: Some(schedule), .. }) => schedule,
            _ => Schedule::SINGLE,
        }
    }
}

impl<'c> Value<'c> {
    /// The primitive that gives the value, and its operands.
    pub fn as_prim(self) -> Option<(Prim, Values<'c>)> {
        let op = self.definition()?;
        match op.kind() {
            Kind::Prim(prim) => Some((prim, op.operands())),
            _ => None,
        }
    }

    /// The bit pattern of a constant, or of each lane of a constant vector.
    pub fn as_constant(self) -> Option<u64> {
        let op = self.definition()?;
        if let Name::Constant = op.decode_name() { op.constant_bits() } else { None }
    }

    pub fn is_poison(self) -> bool {
        self.definition().is_some_and(|op| op.kind() == Flow::Poison.into())
    }

    /// The signed value of an integer constant.
    pub fn as_integer(self) -> Option<i64> {
        let scalar = self.scalar();
        if scalar.is_float() { None } else { Some(scalar.signed(self.as_constant()?)) }
    }

    pub fn as_float(self) -> Option<f64> {
        let scalar = self.scalar();
        if scalar.is_float() { Some(scalar.decode(self.as_constant()?)) } else { None }
    }
}
