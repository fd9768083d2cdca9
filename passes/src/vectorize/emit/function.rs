//! The `plane` function being built, and the addresses that its arguments lead to.

use std::collections::BTreeMap;

use mlirexpr_dialects::format::Shape;
use mlirexpr_dialects::ir::{Block, Builder, Cursor, Scalar, Value};
use mlirexpr_dialects::ops::{Argument, ImageId, Prim};
use mlirexpr_dialects::target::Target;
use rustc_hash::FxHashMap;

use super::accumulators::Accumulator;
use super::memory::Memory;
use super::shorthands::PlaneOps;
use crate::analysis::range::Ranges;
use crate::analysis::variance::Contents;
use crate::vectorize::plan::Plans;

pub struct PlaneFunction<'a, 'c> {
    pub builder: &'a Builder<'c>,
    pub contents: &'a Contents,
    pub ranges: &'a Ranges<'c>,
    pub plans: &'a Plans<'c>,
    pub memory: &'a mut Memory<'c>,
    pub target: Target,
    pub has_streamed: bool,
    /// Those of the nest that is being built, by the slots of their totals.
    pub accumulators: BTreeMap<usize, Accumulator<'c>>,
    entry: Block<'c>,
    arguments: FxHashMap<Argument, Value<'c>>,
}

impl<'a, 'c> PlaneFunction<'a, 'c> {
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
            accumulators: BTreeMap::new(),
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
