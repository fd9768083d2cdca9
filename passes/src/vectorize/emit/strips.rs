//! Transposed copies of a few columns, in which a load that goes down a column finds a row.

use mlirexpr_dialects::format::Edge;
use mlirexpr_dialects::ir::{Builder, Scalar, Value};
use mlirexpr_dialects::ops::{ImageId, IntPredicate, Plane, Prim};

use super::emitter::Emitter;
use super::samples::stored_type;
use super::shorthands::PlaneOps;
use crate::vectorize::plan::strips;

/// How far down a strip to ask. The machine does not foresee a walk that takes one line from each row.
const ROWS_AHEAD: i64 = 32;

impl<'c> Emitter<'_, '_, 'c> {
    /// The strip that holds column `x` of an image, and the address of that column, which is one of its rows.
    pub fn column_at(&mut self, image: ImageId, x: Value<'c>, edge: Edge) -> (ImageId, Value<'c>) {
        if let Some(&found) = self.computed_columns.get(&(image, x, edge)) {
            return found;
        }
        let (builder, shape) = (self.builder, self.function.shape(image));
        let columns = strips::width(self.function.target, shape.format);
        let strip = self.function.memory.strip(image, columns);
        // The first column that the strip holds. No frame may rely on what the last one left.
        let held = self.function.scratch(4);
        builder.at(self.function.prologue(), || builder.store(builder.int(Scalar::I32, -1), held, builder.index(0)));

        let address = builder.at(self.place(self.variances.get(x)), || {
            let column = self.bounds(x).resolve(builder, self.coordinate(x), edge, shape.width);
            let aligned = builder.with_int(Prim::AndI, column, -i64::from(columns));
            let left = builder.with_int(Prim::MinSI, aligned, (shape.width - columns).into());
            let former = builder.load(held, builder.index(0), Scalar::I32);
            builder.if_then(builder.compare_ints(IntPredicate::NotEqual, left, former), || {
                builder.store(left, held, builder.index(0));
                self.fill_strip(strip, image, builder.to_index(left));
            });
            self.function.row_address(strip, builder.prim(Prim::SubI, &[column, left]))
        });
        self.computed_columns.insert((image, x, edge), (strip, address));
        (strip, address)
    }

    /// Copies the columns of `image` from `left` on.
    fn fill_strip(&mut self, strip: ImageId, image: ImageId, left: Value<'c>) {
        let (builder, shape) = (self.builder, self.function.shape(image));
        let (stored, [side, rows]) = (stored_type(shape.format), strips::tile(self.function.target, shape.format));
        let columns = self.function.shape(strip).height;
        builder.for_each(builder.index(0), builder.index(shape.height.into()), rows.into(), |top| {
            // The last tiles overlap those above.
            let top = builder.with_int(Prim::MinSI, top, (shape.height - rows).into());
            let offset = builder.with_int(Prim::MulI, left, stored.bytes().into());
            let ahead = self.function.row_address(image, builder.offset(top, ROWS_AHEAD));
            for row in self.rows_from(image, ahead, rows.into()) {
                builder.effect(Plane::Prefetch, &[row, offset]);
            }
            let first = builder.prim(Prim::AddI, &[self.function.row_address(image, top), offset]);
            builder.for_each(builder.index(0), builder.index(columns.into()), side.into(), |column| {
                let corner =
                    builder.prim(Prim::AddI, &[first, builder.with_int(Prim::MulI, column, stored.bytes().into())]);
                let tile: Vec<_> = self
                    .rows_from(image, corner, rows.into())
                    .into_iter()
                    .map(|row| builder.load(row, builder.index(0), stored.lanes(side)))
                    .collect();
                for (place, samples) in (0..).zip(transpose(builder, tile)) {
                    builder.store(samples, self.function.row_address(strip, builder.offset(column, place)), top);
                }
            });
        });
    }
}

/// The columns of a tile, from its short `rows`. It is a stack of squares, which are all transposed at once.
fn transpose<'c>(builder: &Builder<'c>, mut rows: Vec<Value<'c>>) -> Vec<Value<'c>> {
    let side = rows[0].ty().lanes;
    // Each register takes the same row of every square.
    while rows.len() > side as usize {
        let pairs = rows.chunks(2 * side as usize).flat_map(|squares| squares.iter().zip(&squares[side as usize..]));
        rows = pairs.map(|(&upper, &lower)| builder.shuffle(upper, lower, 0..2 * upper.ty().lanes)).collect();
    }
    // Interleaving the upper rows with the lower ones rotates the bits of each sample's place by one.
    let lanes = rows[0].ty().lanes;
    let interleave = |(&upper, &lower): (&Value<'c>, &Value<'c>)| {
        [0, side / 2].map(|half| {
            let source = |lane: u32| lane / side * side + half + lane % side / 2 + lane % 2 * lanes;
            builder.shuffle(upper, lower, (0..lanes).map(source))
        })
    };
    for _ in 0..side.ilog2() {
        rows = rows.iter().zip(&rows[side as usize / 2..]).flat_map(interleave).collect();
    }
    rows
}
