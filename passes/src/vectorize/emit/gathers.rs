//! Reads at coordinates that have no shape.

use mlirexpr_dialects::format::Edge;
use mlirexpr_dialects::ir::{Bounds, Scalar, Value, Values};
use mlirexpr_dialects::ops::{Argument, ImageId, IntPredicate, Plane, Prim, Role, Vector};

use super::emitter::Emitter;
use super::samples::stored_type;

/// A load, and its plan.
pub struct Gather<'c> {
    pub image: ImageId,
    pub edge: Edge,
    pub x: Value<'c>,
    pub y: Value<'c>,
    pub neighbour: Option<i64>,
    pub tile: bool,
    pub prefetch: bool,
}

impl<'c> Emitter<'_, '_, 'c> {
    /// The samples of a load as they are stored, and then those of any neighbour.
    pub fn gather_anywhere(
        &mut self,
        Gather { image, edge, x, y, neighbour, tile, prefetch }: Gather<'c>,
    ) -> Values<'c> {
        let (builder, shape) = (self.builder, self.function.shape(image));
        let common_row = if self.is_vector(y) { None } else { Some(self.row_at(image, y, edge)) };
        if prefetch && let Some(row) = common_row {
            self.prefetch_next_row(image, row);
        }

        let (own, Bounds { low, high }) = (builder.broadcast(self.coordinate(x), self.lanes), self.bounds(x));
        let mut columns: Values<'c> = [builder.broadcast(self.inside(x, edge, shape.width), self.lanes)][..].into();
        if let Some(step) = neighbour {
            let bounds = Bounds { low: low + step, high: high + step };
            columns.push(bounds.resolve(builder, builder.offset(own, step), edge, shape.width));
        }

        let (rows, address) = match common_row {
            Some(row) => (None, row),
            None => (Some(self.inside(y, edge, shape.height)), self.function.argument(Argument::Address(image))),
        };
        if prefetch && let Some(rows) = rows {
            self.prefetch_under_lanes(image, columns[0], rows);
        }
        let gather = |this: &mut Self| {
            let offsets = rows.map(|rows| this.row_offsets(image, rows));
            match columns[..] {
                [first, second] => this.gather_pair(image, address, offsets, [first, second])[..].into(),
                _ => [this.gather(image, address, offsets, columns[0])][..].into(),
            }
        };
        if tile { self.read_tile(image, address, rows, &columns, gather) } else { gather(self) }
    }

    /// The samples in the columns `x`, of rows that begin `rows` bytes after `address`.
    pub fn gather(&self, image: ImageId, address: Value<'c>, rows: Option<Value<'c>>, x: Value<'c>) -> Value<'c> {
        let (shape, role) = (self.function.shape(image), self.function.memory.images[image].role);
        let stored = stored_type(shape.format);
        if stored.bytes() == 4 || !self.function.target.has_fast_gathers || shape.row_bytes() < 4 {
            return self.gather_words(image, address, rows, x, stored);
        }
        // The instruction loads 32 bits. A buffer has room for that, but at the end of a plane's row we step back.
        let start = if role == Role::Buffer { x } else { self.word_start(image, x, Scalar::I32) };
        self.sample_of(self.gather_words(image, address, rows, start, Scalar::I32), start, x, stored)
    }

    /// The samples in two columns that are at most one apart.
    pub fn gather_pair(
        &self,
        image: ImageId,
        address: Value<'c>,
        rows: Option<Value<'c>>,
        columns: [Value<'c>; 2],
    ) -> [Value<'c>; 2] {
        let stored = stored_type(self.function.shape(image).format);
        let word = if stored.bytes() == 4 { Scalar::I64 } else { Scalar::I32 };
        let start = self.word_start(image, self.builder.prim(Prim::MinSI, &columns), word);
        let words = self.gather_words(image, address, rows, start, word);
        columns.map(|x| self.sample_of(words, start, x, stored))
    }

    /// The first column of a word that holds column `x` and stays inside the row.
    fn word_start(&self, image: ImageId, x: Value<'c>, word: Scalar) -> Value<'c> {
        let shape = self.function.shape(image);
        self.builder.with_int(Prim::MinSI, x, (shape.width - word.bytes() / shape.format.bytes() as u32).into())
    }

    fn gather_words(
        &self,
        image: ImageId,
        address: Value<'c>,
        rows: Option<Value<'c>>,
        x: Value<'c>,
        word: Scalar,
    ) -> Value<'c> {
        let (offsets, scale) = match rows {
            Some(rows) => (self.builder.prim(Prim::AddI, &[rows, self.column_offsets(image, x)]), 1),
            None => (x, self.function.shape(image).format.bytes() as u32),
        };
        self.builder.value(Plane::Gather { scale }, &[address, offsets], word.lanes(self.lanes))
    }

    /// Takes the sample of column `x` out of words that begin in column `start`.
    fn sample_of(&self, words: Value<'c>, start: Value<'c>, x: Value<'c>, stored: Scalar) -> Value<'c> {
        let builder = self.builder;
        if words.scalar() == Scalar::I64 {
            let halves = builder.value(Vector::Reinterpret, &[words], stored.lanes(2 * self.lanes));
            let [first, second] =
                [0, 1].map(|half| builder.shuffle(halves, halves, (0..self.lanes).map(|lane| 2 * lane + half)));
            return builder.select(builder.compare_ints(IntPredicate::Equal, x, start), first, second);
        }
        let skipped = builder.with_int(Prim::ShlI, builder.prim(Prim::SubI, &[x, start]), stored.bits().ilog2().into());
        builder.with_int(Prim::AndI, builder.prim(Prim::ShrUI, &[words, skipped]), stored.wrap(-1) as i64)
    }

    pub fn row_offsets(&mut self, image: ImageId, y: Value<'c>) -> Value<'c> {
        let builder = self.builder;
        let stride = builder.resize(self.function.argument(Argument::Stride(image)), Scalar::I32, true);
        builder.prim(Prim::MulI, &[y, builder.broadcast(stride, self.lanes)])
    }

    pub fn column_offsets(&self, image: ImageId, x: Value<'c>) -> Value<'c> {
        self.builder.with_int(Prim::ShlI, x, self.function.shape(image).format.bytes().ilog2().into())
    }
}
