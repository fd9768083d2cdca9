//! Taps and loads, each by the means that its plan names.

use mlirexpr_dialects::format::Edge;
use mlirexpr_dialects::ir::{Bounds, Builder, Op, Scalar, Value, Values};
use mlirexpr_dialects::ops::plan::{Check, LoadPlan, TapPlan};
use mlirexpr_dialects::ops::{ImageId, IntPredicate, Kind, Prim};
use rustc_hash::FxHashMap;

use super::emitter::{Emitter, Line};
use super::gathers::Gather;
use super::patches::Patch;
use super::samples::stored_type;
use super::shorthands::PlaneOps;
use crate::analysis::access::{column_chain, is_limited, span};

/// Where and how to read one row.
#[derive(Clone, Copy)]
struct Row<'c> {
    address: Value<'c>,
    image: ImageId,
    edge: Edge,
    to: Scalar,
}

/// Lanes that lie as in `pattern` from the column `first`, if they `follow` it.
struct Run<'a, 'c> {
    first: Value<'c>,
    pattern: &'a [i64],
    bounds: Bounds,
    follows: Option<Value<'c>>,
}

impl<'c> Emitter<'_, '_, 'c> {
    pub fn tap(&mut self, op: Op<'c>, line: Line, dx: i32) -> Value<'c> {
        let (builder, shape, to) = (self.builder, self.function.shape(line.image), op.result().scalar());
        let stored = stored_type(shape.format);
        let raw = match self.plan.taps[&op] {
            TapPlan::Scalar => builder.load(self.line_address(line), builder.index(0), stored),
            TapPlan::Contiguous => {
                let row = self.pointers.get(&line).copied().unwrap_or_else(|| self.line_address(line));
                let column = self.shifted.get(&dx).copied().unwrap_or_else(|| builder.offset(self.column, dx.into()));
                if op.block() == self.source {
                    self.shifted.insert(dx, column);
                }
                builder.load(row, column, stored.lanes(self.lanes))
            }
            TapPlan::Checked => {
                let row = Row { address: self.line_address(line), image: line.image, edge: line.edge, to };
                return self.read_beside(row, line.edge.shortest_offset(dx.into(), shape.width));
            }
        };
        self.decode(raw, line.image, to)
    }

    pub fn load(&mut self, op: Op<'c>, image: ImageId, edge: Edge) -> Value<'c> {
        let (x, y, to) = (op.operand(0), op.operand(1), op.result().scalar());
        let raw = match self.plan.loads[&op] {
            LoadPlan::Scalar => {
                let row = Row { address: self.row_at(image, y, edge), image, edge, to };
                return self.read_each(row, self.coordinate(x), self.bounds(x));
            }
            LoadPlan::Shuffle { ref pattern, check, prefetch } => {
                let row = Row { address: self.row_at(image, y, edge), image, edge, to };
                if prefetch {
                    self.prefetch_next_row(image, row.address);
                }
                return self.read_pattern(row, x, pattern, check);
            }
            LoadPlan::Strip { ref pattern, check } => {
                let (strip, address) = self.column_at(image, x, edge);
                return self.read_pattern(Row { address, image: strip, edge, to }, y, pattern, check);
            }
            LoadPlan::Permute { lane_bits } => self.look_up(image, x, edge, Scalar::integer(lane_bits)),
            LoadPlan::Gather { number, neighbour, tile, prefetch } => {
                let samples = self.gather_anywhere(Gather { image, edge, x, y, neighbour, tile, prefetch });
                self.gathered.entry(number).insert_entry(samples).get()[0]
            }
            LoadPlan::Patch { number, ref offsets, run, prefetch } => {
                let samples = self.read_patch(Patch { image, edge, x, y, offsets }, run, prefetch);
                let own = offsets.iter().position(|&offset| offset == [0, 0]).expect("a patch holds its own place");
                self.gathered.entry(number).insert_entry(samples).get()[own]
            }
            LoadPlan::Reuse { gather, sample } => self.gathered[&gather][sample],
        };
        self.decode(raw, image, to)
    }

    /// Reads the columns `x`, which lie as in `pattern` wherever they pass the `check`.
    fn read_pattern(&self, row: Row<'c>, x: Value<'c>, pattern: &[i64], check: Check) -> Value<'c> {
        let (builder, coordinate) = (self.builder, self.coordinate(x));
        let (first, follows) = match check {
            Check::Nothing => return self.read_window(row, self.in_lane(x, 0), pattern),
            Check::Ends => {
                let first = self.in_lane(x, 0);
                let expected = builder.offset(first, pattern[self.lanes as usize - 1]);
                (first, builder.compare_ints(IntPredicate::Equal, self.in_lane(x, self.lanes - 1), expected))
            }
            Check::Lanes => (builder.lane(coordinate, 0), self.follows(coordinate, pattern)),
        };
        let bounds = self.bounds(x);
        let gather = || {
            let each = || self.read_each(row, coordinate, bounds);
            if check != Check::Lanes || !self.function.target.mixes_lane_widths || !is_limited(x, self.variances) {
                return each();
            }
            // Beyond its limit, the coordinate is the same in all lanes.
            let one = || builder.broadcast(self.read_each(row, first, bounds), self.lanes);
            either(builder, self.follows(coordinate, &vec![0; pattern.len()]), one, each)
        };
        either(
            builder,
            builder.and(follows, self.window_fits(row.image, first, pattern)),
            || self.read_window(row, first, pattern),
            || self.read_outside(row, Run { first, pattern, bounds, follows: Some(follows) }, &gather),
        )
    }

    /// Reads a row `dx` to the side of each lane's own column.
    fn read_beside(&self, row: Row<'c>, dx: i32) -> Value<'c> {
        let builder = self.builder;
        let bounds = Bounds { low: dx.into(), high: i64::from(dx) + i64::from(self.width) - 1 };
        let first = builder.offset(builder.resize(self.column, Scalar::I32, false), dx.into());
        let pattern = &(0..self.lanes.into()).collect::<Vec<_>>();
        let gather = || self.read_each(row, self.columns(dx), bounds);
        either(
            builder,
            self.window_fits(row.image, first, pattern),
            || self.read_window(row, first, pattern),
            || self.read_outside(row, Run { first, pattern, bounds, follows: None }, &gather),
        )
    }

    /// Reads a run that does not lie inside the row. The edge rule makes it one sample, or moves it inside and may
    /// reverse it, so only a run across an edge is left to `gather`.
    fn read_outside(&self, row: Row<'c>, run: Run<'_, 'c>, gather: &dyn Fn() -> Value<'c>) -> Value<'c> {
        let (builder, width) = (self.builder, self.function.shape(row.image).width);
        if !self.function.target.mixes_lane_widths || run.bounds.is_inside(width) {
            return gather();
        }
        let (low, length) = span(run.pattern);
        let [start, end] = [low, low + length - 1]
            .map(|offset| run.bounds.resolve(builder, builder.offset(run.first, offset), row.edge, width));
        // No edge rule moves neighbours apart, so the distance between the ends tells what lies between them.
        let distance = builder.prim(Prim::SubI, &[end, start]);
        let read_by = |step: i64, otherwise: &dyn Fn() -> Value<'c>| {
            let holds = builder.with_int(IntPredicate::Equal.into(), distance, step * (length - 1));
            let pattern: Vec<_> = run.pattern.iter().map(|offset| offset * step).collect();
            let read = || self.read_window(row, builder.offset(start, -low * step), &pattern);
            either(builder, run.follows.map_or(holds, |follows| builder.and(follows, holds)), read, otherwise)
        };
        if row.edge == Edge::Clamp { read_by(0, gather) } else { read_by(-1, &|| read_by(1, gather)) }
    }

    /// Computes a coordinate again, for one lane and as a scalar.
    fn in_lane(&self, x: Value<'c>, lane: u32) -> Value<'c> {
        let builder = self.builder;
        let mut scalars = FxHashMap::default();
        let mut last = builder.offset(builder.resize(self.column, Scalar::I32, false), lane.into());
        let column = last;
        for op in column_chain(x, self.variances).expect("a coordinate with a pattern follows from the column") {
            let scalar = |operand| scalars.get(&operand).copied().unwrap_or_else(|| self.get(operand));
            last = match op.kind() {
                Kind::Prim(prim) => self.prim(prim, op, &op.operands().into_iter().map(scalar).collect::<Values<'c>>()),
                _ => column,
            };
            scalars.insert(op.result(), last);
        }
        builder.resize(last, Scalar::I32, false)
    }

    /// Whether the lanes of `x` lie as in `pattern`.
    fn follows(&self, x: Value<'c>, pattern: &[i64]) -> Value<'c> {
        let builder = self.builder;
        let (low, length) = span(pattern);
        let steps = builder.iota((length as u32).next_power_of_two().max(self.lanes));
        let offsets = builder.shuffle(steps, steps, pattern.iter().map(|offset| (offset - low) as u32));
        let start = builder.broadcast(builder.offset(builder.lane(x, 0), low), self.lanes);
        let strays = builder.compare_ints(IntPredicate::NotEqual, x, builder.prim(Prim::AddI, &[start, offsets]));
        builder.not(builder.any(strays))
    }

    fn window_fits(&self, image: ImageId, first: Value<'c>, pattern: &[i64]) -> Value<'c> {
        self.fits(first, span(pattern), self.function.shape(image).width)
    }

    /// Shuffles the lanes out of two loads, which overlap so as to touch nothing beyond the pattern.
    fn read_window(&self, row: Row<'c>, first: Value<'c>, pattern: &[i64]) -> Value<'c> {
        let builder = self.builder;
        let (low, length) = span(pattern);
        let lanes = 1 << length.ilog2();
        let ty = stored_type(self.function.shape(row.image).format).lanes(lanes as u32);
        let load = |offset| builder.load(row.address, builder.offset(builder.to_index(first), low + offset), ty);
        let (front, skipped) = (load(0), length - lanes);
        let raw = if length == 1 {
            builder.broadcast(front, self.lanes)
        } else {
            let lane = |place: i64| if place < lanes { place } else { place + lanes - skipped } as u32;
            let back = if skipped == 0 { front } else { load(skipped) };
            builder.shuffle(front, back, pattern.iter().map(|offset| lane(offset - low)))
        };
        self.decode(raw, row.image, row.to)
    }

    /// Reads each lane of `x` on its own, by the edge rule.
    fn read_each(&self, row: Row<'c>, x: Value<'c>, bounds: Bounds) -> Value<'c> {
        let (builder, shape) = (self.builder, self.function.shape(row.image));
        let x = bounds.resolve(builder, x, row.edge, shape.width);
        if x.ty().is_vector() {
            return self.decode(self.gather(row.image, row.address, None, x), row.image, row.to);
        }
        self.decode(builder.load(row.address, builder.to_index(x), stored_type(shape.format)), row.image, row.to)
    }
}

fn either<'c>(
    builder: &Builder<'c>,
    condition: Value<'c>,
    then: impl Fn() -> Value<'c>,
    otherwise: impl Fn() -> Value<'c>,
) -> Value<'c> {
    builder.if_else(condition, |holds| [if holds { then() } else { otherwise() }][..].into())[0]
}
