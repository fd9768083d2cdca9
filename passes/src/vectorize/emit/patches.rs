//! Reads of all the samples of a small patch around each lane's place, by the cheapest means that a vector allows.

use mlirexpr_dialects::format::Edge;
use mlirexpr_dialects::ir::{Bounds, Builder, Scalar, Value, Values};
use mlirexpr_dialects::ops::{Argument, ImageId, IntPredicate, Plane, Prim, Vector};

use super::emitter::Emitter;
use super::samples::stored_type;
use super::shorthands::PlaneOps;

/// A load, and its plan.
#[derive(Clone, Copy)]
pub struct Patch<'a, 'c> {
    pub image: ImageId,
    pub edge: Edge,
    pub x: Value<'c>,
    pub y: Value<'c>,
    pub offsets: &'a [[i32; 2]],
}

impl Patch<'_, '_> {
    /// Along one axis, the least offset and the length.
    fn extent(&self, axis: usize) -> (i64, i64) {
        let offsets = self.offsets.iter().map(|offsets| i64::from(offsets[axis]));
        let (low, high) = (offsets.clone().fold(0, i64::min), offsets.fold(0, i64::max));
        (low, high - low + 1)
    }
}

/// One register of places, taken as consecutive columns from `left` on, each `down` rows from `top`.
struct Run<'c> {
    left: Value<'c>,
    top: Value<'c>,
    down: Value<'c>,
    /// 0 in each lane that is in its column, and in one of the first two rows.
    errors: Value<'c>,
}

impl<'c> Run<'c> {
    fn of(builder: &Builder<'c>, [x, y]: [Value<'c>; 2]) -> Self {
        let lanes = x.ty().lanes;
        let (left, top) =
            (builder.lane(x, 0), builder.prim(Prim::MinSI, &[0, lanes - 1].map(|lane| builder.lane(y, lane))));
        let less = |all, corner| builder.prim(Prim::SubI, &[all, builder.broadcast(corner, lanes)]);
        let (across, down) = (less(less(x, builder.iota(lanes)), left), less(y, top));
        Self { left, top, down, errors: builder.or(across, builder.with_int(Prim::AndI, down, !1)) }
    }
}

impl<'c> Emitter<'_, '_, 'c> {
    /// The samples at each offset as they are stored, in lanes of 32 bits.
    pub fn read_patch(&mut self, patch: Patch<'_, 'c>, tries_run: bool, prefetch: bool) -> Values<'c> {
        let builder = self.builder;
        let place = [patch.x, patch.y].map(|source| builder.broadcast(self.coordinate(source), self.lanes));
        if prefetch {
            self.prefetch_under_lanes(patch.image, place[0], place[1]);
        }
        if tries_run { self.read_runs(patch, place) } else { self.gather_patch(patch, place) }
    }

    /// If each register's lanes lie in consecutive columns of two rows, each sample is a choice between two loads.
    fn read_runs(&mut self, patch: Patch<'_, 'c>, place: [Value<'c>; 2]) -> Values<'c> {
        let (builder, shape) = (self.builder, self.function.shape(patch.image));
        let lanes = self.lanes.min(self.function.target.lanes_of(Scalar::I32));
        let register = |first| place.map(|all| builder.shuffle(all, all, first..first + lanes));
        let runs: Vec<_> =
            (0..self.lanes).step_by(lanes as usize).map(|first| Run::of(builder, register(first))).collect();

        let ((dx, columns), (dy, rows)) = (patch.extent(0), patch.extent(1));
        let errors = runs[1..].iter().fold(runs[0].errors, |all, run| builder.or(all, run.errors));
        let strays = builder.any(builder.with_int(IntPredicate::NotEqual.into(), errors, 0));
        let holds = runs.iter().fold(builder.not(strays), |all, run| {
            let fits_across = self.fits(run.left, (dx, columns + i64::from(lanes) - 1), shape.width);
            builder.and(all, builder.and(fits_across, self.fits(run.top, (dy, rows + 1), shape.height)))
        });
        builder.if_else(holds, |holds| {
            if !holds {
                return self.gather_patch(patch, place);
            }
            let parts: Vec<_> = runs.iter().map(|run| self.read_run(patch, run)).collect();
            (0..patch.offsets.len())
                .map(|sample| join(builder, parts.iter().map(|part| part[sample]).collect()))
                .collect()
        })
    }

    fn read_run(&mut self, patch: Patch<'_, 'c>, run: &Run<'c>) -> Values<'c> {
        let (builder, (dx, _), (dy, rows)) = (self.builder, patch.extent(0), patch.extent(1));
        let ty = run.down.ty().of(stored_type(self.function.shape(patch.image).format));
        let first_row = self.function.row_address(patch.image, builder.offset(run.top, dy));
        let addresses = self.rows_from(patch.image, first_row, rows + 1);
        let first_column = builder.to_index(builder.offset(run.left, dx));
        let is_upper = builder.with_int(IntPredicate::Equal.into(), run.down, 0);
        let read = |&[column, row]: &[i32; 2]| {
            let (row, column) = ((i64::from(row) - dy) as usize, builder.offset(first_column, i64::from(column) - dx));
            let [upper, lower] = [row, row + 1].map(|row| self.in_32_bits(builder.load(addresses[row], column, ty)));
            builder.select(is_upper, upper, lower)
        };
        patch.offsets.iter().map(read).collect()
    }

    /// If all of it lies inside the image, its rows are gathered by one vector of offsets, in words of several samples.
    fn gather_patch(&mut self, patch: Patch<'_, 'c>, [x, y]: [Value<'c>; 2]) -> Values<'c> {
        let (builder, shape) = (self.builder, self.function.shape(patch.image));
        let (stored, (dx, columns), (dy, rows)) = (stored_type(shape.format), patch.extent(0), patch.extent(1));
        let word = match stored.bytes() {
            4 if columns > 1 => Scalar::I64,
            4 => stored,
            _ => Scalar::I32,
        };
        let per_word = word.bytes() / stored.bytes();
        let columns = (columns as u32).next_multiple_of(per_word);
        let fits = builder.and(self.fits(x, (dx, columns.into()), shape.width), self.fits(y, (dy, rows), shape.height));
        builder.if_else(builder.any(builder.not(fits)), |meets_edge| {
            if meets_edge {
                return self.gather_at_edge(patch, [x, y]);
            }
            let corner = [
                self.row_offsets(patch.image, builder.offset(y, dy)),
                self.column_offsets(patch.image, builder.offset(x, dx)),
            ];
            let (offsets, first) =
                (builder.prim(Prim::AddI, &corner), self.function.argument(Argument::Address(patch.image)));
            let addresses = self.rows_from(patch.image, first, rows);
            let word_of = |&[column, row]: &[i32; 2]| {
                ((i64::from(row) - dy) as usize, (i64::from(column) - dx) as u32 / per_word)
            };
            let mut samples = Values::new();
            for together in patch.offsets.chunk_by(|a, b| word_of(a) == word_of(b)) {
                let (row, skipped) = word_of(&together[0]);
                let address = builder.offset(addresses[row], (skipped * word.bytes()).into());
                let words = builder.value(Plane::Gather { scale: 1 }, &[address, offsets], word.lanes(self.lanes));
                let part =
                    |&[column, _]: &[i32; 2]| self.part_of(words, (i64::from(column) - dx) as u32 % per_word, stored);
                samples.extend(together.iter().map(part));
            }
            samples
        })
    }

    /// Applies the edge rule to each coordinate.
    fn gather_at_edge(&mut self, patch: Patch<'_, 'c>, [x, y]: [Value<'c>; 2]) -> Values<'c> {
        let (builder, Patch { image, edge, .. }, shape) = (self.builder, patch, self.function.shape(patch.image));
        let inside = |value, Bounds { low, high }, step: i32, size| {
            let step = i64::from(step);
            Bounds { low: low + step, high: high + step }.resolve(builder, builder.offset(value, step), edge, size)
        };
        let (address, mut samples) = (self.function.argument(Argument::Address(image)), Values::new());
        let may_pair = self.function.target.shifts_by_lane && shape.width >= 4;
        for row in patch.offsets.chunk_by(|a, b| a[1] == b[1]) {
            let rows = Some(self.row_offsets(image, inside(y, self.bounds(patch.y), row[0][1], shape.height)));
            let column = |&[dx, _]: &[i32; 2]| inside(x, self.bounds(patch.x), dx, shape.width);
            for together in row.chunk_by(|a, b| may_pair && a[0] + 1 == b[0]).flat_map(|run| run.chunks(2)) {
                match together {
                    [left, right] => samples.extend(self.gather_pair(image, address, rows, [left, right].map(column))),
                    _ => samples.push(self.in_32_bits(self.gather(image, address, rows, column(&together[0])))),
                }
            }
        }
        samples
    }

    /// The sample at `place` in each word.
    fn part_of(&self, words: Value<'c>, place: u32, stored: Scalar) -> Value<'c> {
        let builder = self.builder;
        if words.scalar() == stored {
            words
        } else if words.scalar() == Scalar::I64 {
            let halves = builder.value(Vector::Reinterpret, &[words], stored.lanes(2 * self.lanes));
            builder.shuffle(halves, halves, (0..self.lanes).map(|lane| 2 * lane + place))
        } else {
            let lowered = builder.with_int(Prim::ShrUI, words, (place * stored.bits()).into());
            builder.with_int(Prim::AndI, lowered, stored.wrap(-1) as i64)
        }
    }

    fn in_32_bits(&self, samples: Value<'c>) -> Value<'c> {
        self.builder.resize(samples, Scalar::I32, false)
    }
}

/// The lanes of all `parts`, whose number is a power of two.
fn join<'c>(builder: &Builder<'c>, mut parts: Vec<Value<'c>>) -> Value<'c> {
    while parts.len() > 1 {
        parts = parts.chunks(2).map(|pair| builder.shuffle(pair[0], pair[1], 0..2 * pair[0].ty().lanes)).collect();
    }
    parts[0]
}
