//! Reads at coordinates that have no shape.
//!
//! A gather takes as long for 64 bits a lane as for 8, so reads of neighbouring samples, which every
//! interpolation makes, share one.

use mlirexpr_dialects::format::Edge;
use mlirexpr_dialects::ir::{Block, Bounds, Op, Scalar, Value, Values};
use mlirexpr_dialects::ops::{Argument, ImageId, IntPredicate, Kernel, Kind, Plane, Prim, Role, Vector};
use rustc_hash::{FxHashMap, FxHashSet};

use super::emitter::Emitter;
use super::patches;
use super::samples::stored_type;
use crate::analysis::range::Ranges;

/// Loads in one block from one row of an image, at `x` plus a constant.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Run<'c> {
    block: Block<'c>,
    image: ImageId,
    edge: Edge,
    x: Value<'c>,
    is_signed: bool,
    y: Value<'c>,
}

impl<'c> Run<'c> {
    fn of(op: Op<'c>, ranges: &Ranges<'c>) -> Option<(Self, i64)> {
        let Kind::Kernel(Kernel::Load { image, edge }) = op.kind() else { return None };
        let read = |value, is_signed| {
            let unsigned = || ranges.unsigned(value).into_inner();
            if is_signed { ranges.signed(value).into_inner() } else { (unsigned().0 as i64, unsigned().1 as i64) }
        };
        // Looks through extensions, and through sums that do not wrap.
        let (mut x, mut offset) = (op.operand(0), 0);
        let mut is_signed = x.scalar() == Scalar::I32;
        while let Some((prim, operands)) = x.as_prim() {
            match prim {
                Prim::ExtUI => is_signed = false,
                Prim::ExtSI if is_signed => {}
                Prim::AddI if let Some(term) = operands[1].as_integer() => {
                    let (low, high) = read(operands[0], is_signed);
                    let least = if is_signed { -1 << (x.scalar().bits() - 1) } else { 0 };
                    if low + term < least || high + term >= least + (1 << x.scalar().bits()) {
                        break;
                    }
                    offset += term;
                }
                _ => break,
            }
            x = operands[0];
        }
        let is_signed = is_signed && read(x, true).0 < 0;
        Some((Self { block: op.block(), image, edge, x, is_signed, y: op.operand(1) }, offset))
    }
}

/// The offsets at which each run is read, and the samples that have been gathered along with a neighbour.
pub struct Neighbours<'c> {
    wanted: FxHashSet<(Run<'c>, i64)>,
    gathered: FxHashMap<(Run<'c>, i64), Value<'c>>,
}

impl<'c> Neighbours<'c> {
    pub fn of(ops: &[Op<'c>], ranges: &Ranges<'c>) -> Self {
        let wanted = ops.iter().filter_map(|&op| Run::of(op, ranges)).collect();
        Self { wanted, gathered: FxHashMap::default() }
    }

    /// The step to a neighbour that is wanted and has not been gathered.
    fn beside(&self, (run, offset): (Run<'c>, i64)) -> Option<i64> {
        let is_open = |place| self.wanted.contains(&place) && !self.gathered.contains_key(&place);
        [1, -1].into_iter().find(|step| is_open((run, offset + step)))
    }
}

impl<'c> Emitter<'_, '_, 'c> {
    /// A load whose coordinates have no shape. `row` is the address of its row, if that is the same for all lanes.
    pub fn gather_anywhere(&mut self, op: Op<'c>, image: ImageId, edge: Edge, row: Option<Value<'c>>) -> Value<'c> {
        let (builder, shape, to) = (self.builder, self.host.shape(image), op.result().scalar());
        let (x, y, place) = (op.operand(0), op.operand(1), Run::of(op, self.host.ranges));
        if let Some(&raw) = place.and_then(|place| self.neighbours.gathered.get(&place)) {
            return self.decode(raw, image, to);
        }
        let (own, Bounds { low, high }) = (builder.broadcast(self.coordinate(x), self.lanes), self.bounds(x));
        let neighbour = |step| {
            Bounds { low: low + step, high: high + step }.resolve(builder, builder.offset(own, step), edge, shape.width)
        };
        let beside = place
            .filter(|_| self.host.target.shifts_by_lane && shape.width >= 4)
            .and_then(|place| self.neighbours.beside(place));
        let column = builder.broadcast(self.inside(x, edge, shape.width), self.lanes);
        let columns: Values<'c> = [column].into_iter().chain(beside.map(neighbour)).collect();

        let rows = row.is_none().then(|| self.inside(y, edge, shape.height));
        let address = row.unwrap_or_else(|| self.host.argument(Argument::Address(image)));
        if let Some(rows) = rows {
            self.prefetch_under(image, columns[0], rows);
        }
        let gather = |this: &mut Self| {
            let offsets = rows.map(|rows| this.row_offsets(image, rows));
            match columns[..] {
                [first, second] => this.gather_pair(image, address, offsets, [first, second])[..].into(),
                _ => [this.gather(image, address, offsets, columns[0])][..].into(),
            }
        };
        let raws = match patches::serves(self.host, &self.variances, op) && self.lanes == patches::LANES {
            true => self.read_patch(image, address, rows, &columns, gather),
            false => gather(self),
        };
        if let Some((run, offset)) = place {
            let places = [0].into_iter().chain(beside).map(|step| (run, offset + step));
            self.neighbours.gathered.extend(places.zip(raws.iter().copied()));
        }
        self.decode(raws[0], image, to)
    }

    /// The samples in the columns `x`, of rows that begin `rows` bytes after `address`.
    pub fn gather(&self, image: ImageId, address: Value<'c>, rows: Option<Value<'c>>, x: Value<'c>) -> Value<'c> {
        let (shape, role) = (self.host.shape(image), self.host.memory.images[image].role);
        let stored = stored_type(shape.format);
        if stored.bytes() == 4 || !self.host.target.has_fast_gathers || shape.row_bytes() < 4 {
            return self.gather_words(image, address, rows, x, stored);
        }
        // The instruction loads 32 bits. A buffer has room for that, but at the end of a plane's row we step back.
        let start = if role == Role::Buffer { x } else { self.word_start(image, x, Scalar::I32) };
        self.sample_of(self.gather_words(image, address, rows, start, Scalar::I32), start, x, stored)
    }

    /// The samples in two columns that are at most one apart.
    fn gather_pair(
        &self,
        image: ImageId,
        address: Value<'c>,
        rows: Option<Value<'c>>,
        columns: [Value<'c>; 2],
    ) -> [Value<'c>; 2] {
        let stored = stored_type(self.host.shape(image).format);
        let word = if stored.bytes() == 4 { Scalar::I64 } else { Scalar::I32 };
        let start = self.word_start(image, self.builder.prim(Prim::MinSI, &columns), word);
        let words = self.gather_words(image, address, rows, start, word);
        columns.map(|x| self.sample_of(words, start, x, stored))
    }

    /// The first column of a word that holds column `x` and stays inside the row.
    fn word_start(&self, image: ImageId, x: Value<'c>, word: Scalar) -> Value<'c> {
        let shape = self.host.shape(image);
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
            None => (x, self.host.shape(image).format.bytes() as u32),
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
        let stride = builder.resize(self.host.argument(Argument::Stride(image)), Scalar::I32, true);
        builder.prim(Prim::MulI, &[y, builder.broadcast(stride, self.lanes)])
    }

    pub fn column_offsets(&self, image: ImageId, x: Value<'c>) -> Value<'c> {
        self.builder.with_int(Prim::ShlI, x, self.host.shape(image).format.bytes().ilog2().into())
    }
}
