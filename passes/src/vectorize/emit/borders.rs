//! The loop over the columns, which needs no edge check.
//!
//! Each row of an image that is tapped has a pointer. In the interior it points at the image. At the
//! borders it points at a short padded copy, into which the samples have been put by the edge rule.
//! So one copy of the loop serves the whole row, which matters for the time to compile.

use std::collections::{BTreeMap, BTreeSet};

use mlirexpr_dialects::ir::{Bounds, Builder, Scalar, Value};
use mlirexpr_dialects::ops::plan::{RowPlan, TapPlan};
use mlirexpr_dialects::ops::{IntPredicate, Kernel, Kind, Prim};

use super::emitter::{Emitter, Line};
use super::samples;
use super::shorthands::PlaneOps;

/// Padding of more vectors than this is filled by a loop, which keeps the code short.
const MOST_COPIES: u32 = 8;

/// The padded copies of one line's borders.
struct Padding<'c> {
    line: Line,
    row: Value<'c>,
    address: Value<'c>,
}

impl<'c> Emitter<'_, '_, 'c> {
    /// Builds the loops over the columns of a row, around `body`.
    pub fn loop_over_columns(&mut self, body: impl FnOnce(&mut Self)) {
        let (builder, RowPlan { interior, borders, reach, .. }) = (self.builder, &self.plan.row);
        // The interior comes first, and so brings the rows into the cache for the copies.
        let (segments, first_border) = ([&interior[..], borders].concat(), interior.len());

        // Where column 0 would lie in a padded copy, for each segment.
        let mut length = 0;
        let mut origins = Vec::new();
        for (index, &segment) in segments.iter().enumerate() {
            let (first, count) = extent(segment, *reach);
            origins.push(length - first);
            length += if index >= first_border { count.next_multiple_of(self.lanes).into() } else { 0 };
        }
        let mut paddings = Vec::new();
        for line in self.padded_lines() {
            let address = self.function.scratch(length as usize * self.function.shape(line.image).format.bytes());
            paddings.push(Padding { line, row: self.line_address(line), address });
        }

        let run_segment = |index: Value<'c>| {
            let choose = |of: &dyn Fn(usize) -> i64| choose(builder, index, (0..segments.len()).map(of));
            if !borders.is_empty() {
                let compare = |predicate| builder.compare_ints(predicate, index, builder.index(first_border as i64));
                builder.if_then(compare(IntPredicate::Equal), || {
                    for (&segment, &origin) in segments.iter().zip(&origins).skip(first_border) {
                        self.fill(&paddings, extent(segment, *reach), origin);
                    }
                });
                let (is_border, origin) = (compare(IntPredicate::GreaterOrEqual), choose(&|index| origins[index]));
                for padding in &paddings {
                    let bytes = self.function.shape(padding.line.image).format.bytes() as i64;
                    let copy =
                        builder.prim(Prim::AddI, &[padding.address, builder.with_int(Prim::MulI, origin, bytes)]);
                    self.pointers.insert(padding.line, builder.select(is_border, copy, padding.row));
                }
            }
            let [start, end] = [0, 1].map(|side| choose(&|index| segments[index][side].into()));
            self.loop_over_vectors(start, end, body);
        };
        match segments.len() {
            1 => run_segment(builder.index(0)),
            count => builder.for_each(builder.index(0), builder.index(count as i64), 1, run_segment),
        }
    }

    /// The lines that are tapped to the left or right with no check.
    fn padded_lines(&self) -> BTreeSet<Line> {
        let mut lines = BTreeSet::new();
        for (op, plan) in &self.plan.taps {
            if *plan == TapPlan::Contiguous
                && let Kind::Kernel(Kernel::Tap { image, dx, dy, edge }) = op.kind()
                && dx != 0
            {
                lines.insert(Line { image, dy, edge });
            }
        }
        lines
    }

    /// Copies `count` columns from `first` on into the padding of each line.
    fn fill(&self, paddings: &[Padding<'c>], (first, count): (i64, u32), origin: i64) {
        let (builder, target) = (self.builder, self.function.target);
        let stored = |padding: &Padding<'c>| samples::stored_type(self.function.shape(padding.line.image).format);
        let lanes = |padding: &Padding<'c>| self.lanes.min(target.vector_bytes / stored(padding).bytes());
        let is_short = |padding: &Padding<'c>| lanes(padding) > 1 && count <= MOST_COPIES * lanes(padding);

        if !target.mixes_lane_widths || !paddings.iter().all(is_short) {
            let bounds = Bounds { low: first, high: first + i64::from(count) - 1 };
            return builder.for_each(builder.index(first), builder.index(bounds.high + 1), 1, |column| {
                let (mut sources, place) = (BTreeMap::new(), builder.offset(column, origin));
                for padding in paddings {
                    let edge = padding.line.edge;
                    let source =
                        *sources.entry(edge).or_insert_with(|| bounds.resolve(builder, column, edge, self.width));
                    builder.store(builder.load(padding.row, source, stored(padding)), padding.address, place);
                }
            });
        }
        for padding in paddings {
            let lanes = lanes(padding);
            for start in (first..first + i64::from(count)).step_by(lanes as usize) {
                // No edge rule moves neighbours apart, so one load holds all the sources.
                let sources =
                    (start..start + i64::from(lanes)).map(|column| padding.line.edge.resolve(column, self.width));
                let window = sources.clone().fold(self.width - lanes, u32::min);
                let loaded = builder.load(padding.row, builder.index(window.into()), stored(padding).lanes(lanes));
                let copy = builder.shuffle(loaded, loaded, sources.map(|source| source - window));
                builder.store(copy, padding.address, builder.index(start + origin));
            }
        }
    }
}

/// The first column that a segment taps, and how many.
fn extent([start, end]: [u32; 2], [left, right]: [i32; 2]) -> (i64, u32) {
    (i64::from(start) + i64::from(left), end - start + right.abs_diff(left))
}

/// The constant at `index` in `choices`.
fn choose<'c>(builder: &Builder<'c>, index: Value<'c>, choices: impl Iterator<Item = i64>) -> Value<'c> {
    let mut choices = choices.map(|choice| builder.int(Scalar::I64, choice));
    let first = choices.next().expect("a row has a segment");
    (1..).zip(choices).fold(first, |others, (place, choice)| {
        builder.select(builder.compare_ints(IntPredicate::Equal, index, builder.index(place)), choice, others)
    })
}
