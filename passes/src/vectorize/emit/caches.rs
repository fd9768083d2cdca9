//! Planes that are too large for the caches. Most cheap programs on them wait only for memory.

use std::collections::BTreeMap;

use mlirexpr_dialects::format::Edge;
use mlirexpr_dialects::ir::{Op, Scalar, Value, Values};
use mlirexpr_dialects::ops::{Argument, Image, ImageId, IntPredicate, Kernel, Kind, Plane, Prim, Role};
use rustc_hash::FxHashSet;

use super::borders::Line;
use super::emitter::Emitter;
use super::host::{Addressing, Host};

/// The planes of a program that touches this many bytes leave the caches before the next filter reads them.
/// Below it, streaming would speed this filter up only to slow that one down.
const STREAMED_BYTES: usize = 12_000_000;
/// An image of this many bytes is taken to come from memory.
const LARGE_BYTES: usize = 4_000_000;
const CACHE_LINE: u32 = 64;
const PAGE: i64 = 4096;
const ROWS_AHEAD: i64 = 8;
const LANES_PER_PREFETCH: usize = 16;

/// How one function treats the caches.
pub struct Caching<'c> {
    may_stream: bool,
    may_prefetch: bool,
    /// The samples that wait to be streamed, and their rows.
    streams: Vec<(Value<'c>, Value<'c>)>,
    prefetched: FxHashSet<ImageId>,
}

impl<'c> Caching<'c> {
    pub fn of(kernel: Op<'c>, ops: &[Op<'c>], host: &Host<'_, 'c>) -> Self {
        let needs_output_cached = |op: &Op<'c>| match op.kind() {
            Kind::Kernel(Kernel::Store { .. }) => op.block() != kernel.body(),
            kind => matches!(kind, Kind::Kernel(Kernel::Scatter { .. })),
        };
        // The machine's own prefetcher follows a plain walk through a plane better than we can.
        let leaves_own_row = |op: &Op<'c>| match op.kind() {
            Kind::Kernel(Kernel::Load { image, .. }) => host.shape(image).height > 1,
            kind => matches!(kind, Kind::Kernel(Kernel::Tap { dy: ..=-1 | 1.., .. })),
        };
        let is_tuned = host.target.mixes_lane_widths;
        Self {
            may_stream: is_tuned && host.traffic() >= STREAMED_BYTES && !ops.iter().any(needs_output_cached),
            may_prefetch: is_tuned && ops.iter().any(leaves_own_row),
            streams: Vec::new(),
            prefetched: FxHashSet::default(),
        }
    }
}

impl<'c> Emitter<'_, '_, 'c> {
    /// Stores this vector's samples. A plain store first reads the memory that it overwrites, and a stream does not.
    pub fn write_row(&mut self, image: ImageId, samples: Value<'c>, row: Value<'c>) {
        let is_wide = self.lanes * samples.scalar().bytes() >= CACHE_LINE / 2;
        let Image { role, shape } = self.host.memory.images[image];
        if self.caching.may_stream && is_wide && (role != Role::Buffer || shape.bytes() >= LARGE_BYTES) {
            self.caching.streams.push((samples, row));
        } else {
            self.builder.store(samples, row, self.column);
        }
    }

    /// Ends the loop's body with its streams. One branch serves them all, so that it splits none of the work.
    pub fn stream(&mut self) {
        let (builder, column, streams) = (self.builder, self.column, std::mem::take(&mut self.caching.streams));
        let Some(bytes) = streams.iter().map(|(samples, _)| samples.scalar().bytes()).min() else { return };
        self.host.has_streamed = true;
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
        let alignment = self.host.target.vector_bytes.min(self.lanes * bytes);
        let excess = builder.with_int(Prim::AndI, builder.or(starts, offset), (alignment - 1).into());
        let is_aligned = builder.with_int(IntPredicate::Equal.into(), excess, 0);
        if self.width.is_multiple_of(self.lanes) {
            return is_aligned;
        }
        // The last vector overlaps its neighbour, and a store to a line that was just streamed waits for memory.
        let shared_line = (i64::from(self.width - self.lanes) * i64::from(bytes)) & -i64::from(CACHE_LINE);
        let starts_clear = shared_line - i64::from(self.lanes * bytes) + 1;
        builder.and(is_aligned, builder.with_int(IntPredicate::Less.into(), offset, starts_clear))
    }

    /// Whether two of these evenly spaced rows start at nearly the same place in their pages, as floats do in a plane
    /// 4096 or 7680 wide. Streams to both can then be ten times slower than plain stores.
    fn collide(&self, rows: &[Value<'c>]) -> Value<'c> {
        let (builder, near) = (self.builder, i64::from(CACHE_LINE));
        rows[1..].iter().fold(builder.int(Scalar::Bool, 0), |any, &row| {
            let distance = builder.offset(builder.prim(Prim::SubI, &[row, rows[0]]), near);
            let in_page = builder.with_int(Prim::AndI, distance, PAGE - 1);
            builder.or(any, builder.with_int(IntPredicate::Below.into(), in_page, 2 * near + 1))
        })
    }

    /// Asks for this vector's part of the row that each large image will be tapped in next.
    pub fn prefetch(&mut self, ops: &[Op<'c>]) {
        let mut lowest = BTreeMap::new();
        for op in ops {
            if let Kind::Kernel(Kernel::Tap { image, dy, .. }) = op.kind()
                && self.is_prefetched(image)
            {
                lowest.entry(image).and_modify(|lowest| *lowest = dy.max(*lowest)).or_insert(dy);
            }
        }
        for (image, lowest) in lowest {
            for ahead in 1..=self.rows.step as i32 {
                let row = self.line_address(Line { image, dy: lowest.saturating_add(ahead), edge: Edge::Clamp });
                self.prefetch_row(image, row);
            }
        }
    }

    /// The same for a row that was computed, on the guess that the one below it comes next.
    pub fn prefetch_below(&mut self, image: ImageId, row: Value<'c>) {
        if self.is_prefetched(image)
            && self.host.shape(image).width == self.width
            && self.caching.prefetched.insert(image)
        {
            let stride = self.host.argument(Argument::Stride(image));
            self.prefetch_row(image, self.builder.prim(Prim::AddI, &[row, stride]));
        }
    }

    /// Asks for what lies a few rows under the first lane. The machine cannot foresee a slanted path by itself.
    pub fn prefetch_under(&mut self, image: ImageId, columns: Value<'c>, rows: Value<'c>) {
        if self.caching.may_prefetch && self.host.shape(image).height > 1 && self.caching.prefetched.insert(image) {
            let (builder, bytes) = (self.builder, self.host.shape(image).format.bytes() as u32);
            for lane in (0..self.lanes).step_by(LANES_PER_PREFETCH) {
                let row = self.host.row_address(image, builder.offset(builder.lane(rows, lane), ROWS_AHEAD));
                let offset = builder.with_int(Prim::MulI, builder.to_index(builder.lane(columns, lane)), bytes.into());
                builder.effect(Plane::Prefetch, &[row, offset]);
            }
        }
    }

    fn prefetch_row(&self, image: ImageId, row: Value<'c>) {
        let (builder, bytes) = (self.builder, self.host.shape(image).format.bytes() as u32);
        let first = builder.with_int(Prim::MulI, self.column, bytes.into());
        for offset in (0..self.lanes * bytes).step_by(CACHE_LINE as usize) {
            builder.effect(Plane::Prefetch, &[row, builder.offset(first, offset.into())]);
        }
    }

    fn is_prefetched(&self, image: ImageId) -> bool {
        self.caching.may_prefetch && self.host.shape(image).bytes() >= LARGE_BYTES
    }
}
