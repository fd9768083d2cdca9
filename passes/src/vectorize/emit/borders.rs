//! Taps, with no edge check in the loop.
//!
//! Each row of an image that is tapped has a pointer. In the interior it points at the image. At the
//! borders it points at a short strip, into which the samples have been copied by the edge rule.
//! So one copy of the loop serves the whole row, which matters for the time to compile.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::RangeInclusive;

use mlirexpr_dialects::format::Edge;
use mlirexpr_dialects::ir::{Bounds, Builder, Op, Scalar, Value};
use mlirexpr_dialects::ops::{ImageId, IntPredicate, Kernel, Kind, Prim};

use super::emitter::Emitter;
use super::host::Addressing;
use super::samples;
use crate::vectorize::plan::segments::{Segment, segments};

/// A tap further to the side than this is read as a computed coordinate is.
const NEAR: u32 = 32;
/// A strip of more vectors than this is filled by a loop.
const MOST_COPIES: u32 = 8;

/// A row of an image, relative to the one being computed.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Line {
    pub image: ImageId,
    pub dy: i32,
    pub edge: Edge,
}

/// The copies of one line's borders.
struct Strip<'c> {
    line: Line,
    row: Value<'c>,
    address: Value<'c>,
}

impl<'c> Emitter<'_, '_, 'c> {
    /// Builds the loops over the columns of a row, around `body`.
    pub fn sweep_columns(&mut self, ops: &[Op<'c>], body: impl FnOnce(&mut Self)) {
        let builder = self.builder;
        let (lines, reach) = self.sideways_taps(ops);
        let segments = segments(self.width, self.lanes, &reach);

        // Where column 0 would lie in a strip, for each segment.
        let mut length = 0;
        let mut origins = Vec::new();
        for segment in &segments {
            let (first, count) = extent(segment, &reach);
            origins.push(length - first);
            length += if segment.is_border { count.next_multiple_of(self.lanes).into() } else { 0 };
        }
        let mut strips = Vec::new();
        for line in lines {
            let address = self.host.scratch(length as usize * self.host.shape(line.image).format.bytes());
            strips.push(Strip { line, row: self.line_address(line), address });
        }

        let sweep = |index: Value<'c>| {
            let choose = |of: &dyn Fn(usize) -> i64| choose(builder, index, (0..segments.len()).map(of));
            if let Some(first_border) = segments.iter().position(|segment| segment.is_border) {
                let compare = |predicate| builder.compare_ints(predicate, index, builder.index(first_border as i64));
                // After the interior, which has brought the rows into the cache.
                builder.if_then(compare(IntPredicate::Equal), || {
                    for (segment, &origin) in segments.iter().zip(&origins).skip(first_border) {
                        self.fill(&strips, extent(segment, &reach), origin);
                    }
                });
                let (is_border, origin) = (compare(IntPredicate::GreaterOrEqual), choose(&|index| origins[index]));
                for strip in &strips {
                    let bytes = self.host.shape(strip.line.image).format.bytes() as i64;
                    let copy = builder.prim(Prim::AddI, &[strip.address, builder.with_int(Prim::MulI, origin, bytes)]);
                    self.pointers.insert(strip.line, builder.select(is_border, copy, strip.row));
                }
            }
            let (start, end) =
                (choose(&|index| segments[index].start.into()), choose(&|index| segments[index].end.into()));
            let (is_one_vector, step) = (self.width == self.lanes, self.lanes.into());
            let vector = |column| {
                self.column = column;
                body(self);
            };
            if is_one_vector { vector(start) } else { builder.for_each(start, end, step, vector) }
        };
        match segments.len() {
            1 => sweep(builder.index(0)),
            count => builder.for_each(builder.index(0), builder.index(count as i64), 1, sweep),
        }
    }

    pub fn tap(&mut self, result: Value<'c>, line: Line, dx: i32) -> Value<'c> {
        let (builder, shape) = (self.builder, self.host.shape(line.image));
        let stored = samples::stored_type(shape.format);
        let raw = if shape.width == 1 {
            builder.load(self.line_address(line), builder.index(0), stored)
        } else if self.is_near(line.image, dx) {
            let row = self.pointers.get(&line).copied().unwrap_or_else(|| self.line_address(line));
            builder.load(row, builder.offset(self.column, dx.into()), stored.lanes(self.lanes))
        } else {
            let row = self.line_address(line);
            return self.read_run(row, line, line.edge.shortest_offset(dx.into(), shape.width), result.scalar());
        };
        self.decode(raw, line.image, result.scalar())
    }

    /// The address of a line in its image, computed once for each row.
    pub fn line_address(&mut self, line: Line) -> Value<'c> {
        if let Some(&address) = self.lines.get(&line) {
            return address;
        }
        let (builder, height) = (self.builder, self.host.shape(line.image).height);
        let dy = i64::from(line.edge.shortest_offset(line.dy.into(), height));
        let bounds = Bounds { low: dy, high: dy + i64::from(self.rows.last) };
        let address = builder.at(if height == 1 { self.host.prologue() } else { self.row_prologue }, || {
            let y = if height == 1 {
                self.row
            } else {
                bounds.resolve(builder, builder.offset(self.row, dy), line.edge, height)
            };
            self.host.row_address(line.image, y)
        });
        self.lines.insert(line, address);
        address
    }

    fn is_near(&self, image: ImageId, dx: i32) -> bool {
        dx.unsigned_abs() <= NEAR && self.host.shape(image).width == self.width && self.width > 1
    }

    /// The lines that are tapped to the left or right, and how far.
    fn sideways_taps(&self, ops: &[Op<'c>]) -> (BTreeSet<Line>, RangeInclusive<i32>) {
        let mut lines = BTreeSet::new();
        let (mut left, mut right) = (0, 0);
        for op in ops {
            if let Kind::Kernel(Kernel::Tap { image, dx, dy, edge }) = op.kind()
                && dx != 0
                && self.is_near(image, dx)
            {
                lines.insert(Line { image, dy, edge });
                (left, right) = (left.min(dx), right.max(dx));
            }
        }
        (lines, left..=right)
    }

    /// Copies `count` columns from `first` on into each strip.
    fn fill(&self, strips: &[Strip<'c>], (first, count): (i64, u32), origin: i64) {
        let (builder, target) = (self.builder, self.host.target);
        let stored = |strip: &Strip<'c>| samples::stored_type(self.host.shape(strip.line.image).format);
        let lanes = |strip: &Strip<'c>| self.lanes.min(target.vector_bytes / stored(strip).bytes());
        let is_short = |strip: &Strip<'c>| lanes(strip) > 1 && count <= MOST_COPIES * lanes(strip);

        if !target.mixes_lane_widths || !strips.iter().all(is_short) {
            let bounds = Bounds { low: first, high: first + i64::from(count) - 1 };
            return builder.for_each(builder.index(first), builder.index(bounds.high + 1), 1, |column| {
                let (mut sources, place) = (BTreeMap::new(), builder.offset(column, origin));
                for strip in strips {
                    let edge = strip.line.edge;
                    let source =
                        *sources.entry(edge).or_insert_with(|| bounds.resolve(builder, column, edge, self.width));
                    builder.store(builder.load(strip.row, source, stored(strip)), strip.address, place);
                }
            });
        }
        for strip in strips {
            let lanes = lanes(strip);
            for start in (first..first + i64::from(count)).step_by(lanes as usize) {
                // Neither edge rule moves neighbours apart, so one load holds all the sources.
                let sources =
                    (start..start + i64::from(lanes)).map(|column| strip.line.edge.resolve(column, self.width));
                let window = sources.clone().fold(self.width - lanes, u32::min);
                let loaded = builder.load(strip.row, builder.index(window.into()), stored(strip).lanes(lanes));
                let copy = builder.shuffle(loaded, loaded, sources.map(|source| source - window));
                builder.store(copy, strip.address, builder.index(start + origin));
            }
        }
    }
}

/// The first column that a segment taps, and how many.
fn extent(segment: &Segment, reach: &RangeInclusive<i32>) -> (i64, u32) {
    (
        i64::from(segment.start) + i64::from(*reach.start()),
        segment.end - segment.start + reach.end().abs_diff(*reach.start()),
    )
}

/// The constant at `index` in `choices`.
fn choose<'c>(builder: &Builder<'c>, index: Value<'c>, choices: impl Iterator<Item = i64>) -> Value<'c> {
    let mut choices = choices.map(|choice| builder.int(Scalar::I64, choice));
    let first = choices.next().expect("a row has a segment");
    (1..).zip(choices).fold(first, |others, (place, choice)| {
        builder.select(builder.compare_ints(IntPredicate::Equal, index, builder.index(place)), choice, others)
    })
}
