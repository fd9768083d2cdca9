//! Planes that are too large for the caches. Most cheap programs on them wait only for memory.

use std::collections::BTreeMap;

use mlirexpr_dialects::format::Edge;
use mlirexpr_dialects::ir::{Op, Value, Values};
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
        let is_tuned = host.target.mixes_lane_widths();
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
        let offset = builder.with_int(Prim::MulI, column, bytes.into());
        let rows = builder
            .at(self.row_prologue, || streams.iter().fold(builder.index(0), |all, &(_, row)| builder.or(all, row)));
        let alignment = self.host.target.vector_bytes().min(self.lanes * bytes);
        let excess = builder.with_int(Prim::AndI, builder.or(rows, offset), (alignment - 1).into());
        builder.if_else(builder.with_int(IntPredicate::Equal.into(), excess, 0), |is_aligned| {
            for &(samples, row) in &streams {
                builder.effect(if is_aligned { Plane::Stream } else { Plane::Store }, &[samples, row, column]);
            }
            Values::new()
        });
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
