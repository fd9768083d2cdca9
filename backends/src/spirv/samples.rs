//! Reads and writes the samples of an image, which travel in their own width. Each row starts a word.

use mlirexpr_dialects::format::{Edge, SampleFormat, Shape};
use mlirexpr_dialects::ir::{Bounds, Iteration, Scalar, Value, Values};
use mlirexpr_dialects::ops::{IntPredicate, Prim};

use super::layout::Address;
use super::shader::{Pointer, Shader};

pub struct Samples<'a, 'c> {
    pub shader: &'a Shader<'c>,
    pub shape: Shape,
    pub address: Address,
    /// The words from one row to the next.
    pub stride: Value<'c>,
}

pub type Point<'c> = [Value<'c>; 2];

impl<'c> Samples<'_, 'c> {
    /// The sample at any coordinates.
    pub fn fetch(&self, point: Point<'c>, edge: Edge) -> Value<'c> {
        self.load([0, 1].map(|axis| Bounds::ANY.resolve(self.shader, point[axis], edge, self.size(axis) as u32)))
    }

    /// Reads at a point that is inside the image. It reads a whole word, which every device can, and which costs a GPU
    /// no more than a byte.
    pub fn load(&self, [x, y]: Point<'c>) -> Value<'c> {
        self.extract(self.shader.load(self.word([self.word_in_row(x), y])), x)
    }

    /// The sample of column `x`, from the word that holds it.
    pub fn extract(&self, word: Value<'c>, x: Value<'c>) -> Value<'c> {
        let shader = self.shader;
        let bits = match self.width() {
            32 => word,
            _ => shader.with_int(Prim::AndI, shader.prim(Prim::ShrUI, &[word, self.lowest_bit(x)]), self.mask()),
        };
        match self.shape.format {
            SampleFormat::Float32 => shader.cast(Prim::Bitcast, bits, Scalar::F32),
            SampleFormat::Float16 => shader.widen_half(bits),
            SampleFormat::Integer(depth) if u32::from(depth) == self.width() => bits,
            SampleFormat::Integer(depth) => shader.with_int(Prim::MinUI, bits, (1 << depth) - 1),
        }
    }

    pub fn scatter(&self, value: Value<'c>, point: Point<'c>) {
        let is_inside = |axis: usize| self.shader.with_int(IntPredicate::Below.into(), point[axis], self.size(axis));
        self.shader.if_then(self.shader.and(is_inside(0), is_inside(1)), || self.store(&[value], point));
    }

    /// Writes one sample, or all those of a word, from a point that is inside the image.
    pub fn store(&self, values: &[Value<'c>], [x, y]: Point<'c>) {
        let shader = self.shader;
        let word = || self.word([self.word_in_row(x), y]);
        let bits = (1..).zip(&values[1..]).fold(self.encode(values[0]), |bits, (lane, &value)| {
            shader.or(bits, shader.with_int(Prim::ShlI, self.encode(value), (lane * self.width()).into()))
        });
        let stored = Scalar::integer(self.width() * values.len() as u32);
        match stored {
            Scalar::I32 => shader.store(word(), bits),
            Scalar::I8 if !shader.capabilities.stores_8_bits => self.merge(bits, word(), x),
            Scalar::I16 if !shader.capabilities.stores_16_bits => self.merge(bits, word(), x),
            _ => {
                let row = shader.with_int(Prim::MulI, self.start_of_row(y), self.per_word().into());
                let sample = shader.in_bank(self.address.bank, stored, shader.prim(Prim::AddI, &[row, x]));
                shader.store(sample, shader.instruction("spirv.UConvert", &[bits], stored));
            }
        }
    }

    /// A word of a row.
    pub fn word(&self, [across, y]: Point<'c>) -> Pointer<'c> {
        let index = self.shader.prim(Prim::AddI, &[self.start_of_row(y), across]);
        self.shader.in_bank(self.address.bank, Scalar::I32, index)
    }

    /// Which word of its row holds column `x`.
    pub fn word_in_row(&self, x: Value<'c>) -> Value<'c> {
        if self.width() == 32 { x } else { self.shader.with_int(Prim::ShrUI, x, self.per_word().ilog2().into()) }
    }

    pub fn per_word(&self) -> u32 {
        32 / self.width()
    }

    pub fn size(&self, axis: usize) -> i64 {
        [self.shape.width, self.shape.height][axis].into()
    }

    /// The type that its samples are read as.
    pub fn scalar(&self) -> Scalar {
        if self.shape.format.is_float() { Scalar::F32 } else { Scalar::I32 }
    }

    fn encode(&self, value: Value<'c>) -> Value<'c> {
        match self.shape.format {
            SampleFormat::Integer(_) => value,
            SampleFormat::Float16 => self.shader.narrow_to_half(value),
            SampleFormat::Float32 => self.shader.cast(Prim::Bitcast, value, Scalar::I32),
        }
    }

    /// Puts the narrow sample of column `x` into the word that it shares with other invocations' samples.
    fn merge(&self, bits: Value<'c>, word: Pointer<'c>, x: Value<'c>) {
        let (shader, shift) = (self.shader, self.lowest_bit(x));
        let in_place = |value| shader.prim(Prim::ShlI, &[value, shift]);
        let (own, others) = (in_place(bits), shader.not(in_place(shader.int(Scalar::I32, self.mask()))));
        // The first guess is most likely wrong, but a wrong guess reads the word atomically.
        shader.do_while(&[own], |guess| {
            let found = shader.compare_exchange(word, guess[0], shader.or(shader.and(guess[0], others), own));
            let repeat = shader.compare_ints(IntPredicate::NotEqual, found, guess[0]);
            Iteration { repeat, next: [found][..].into(), exits: Values::new() }
        });
    }

    /// Counts words from the start of the bank.
    fn start_of_row(&self, y: Value<'c>) -> Value<'c> {
        self.shader.offset(self.shader.prim(Prim::MulI, &[y, self.stride]), self.address.byte as i64 / 4)
    }

    /// Where in its word the narrow sample of column `x` starts.
    fn lowest_bit(&self, x: Value<'c>) -> Value<'c> {
        self.shader.with_int(Prim::AndI, self.shader.with_int(Prim::ShlI, x, self.width().ilog2().into()), 31)
    }

    /// The bits that a sample takes up.
    fn width(&self) -> u32 {
        8 * self.shape.format.bytes() as u32
    }

    fn mask(&self) -> i64 {
        (1 << self.width()) - 1
    }
}
