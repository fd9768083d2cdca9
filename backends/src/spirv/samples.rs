//! Reads and writes the samples of an image, which travel in their own width.

use mlirexpr_dialects::format::{Edge, SampleFormat, Shape};
use mlirexpr_dialects::ir::{Bounds, Iteration, Scalar, Value, Values};
use mlirexpr_dialects::ops::{IntPredicate, Prim};

use super::layout::Address;
use super::shader::{Pointer, Shader};

pub struct Samples<'a, 'c> {
    pub shader: &'a Shader<'c>,
    pub shape: Shape,
    pub address: Address,
}

type Point<'c> = [Value<'c>; 2];

impl<'c> Samples<'_, 'c> {
    /// The sample at an offset from a pixel that is inside the image.
    pub fn tap(&self, pixel: Point<'c>, offsets: [i32; 2], edge: Edge) -> Value<'c> {
        let shader = self.shader;
        self.load([0, 1].map(|axis| {
            let size = self.size(axis);
            let offset = i64::from(edge.shortest_offset(offsets[axis].into(), size as u32));
            let bounds = Bounds { low: offset, high: offset + size - 1 };
            bounds.resolve(shader, shader.offset(pixel[axis], offset), edge, size as u32)
        }))
    }

    /// The sample at any coordinates.
    pub fn fetch(&self, point: Point<'c>, edge: Edge) -> Value<'c> {
        self.load([0, 1].map(|axis| Bounds::ANY.resolve(self.shader, point[axis], edge, self.size(axis) as u32)))
    }

    pub fn scatter(&self, value: Value<'c>, point: Point<'c>) {
        let is_inside = |axis: usize| self.shader.with_int(IntPredicate::Below.into(), point[axis], self.size(axis));
        self.shader.if_then(self.shader.and(is_inside(0), is_inside(1)), || self.store(value, point));
    }

    /// Writes at a point that is inside the image.
    pub fn store(&self, value: Value<'c>, point: Point<'c>) {
        let shader = self.shader;
        let bits = match self.shape.format {
            SampleFormat::Integer(_) => value,
            SampleFormat::Float16 => shader.narrow_to_half(value),
            SampleFormat::Float32 => shader.cast(Prim::Bitcast, value, Scalar::I32),
        };
        let (index, stored) = (self.index(point), Scalar::integer(self.width()));
        let bits = match stored {
            Scalar::I8 if !shader.capabilities.stores_8_bits => return self.merge(bits, index),
            Scalar::I16 if !shader.capabilities.stores_16_bits => return self.merge(bits, index),
            Scalar::I32 => bits,
            _ => shader.instruction("spirv.UConvert", &[bits], stored),
        };
        shader.store(shader.in_bank(self.address.bank, stored, index), bits);
    }

    /// Puts a narrow sample into the word that it shares with other invocations' samples.
    fn merge(&self, bits: Value<'c>, index: Value<'c>) {
        let shader = self.shader;
        let (word, shift) = self.word_of(index);
        let in_place = |value| shader.prim(Prim::ShlI, &[value, shift]);
        let (own, others) = (in_place(bits), shader.not(in_place(shader.int(Scalar::I32, self.mask()))));
        // The first guess is most likely wrong, but a wrong guess reads the word atomically.
        shader.do_while(&[own], |guess| {
            let found = shader.compare_exchange(word, guess[0], shader.or(shader.and(guess[0], others), own));
            let repeat = shader.compare_ints(IntPredicate::NotEqual, found, guess[0]);
            Iteration { repeat, next: [found][..].into(), exits: Values::new() }
        });
    }

    /// Reads whole words, which every device can, and costs a GPU no more than reading bytes.
    fn load(&self, point: Point<'c>) -> Value<'c> {
        let (shader, index) = (self.shader, self.index(point));
        let bits = if self.width() == 32 {
            shader.load(shader.in_bank(self.address.bank, Scalar::I32, index))
        } else {
            let (word, shift) = self.word_of(index);
            shader.with_int(Prim::AndI, shader.prim(Prim::ShrUI, &[shader.load(word), shift]), self.mask())
        };
        match self.shape.format {
            SampleFormat::Float32 => shader.cast(Prim::Bitcast, bits, Scalar::F32),
            SampleFormat::Float16 => shader.widen_half(bits),
            SampleFormat::Integer(depth) if u32::from(depth) == self.width() => bits,
            SampleFormat::Integer(depth) => shader.with_int(Prim::MinUI, bits, (1 << depth) - 1),
        }
    }

    /// Counts samples from the start of the bank.
    fn index(&self, [x, y]: Point<'c>) -> Value<'c> {
        let shader = self.shader;
        let in_image = shader.prim(Prim::AddI, &[shader.with_int(Prim::MulI, y, self.size(0)), x]);
        shader.offset(in_image, (self.address.byte / self.shape.format.bytes()) as i64)
    }

    /// The word that holds a narrow sample, and the number of its lowest bit there.
    fn word_of(&self, index: Value<'c>) -> (Pointer<'c>, Value<'c>) {
        let shader = self.shader;
        let word = shader.with_int(Prim::ShrUI, index, (32 / self.width()).ilog2().into());
        let shift = shader.with_int(Prim::AndI, shader.with_int(Prim::ShlI, index, self.width().ilog2().into()), 31);
        (shader.in_bank(self.address.bank, Scalar::I32, word), shift)
    }

    fn size(&self, axis: usize) -> i64 {
        [self.shape.width, self.shape.height][axis].into()
    }

    /// The bits that a sample takes up.
    fn width(&self) -> u32 {
        8 * self.shape.format.bytes() as u32
    }

    fn mask(&self) -> i64 {
        (1 << self.width()) - 1
    }
}
