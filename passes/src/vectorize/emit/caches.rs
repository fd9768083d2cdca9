//! Streams and prefetches.

use mlirexpr_dialects::format::Edge;
use mlirexpr_dialects::ir::{Scalar, Value, Values};
use mlirexpr_dialects::ops::{Argument, ImageId, IntPredicate, Plane, Prim};

use super::emitter::{Emitter, Line};
use super::shorthands::PlaneOps;

/// How far under a slanted path to ask. A line must have time to arrive, and must still be near the path when it does.
const ROWS_AHEAD: i64 = 8;
/// Lanes that are as close as this mostly share their lines with those of the rows around.
const LANES_PER_PREFETCH: usize = 16;

impl<'c> Emitter<'_, '_, 'c> {
    /// Ends the loop's body with its streams. One branch serves them all, so that it splits none of the work.
    pub fn stream(&mut self) {
        let (builder, column, streams) = (self.builder, self.column, std::mem::take(&mut self.streams));
        let Some(bytes) = streams.iter().map(|(samples, _)| samples.scalar().bytes()).min() else { return };
        self.function.has_streamed = true;
        let rows: Values<'c> = streams.iter().map(|&(_, row)| row).collect();
        builder.if_else(self.can_stream(&rows, bytes), |can_stream| {
            for &(samples, row) in &streams {
                builder.effect(if can_stream { Plane::Stream } else { Plane::Store }, &[samples, row, column]);
            }
            Values::new()
        });
    }

    /// Whether this vector is aligned in each of `rows`, and streaming it is not known to be slow.
    fn can_stream(&self, rows: &[Value<'c>], bytes: u32) -> Value<'c> {
        let builder = self.builder;
        let starts = builder.at(self.row_prologue, || {
            // Rows that collide count as misaligned.
            rows.iter().fold(builder.resize(self.collide(rows), Scalar::I64, false), |all, &row| builder.or(all, row))
        });
        let offset = builder.with_int(Prim::MulI, self.column, bytes.into());
        let alignment = self.function.target.vector_bytes.min(self.lanes * bytes);
        let excess = builder.with_int(Prim::AndI, builder.or(starts, offset), (alignment - 1).into());
        let is_aligned = builder.with_int(IntPredicate::Equal.into(), excess, 0);
        if self.width.is_multiple_of(self.lanes) {
            return is_aligned;
        }
        // The last vector overlaps its neighbour, and a store to a line that was just streamed waits for memory.
        let shared_line =
            (i64::from(self.width - self.lanes) * i64::from(bytes)) & -i64::from(self.function.target.caches.line);
        // A plain store that misses the cache would hold up all the streams behind it.
        builder.at(self.row_prologue, || {
            for offset in
                (shared_line..i64::from(self.width * bytes)).step_by(self.function.target.caches.line as usize)
            {
                rows.iter().for_each(|&row| builder.effect(Plane::Prefetch, &[row, builder.index(offset)]));
            }
        });
        let starts_clear = shared_line - i64::from(self.lanes * bytes) + 1;
        builder.and(is_aligned, builder.with_int(IntPredicate::Less.into(), offset, starts_clear))
    }

    /// Whether two of these evenly spaced rows start at nearly the same place in their pages, as floats do in a plane
    /// 4096 or 7680 wide. Streams to both can then be ten times slower than plain stores.
    fn collide(&self, rows: &[Value<'c>]) -> Value<'c> {
        let (builder, near) = (self.builder, i64::from(self.function.target.caches.line));
        rows[1..].iter().fold(builder.int(Scalar::Bool, 0), |any, &row| {
            let distance = builder.offset(builder.prim(Prim::SubI, &[row, rows[0]]), near);
            let in_page = builder.with_int(Prim::AndI, distance, i64::from(self.function.target.caches.page) - 1);
            builder.or(any, builder.with_int(IntPredicate::Below.into(), in_page, 2 * near + 1))
        })
    }

    /// Asks for this vector's part of the rows that the planned images will be tapped in next.
    pub fn prefetch_taps(&mut self) {
        for &(image, lowest) in &self.plan.row.prefetch {
            for ahead in 1..=self.rows.step as i32 {
                let row = self.line_address(Line { image, dy: lowest.saturating_add(ahead), edge: Edge::Clamp });
                self.prefetch_row(image, row);
            }
        }
    }

    /// The same for a row that was computed, on the guess that the one below it comes next.
    pub fn prefetch_next_row(&mut self, image: ImageId, row: Value<'c>) {
        let stride = self.function.argument(Argument::Stride(image));
        self.prefetch_row(image, self.builder.prim(Prim::AddI, &[row, stride]));
    }

    /// Asks for what lies a few rows under the lanes of a gather.
    pub fn prefetch_under_lanes(&mut self, image: ImageId, columns: Value<'c>, rows: Value<'c>) {
        let (builder, bytes) = (self.builder, self.function.shape(image).format.bytes() as u32);
        for lane in (0..self.lanes).step_by(LANES_PER_PREFETCH) {
            let row = self.function.row_address(image, builder.offset(builder.lane(rows, lane), ROWS_AHEAD));
            let offset = builder.with_int(Prim::MulI, builder.to_index(builder.lane(columns, lane)), bytes.into());
            builder.effect(Plane::Prefetch, &[row, offset]);
        }
    }

    fn prefetch_row(&self, image: ImageId, row: Value<'c>) {
        let (builder, bytes) = (self.builder, self.function.shape(image).format.bytes() as u32);
        let first = builder.with_int(Prim::MulI, self.column, bytes.into());
        for offset in (0..self.lanes * bytes).step_by(self.function.target.caches.line as usize) {
            builder.effect(Plane::Prefetch, &[row, builder.offset(first, offset.into())]);
        }
    }
}
