//! The function that computes shared values, and the buffers that hold them.

use std::ops::RangeInclusive;

use mlirexpr_dialects::format::{self, Edge};
use mlirexpr_dialects::ir::{Builder, Module, Op, Scalar, Value};
use mlirexpr_dialects::ops::{Flow, Image, ImageId, Kernel, Kind, Rate, Role, Schedule};
use rustc_hash::FxHashMap;

use super::shapes::{Offset, Shape, Shapes};
use crate::support::packing::Packing;

/// The most buffers that one function fills. Lines should stay in the caches, and frames take much memory.
const MOST_LINES: usize = 48;
const MOST_FRAMES: usize = 4;

/// A function that comes to be once something is put in it.
pub struct Producer<'m, 'c> {
    module: &'m Module<'c>,
    consumer: Op<'c>,
    schedule: Schedule,
    name: String,
    edge: Edge,
    started: Option<(Op<'c>, Builder<'c>)>,
    built: FxHashMap<Shape, Value<'c>>,
    buffers: usize,
}

/// A stored value.
#[derive(Clone, Copy)]
pub struct Buffer {
    image: ImageId,
    edge: Edge,
    scalar: Scalar,
    /// See [`Packing::bias`].
    pub bias: i64,
}

impl<'m, 'c> Producer<'m, 'c> {
    pub fn new(module: &'m Module<'c>, consumer: Op<'c>, schedule: Schedule, name: &str, edge: Edge) -> Self {
        let name = match consumer.kind() {
            Kind::Flow(Flow::Function { sym_name, .. }) => format!("{sym_name}_{name}"),
            _ => name.to_owned(),
        };
        Self { module, consumer, schedule, name, edge, started: None, built: FxHashMap::default(), buffers: 0 }
    }

    pub fn has_room_for(&self, buffers: usize) -> bool {
        self.buffers + buffers <= if self.schedule.rate == Rate::Row { MOST_LINES } else { MOST_FRAMES }
    }

    /// A builder at the function's end.
    pub fn builder(&mut self) -> &Builder<'c> {
        let start = || {
            let builder = self.module.builder();
            builder.before(self.consumer);
            let function = builder.function(&self.name, Some(self.schedule), &[], &[]);
            builder.at_end(function.body());
            (function, builder)
        };
        &self.started.get_or_insert_with(start).1
    }

    /// Computes `shape` with no offset.
    pub fn compute(&mut self, shapes: &Shapes<'c>, shape: Shape) -> Value<'c> {
        let mut built = std::mem::take(&mut self.built);
        let value = shapes.build(self.builder(), shape, [0, 0], &mut built);
        self.built = built;
        value
    }

    /// Stores a float, or an integer within `bounds`, in the narrowest samples that hold it.
    pub fn store(&mut self, value: Value<'c>, bounds: Option<RangeInclusive<i64>>) -> Buffer {
        let scalar = value.scalar();
        let Packing { format, bias } = match bounds {
            _ if scalar.is_float() => Packing::FLOAT,
            Some(bounds) => Packing::of_integers(bounds),
            None => Packing::ANY_INTEGER,
        };
        let height = if self.schedule.rate == Rate::Row { 1 } else { self.schedule.height };
        let shape = format::Shape { format, width: self.schedule.width, height };
        let image = self.module.declare_image(Image { role: Role::Buffer, shape });
        let builder = self.builder();
        builder.effect(Kernel::Store { image }, &[builder.offset(value, -bias)]);
        self.buffers += 1;
        Buffer { image, edge: self.edge, scalar, bias }
    }

    pub fn finish(self) -> Option<Op<'c>> {
        let (function, builder) = self.started?;
        builder.effect(Flow::Return, &[]);
        Some(function)
    }
}

impl Buffer {
    /// The stored value at an offset.
    pub fn read<'c>(self, builder: &Builder<'c>, offset: Offset) -> Value<'c> {
        builder.offset(self.read_biased(builder, offset), self.bias)
    }

    /// The same, less [`Buffer::bias`].
    pub fn read_biased<'c>(self, builder: &Builder<'c>, [dx, dy]: Offset) -> Value<'c> {
        builder.value(Kernel::Tap { image: self.image, dx, dy, edge: self.edge }, &[], self.scalar)
    }
}
