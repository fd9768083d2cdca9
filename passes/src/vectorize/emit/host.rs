//! The `plane` function being built, and the addresses that its arguments lead to.

use mlirexpr_dialects::format::Shape;
use mlirexpr_dialects::ir::{Block, Builder, Cursor, Scalar, Type, Value};
use mlirexpr_dialects::ops::{Argument, ImageId, Plane, Prim};
use mlirexpr_dialects::target::Target;
use rustc_hash::FxHashMap;

use super::memory::Memory;
use crate::analysis::range::Ranges;
use crate::analysis::variance::Contents;
use crate::vectorize::plan::Plans;

pub struct Host<'a, 'c> {
    pub builder: &'a Builder<'c>,
    pub contents: &'a Contents,
    pub ranges: &'a Ranges<'c>,
    pub plans: &'a Plans<'c>,
    pub memory: &'a mut Memory<'c>,
    pub target: Target,
    pub has_streamed: bool,
    entry: Block<'c>,
    arguments: FxHashMap<Argument, Value<'c>>,
}

impl<'a, 'c> Host<'a, 'c> {
    pub fn new(
        builder: &'a Builder<'c>,
        entry: Block<'c>,
        contents: &'a Contents,
        ranges: &'a Ranges<'c>,
        plans: &'a Plans<'c>,
        memory: &'a mut Memory<'c>,
        target: Target,
    ) -> Self {
        Self {
            builder,
            contents,
            ranges,
            plans,
            memory,
            target,
            has_streamed: false,
            entry,
            arguments: FxHashMap::default(),
        }
    }

    /// The place ahead of the loops that are being built: a loop joins its block only when it is finished.
    pub fn prologue(&self) -> Cursor<'c> {
        Cursor::End(self.entry)
    }

    pub fn shape(&self, image: ImageId) -> Shape {
        self.memory.images[image].shape
    }

    /// An argument, loaded once. A buffer's address and stride are ours to say.
    pub fn argument(&mut self, argument: Argument) -> Value<'c> {
        if let Some(&value) = self.arguments.get(&argument) {
            return value;
        }
        let builder = self.builder;
        let value = builder.at(self.prologue(), || match argument {
            Argument::Address(image) if let Some(buffer) = self.memory.buffer(image) => {
                builder.offset(self.argument(buffer.area), buffer.offset as i64)
            }
            Argument::Stride(image) if let Some(buffer) = self.memory.buffer(image) => {
                builder.index(buffer.stride as i64)
            }
            _ => builder.load(self.entry.arguments()[0], builder.index(argument.index() as i64), Scalar::I64),
        });
        self.arguments.insert(argument, value);
        value
    }

    pub fn set_argument(&self, argument: Argument, value: Value<'c>) {
        self.builder.store(value, self.entry.arguments()[0], self.builder.index(argument.index() as i64));
    }

    /// The address of `bytes` more of scratch memory.
    pub fn scratch(&mut self, bytes: usize) -> Value<'c> {
        let (base, offset) = (self.argument(Argument::Scratch), self.memory.scratch(bytes));
        self.builder.at(self.prologue(), || self.builder.offset(base, offset as i64))
    }

    /// The address of row `y`, which is inside the image.
    pub fn row_address(&mut self, image: ImageId, y: Value<'c>) -> Value<'c> {
        let (builder, first) = (self.builder, self.argument(Argument::Address(image)));
        let y = match self.memory.ring(image) {
            _ if self.shape(image).height == 1 => return first,
            Some(1) => return first,
            Some(rows) => builder.with_int(Prim::RemUI, y, rows.into()),
            None => y,
        };
        let stride = self.argument(Argument::Stride(image));
        builder.prim(Prim::AddI, &[first, builder.prim(Prim::MulI, &[builder.to_index(y), stride])])
    }
}

/// Shorthands for the ops of `plane`.
pub trait Addressing<'c> {
    fn index(&self, index: i64) -> Value<'c>;
    /// Widens an integer that is not negative.
    fn to_index(&self, value: Value<'c>) -> Value<'c>;
    fn load(&self, address: Value<'c>, index: Value<'c>, ty: impl Into<Type>) -> Value<'c>;
    fn store(&self, value: Value<'c>, address: Value<'c>, index: Value<'c>);
    fn any(&self, mask: Value<'c>) -> Value<'c>;
    fn iota(&self, lanes: u32) -> Value<'c>;
}

impl<'c> Addressing<'c> for Builder<'c> {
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
