//! Reads whose lanes lie close together, as they do in a zoom or a slight rotation.
//!
//! A few rows of a register or two then hold all the samples, and permutes pick them out in half the time of a gather.
//! Each vector checks that it fits, and is gathered if it does not.

use mlirexpr_dialects::ir::{Op, Scalar, Value, Values};
use mlirexpr_dialects::ops::{Argument, ImageId, IntPredicate, Kernel, Kind, Plane, Prim, Role, Vector};

use super::emitter::Emitter;
use super::host::{Addressing, Host};
use super::samples::stored_type;
use crate::analysis::variance::{Variance, Variances};

/// The lanes that one patch serves, and the rows that it has if they differ in theirs.
pub const LANES: u32 = 16;
const ROWS: u32 = 3;
/// A coordinate of more ops than this is not looked into.
const MOST_OPS: usize = 200;

/// Whether `op` is a load that may try a patch. Its coordinates must come from the geometry alone:
/// those that come from a picture would fit at random, and the machine would mispredict the check.
pub fn serves<'c>(host: &Host<'_, 'c>, variances: &Variances<'c>, op: Op<'c>) -> bool {
    let Kind::Kernel(Kernel::Load { image, .. }) = op.kind() else { return false };
    let (shape, bytes) = (host.shape(image), host.shape(image).format.bytes());
    let can_permute =
        host.target.permute_of(Scalar::integer(8 * bytes as u32)).is_some_and(|form| form.step >= patch_width(bytes));
    let varies = |value: &Value<'c>| variances.get(*value).has(Variance::COLUMN);
    if !can_permute || shape.width < patch_width(bytes) || shape.height < ROWS || !varies(&op.operand(0)) {
        return false;
    }
    let (mut pending, mut seen) = (op.operands(), Vec::new());
    while let Some(value) = pending.pop() {
        if !varies(&value) || seen.contains(&value) {
            continue;
        }
        seen.push(value);
        let Some(op) = value.definition().filter(|_| seen.len() < MOST_OPS) else { return false };
        match op.kind() {
            Kind::Prim(_) | Kind::Kernel(Kernel::Column) => pending.extend(op.operands()),
            Kind::Kernel(Kernel::Tap { image, .. })
                if host.memory.images[image].role == Role::Buffer && !variances.get(value).has(Variance::ROW) => {}
            _ => return false,
        }
    }
    true
}

/// In samples: one register of the narrow ones, and two of the others.
fn patch_width(bytes: usize) -> u32 {
    (64 / bytes as u32).max(2 * LANES)
}

impl<'c> Emitter<'_, '_, 'c> {
    /// The samples in each of `columns`, as `gather` would give them. All coordinates are inside the image.
    pub fn read_patch(
        &mut self,
        image: ImageId,
        address: Value<'c>,
        rows: Option<Value<'c>>,
        columns: &[Value<'c>],
        gather: impl Fn(&mut Self) -> Values<'c>,
    ) -> Values<'c> {
        let (builder, shape) = (self.builder, self.host.shape(image));
        let width = patch_width(shape.format.bytes());
        // One column of slack leaves room for a neighbour on the left.
        let left = self.corner(columns[0], 1, shape.width - width);
        let top = rows.map(|rows| self.corner(rows, 0, shape.height - ROWS));
        let relative = |lanes, corner| builder.prim(Prim::SubI, &[lanes, builder.broadcast(corner, LANES)]);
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
            let (first, stride) = (self.host.row_address(image, top), self.host.argument(Argument::Stride(image)));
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
        let least = builder.prim(Prim::MinSI, &[0, LANES - 1].map(|lane| builder.lane(coordinates, lane)));
        builder.with_int(Prim::MinSI, builder.with_int(Prim::MaxSI, builder.offset(least, -slack), 0), last.into())
    }

    /// The samples at each of `offsets` from column `left` of one row.
    fn pick(&self, image: ImageId, row: Value<'c>, left: Value<'c>, offsets: &[Value<'c>]) -> Values<'c> {
        let (builder, stored) = (self.builder, stored_type(self.host.shape(image).format));
        let ty = Scalar::integer(stored.bits()).lanes(64 / stored.bytes());
        let load = |skipped: u32| builder.load(row, builder.offset(builder.to_index(left), skipped.into()), ty);
        let front = load(0);
        let back = if ty.lanes == LANES { load(LANES) } else { front };
        // A narrow offset is the low part of its 32 bits, and its sample arrives there.
        let pick = |&offsets: &Value<'c>| {
            let picked = builder.value(
                Plane::Permute { modulus: 2 * ty.lanes },
                &[builder.value(Vector::Reinterpret, &[offsets], ty), front, back],
                ty,
            );
            let words = builder.value(Vector::Reinterpret, &[picked], Scalar::I32.lanes(LANES));
            match stored {
                Scalar::F32 => builder.cast(Prim::Bitcast, words, stored),
                _ => builder.with_int(Prim::AndI, words, stored.wrap(-1) as i64),
            }
        };
        offsets.iter().map(pick).collect()
    }
}
