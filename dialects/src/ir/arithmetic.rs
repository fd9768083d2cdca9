//! Shorthands for building arithmetic on scalars and vectors.

use super::{Builder, Scalar, Type, Value};
use crate::ops::{FloatPredicate, IntPredicate, Kind, Prim, Vector};

impl<'c> Builder<'c> {
    /// A constant from its bit pattern, the same in every lane.
    pub fn constant(&self, ty: impl Into<Type>, bits: u64) -> Value<'c> {
        self.value(Kind::Constant(bits), &[], ty)
    }

    pub fn int(&self, ty: impl Into<Type>, value: i64) -> Value<'c> {
        let ty = ty.into();
        self.constant(ty, ty.scalar.wrap(value))
    }

    pub fn float(&self, ty: impl Into<Type>, value: f64) -> Value<'c> {
        let ty = ty.into();
        self.constant(ty, ty.scalar.encode(value))
    }

    /// A primitive whose type follows from its operands. Conversions use [`Builder::cast`].
    pub fn prim(&self, prim: Prim, operands: &[Value<'c>]) -> Value<'c> {
        let last = operands[operands.len() - 1].ty();
        let ty = match prim {
            Prim::CmpF { .. } | Prim::CmpI { .. } => last.of(Scalar::Bool),
            Prim::ToInt | Prim::Quantize { .. } | Prim::NearestInt => last.of(Scalar::I32),
            _ => last,
        };
        self.value(prim, operands, ty)
    }

    pub fn cast(&self, conversion: Prim, value: Value<'c>, to: Scalar) -> Value<'c> {
        self.value(conversion, &[value], value.ty().of(to))
    }

    /// Truncates an integer, or extends it as signed or unsigned.
    pub fn resize(&self, value: Value<'c>, to: Scalar, signed: bool) -> Value<'c> {
        match value.scalar().bits().cmp(&to.bits()) {
            std::cmp::Ordering::Equal => value,
            std::cmp::Ordering::Greater => self.cast(Prim::TruncI, value, to),
            std::cmp::Ordering::Less => self.cast(if signed { Prim::ExtSI } else { Prim::ExtUI }, value, to),
        }
    }

    /// A binary primitive whose second operand is an integer constant.
    pub fn with_int(&self, prim: Prim, value: Value<'c>, constant: i64) -> Value<'c> {
        self.prim(prim, &[value, self.int(value.ty(), constant)])
    }

    /// A binary primitive whose second operand is a float constant.
    pub fn with_float(&self, prim: Prim, value: Value<'c>, constant: f64) -> Value<'c> {
        self.prim(prim, &[value, self.float(value.ty(), constant)])
    }

    /// An integer plus a constant.
    pub fn offset(&self, value: Value<'c>, by: i64) -> Value<'c> {
        if by == 0 { value } else { self.with_int(Prim::AddI, value, by) }
    }

    pub fn compare_floats(&self, predicate: FloatPredicate, left: Value<'c>, right: Value<'c>) -> Value<'c> {
        self.prim(predicate.into(), &[left, right])
    }

    pub fn compare_ints(&self, predicate: IntPredicate, left: Value<'c>, right: Value<'c>) -> Value<'c> {
        self.prim(predicate.into(), &[left, right])
    }

    pub fn select(&self, condition: Value<'c>, then: Value<'c>, otherwise: Value<'c>) -> Value<'c> {
        self.prim(Prim::Select, &[condition, then, otherwise])
    }

    pub fn and(&self, left: Value<'c>, right: Value<'c>) -> Value<'c> {
        self.prim(Prim::AndI, &[left, right])
    }

    pub fn or(&self, left: Value<'c>, right: Value<'c>) -> Value<'c> {
        self.prim(Prim::OrI, &[left, right])
    }

    pub fn not(&self, value: Value<'c>) -> Value<'c> {
        self.with_int(Prim::XorI, value, -1)
    }

    /// A scalar in each of `lanes`. A vector is left as it is.
    pub fn broadcast(&self, value: Value<'c>, lanes: u32) -> Value<'c> {
        let ty = value.scalar().lanes(lanes);
        match value.as_constant() {
            _ if value.ty() == ty => value,
            Some(bits) => self.constant(ty, bits),
            None => self.value(Vector::Broadcast, &[value], ty),
        }
    }

    /// Picks two or more lanes from `first` followed by `second`.
    pub fn shuffle(&self, first: Value<'c>, second: Value<'c>, lanes: impl IntoIterator<Item = u32>) -> Value<'c> {
        let mask: Vec<i64> = lanes.into_iter().map(i64::from).collect();
        let ty = first.scalar().lanes(mask.len() as u32);
        if ty == first.ty() && mask.iter().copied().eq(0..i64::from(ty.lanes)) {
            return first;
        }
        self.value(Vector::Shuffle { mask }, &[first, second], ty)
    }

    /// One lane of a vector. A scalar is left as it is.
    pub fn lane(&self, value: Value<'c>, lane: u32) -> Value<'c> {
        if !value.ty().is_vector() {
            return value;
        }
        self.value(Vector::Extract { static_position: vec![lane.into()] }, &[value], value.scalar())
    }
}
