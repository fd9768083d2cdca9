//! Shorthands for building the ops of `plane`.

use mlirexpr_dialects::ir::{Builder, Scalar, Type, Value};
use mlirexpr_dialects::ops::Plane;

pub trait PlaneOps<'c> {
    fn index(&self, index: i64) -> Value<'c>;
    /// Widens an integer that is not negative.
    fn to_index(&self, value: Value<'c>) -> Value<'c>;
    fn load(&self, address: Value<'c>, index: Value<'c>, ty: impl Into<Type>) -> Value<'c>;
    fn store(&self, value: Value<'c>, address: Value<'c>, index: Value<'c>);
    fn any(&self, mask: Value<'c>) -> Value<'c>;
    fn iota(&self, lanes: u32) -> Value<'c>;
}

impl<'c> PlaneOps<'c> for Builder<'c> {
    fn index(&self, index: i64) -> Value<'c> {
        self.int(Scalar::I64, index)
    }

    fn to_index(&self, value: Value<'c>) -> Value<'c> {
        self.resize(value, Scalar::I64, false)
    }

    fn load(&self, address: Value<'c>, index: Value<'c>, ty: impl Into<Type>) -> Value<'c> {
        self.value(Plane::Load, &[address, index], ty)
    }

    fn store(&self, value: Value<'c>, address: Value<'c>, index: Value<'c>) {
        self.effect(Plane::Store, &[value, address, index]);
    }

    fn any(&self, mask: Value<'c>) -> Value<'c> {
        if mask.ty().is_vector() { self.value(Plane::Any, &[mask], Scalar::Bool) } else { mask }
    }

    fn iota(&self, lanes: u32) -> Value<'c> {
        self.value(Plane::Iota, &[], Scalar::I32.lanes(lanes))
    }
}
