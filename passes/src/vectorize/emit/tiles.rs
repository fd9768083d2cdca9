//! Reads whose lanes lie close together, by permuting a few short rows of the image.
//!
//! Each vector checks that it fits in such a tile, and is gathered if it does not.

use mlirexpr_dialects::ir::{Scalar, Value, Values};
use mlirexpr_dialects::ops::{Argument, ImageId, IntPredicate, Plane, Prim, Vector};

use super::emitter::Emitter;
use super::samples::stored_type;
use super::shorthands::PlaneOps;
use crate::vectorize::plan::tiles::{self, ROWS};

impl<'c> Emitter<'_, '_, 'c> {
    /// The samples in each of `columns`, as `gather` would give them. All coordinates are inside the image.
    pub fn read_tile(
        &mut self,
        image: ImageId,
        address: Value<'c>,
        rows: Option<Value<'c>>,
        columns: &[Value<'c>],
        gather: impl Fn(&mut Self) -> Values<'c>,
    ) -> Values<'c> {
        let (builder, shape) = (self.builder, self.function.shape(image));
        let width = tiles::width(self.function.target, shape.format);
        // One column of slack leaves room for a neighbour on the left.
        let left = self.corner(columns[0], 1, shape.width - width);
        let top = rows.map(|rows| self.corner(rows, 0, shape.height - ROWS));
        let relative = |lanes, corner| builder.prim(Prim::SubI, &[lanes, builder.broadcast(corner, self.lanes)]);
        let across: Values<'c> = columns.iter().map(|&column| relative(column, left)).collect();
        let down = rows.zip(top).map(|(rows, top)| relative(rows, top));

        let is_beyond = |offsets, size: u32| builder.with_int(IntPredicate::AboveOrEqual.into(), offsets, size.into());
        let widest = across.iter().skip(1).fold(across[0], |all, &offsets| builder.or(all, offsets));
        let strays =
            down.into_iter().fold(is_beyond(widest, width), |all, down| builder.or(all, is_beyond(down, ROWS)));
        builder.if_else(builder.any(strays), |strays| {
            if strays {
                return gather(self);
            }
            let Some((top, down)) = top.zip(down) else { return self.pick(image, address, left, &across) };
            let (first, stride) =
                (self.function.row_address(image, top), self.function.argument(Argument::Stride(image)));
            (1..ROWS.into()).fold(self.pick(image, first, left, &across), |above, below| {
                let row = builder.prim(Prim::AddI, &[first, builder.with_int(Prim::MulI, stride, below)]);
                let is_here = builder.with_int(IntPredicate::Equal.into(), down, below);
                let picked = self.pick(image, row, left, &across);
                picked.into_iter().zip(above).map(|(here, above)| builder.select(is_here, here, above)).collect()
            })
        })
    }

    /// The lesser end of a vector, less `slack`, and within `0..=last`.
    fn corner(&self, coordinates: Value<'c>, slack: i64, last: u32) -> Value<'c> {
        let builder = self.builder;
        let least = builder.prim(Prim::MinSI, &[0, self.lanes - 1].map(|lane| builder.lane(coordinates, lane)));
        builder.with_int(Prim::MinSI, builder.with_int(Prim::MaxSI, builder.offset(least, -slack), 0), last.into())
    }

    /// The samples at each of `offsets` from column `left` of one row.
    fn pick(&self, image: ImageId, row: Value<'c>, left: Value<'c>, offsets: &[Value<'c>]) -> Values<'c> {
        let (builder, stored) = (self.builder, stored_type(self.function.shape(image).format));
        let (target, lane) = (self.function.target, Scalar::integer(stored.bits()));
        let form = target.permute_of(lane).expect("a tile is planned only where it can be permuted");
        let (ty, width) = (lane.lanes(target.lanes_of(lane)), tiles::width(target, self.function.shape(image).format));
        let load = |skipped: u32| {
            builder.load(row, builder.offset(builder.to_index(left), skipped.into()), lane.lanes(form.piece))
        };
        let mut pieces: Values<'c> = (0..width).step_by(form.piece as usize).map(load).collect();
        // The instruction may take a longer table than the row, and no offset reaches the rest.
        pieces.resize((form.step / form.piece) as usize, pieces[0]);
        // A narrow offset is the low part of its 32 bits, and its sample arrives there.
        let pick = |&offsets: &Value<'c>| {
            let indices = builder.value(Vector::Reinterpret, &[offsets], ty);
            let picked =
                builder.value(Plane::Permute { modulus: form.entries }, &[&[indices], &pieces[..]].concat(), ty);
            let words = builder.value(Vector::Reinterpret, &[picked], Scalar::I32.lanes(self.lanes));
            match stored {
                Scalar::F32 => builder.cast(Prim::Bitcast, words, stored),
                _ => builder.with_int(Prim::AndI, words, stored.wrap(-1) as i64),
            }
        };
        offsets.iter().map(pick).collect()
    }
}
