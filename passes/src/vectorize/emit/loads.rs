//! Reads at computed coordinates, each by the cheapest means that its shape allows. A gather is the last resort.

use std::rc::Rc;

use mlirexpr_dialects::format::Edge;
use mlirexpr_dialects::ir::{Bounds, Op, Scalar, Value, Values};
use mlirexpr_dialects::ops::{ImageId, IntPredicate, Kind, Prim};
use rustc_hash::FxHashMap;

use super::borders::Line;
use super::emitter::Emitter;
use super::host::Addressing;
use super::samples::stored_type;
use crate::analysis::access::{Access, Certainty};
use crate::vectorize::plan::segments::vector_starts;

/// Lanes that spread over more vectors than this are gathered.
const WIDEST_WINDOW: i64 = 4;

/// What several reads may share.
#[derive(Default)]
pub struct Cache<'c> {
    rows: FxHashMap<(ImageId, Value<'c>, Edge), Value<'c>>,
    shapes: FxHashMap<(Value<'c>, u32), Option<Rc<Access<'c>>>>,
    pub tables: FxHashMap<ImageId, Rc<Vec<Vec<Values<'c>>>>>,
}

/// Where and how to read one row.
#[derive(Clone, Copy)]
struct Row<'c> {
    address: Value<'c>,
    image: ImageId,
    edge: Edge,
    to: Scalar,
}

impl<'c> Emitter<'_, '_, 'c> {
    pub fn load(&mut self, op: Op<'c>, image: ImageId, edge: Edge) -> Value<'c> {
        let (builder, shape, to) = (self.builder, self.host.shape(image), op.result().scalar());
        let (x, y) = (op.operand(0), op.operand(1));
        if self.is_vector(y) {
            return self.gather_anywhere(op, image, edge, None);
        }
        if self.is_vector(x)
            && let Some(value) = self.look_up(image, x, edge, to)
        {
            return value;
        }
        let row = Row { address: self.row_at(image, y, edge), image, edge, to };
        if self.is_vector(x) && self.is_hoisted(y) && !self.variances.get(y).is_per_frame() {
            self.prefetch_below(image, row.address);
        }
        let access = if self.is_vector(x) { self.access(x, shape.width) } else { None };
        let (coordinate, bounds) = (self.coordinate(x), self.bounds(x));
        let access = match access {
            Some(access) => access,
            None if self.is_vector(x) => return self.gather_anywhere(op, image, edge, Some(row.address)),
            None => return self.read_each(row, coordinate, bounds),
        };

        let (first, follows) = match access.certainty {
            Certainty::Proven => return self.read_window(row, self.in_lane(&access, 0), &access.pattern),
            Certainty::Linear => {
                let first = self.in_lane(&access, 0);
                let expected = builder.offset(first, access.pattern[self.lanes as usize - 1]);
                (first, builder.compare_ints(IntPredicate::Equal, self.in_lane(&access, self.lanes - 1), expected))
            }
            Certainty::Likely => (builder.lane(coordinate, 0), self.follows(coordinate, &access.pattern)),
        };
        let fits = builder.and(follows, self.window_fits(image, first, &access.pattern));
        builder.if_else(fits, |fits| {
            let value = if fits {
                self.read_window(row, first, &access.pattern)
            } else {
                self.read_each(row, coordinate, bounds)
            };
            [value][..].into()
        })[0]
    }

    /// Reads the row at `address`, `dx` to the side of each lane's own column.
    pub fn read_run(&mut self, address: Value<'c>, line: Line, dx: i32, to: Scalar) -> Value<'c> {
        let builder = self.builder;
        let row = Row { address, image: line.image, edge: line.edge, to };
        let bounds = Bounds { low: dx.into(), high: i64::from(dx) + i64::from(self.width) - 1 };
        let first = builder.offset(builder.resize(self.column, Scalar::I32, false), dx.into());
        let pattern: Vec<_> = (0..self.lanes.into()).collect();
        builder.if_else(self.window_fits(line.image, first, &pattern), |fits| {
            let value = if fits {
                self.read_window(row, first, &pattern)
            } else {
                self.read_each(row, self.columns(dx), bounds)
            };
            [value][..].into()
        })[0]
    }

    /// A coordinate after the edge rule.
    pub fn inside(&self, source: Value<'c>, edge: Edge, size: u32) -> Value<'c> {
        let builder = self.builder;
        match source.as_prim() {
            // Clamping the float takes care of NaN and of saturation too.
            Some((Prim::ToInt, operands)) if edge == Edge::Clamp && size <= 1 << 24 => {
                let (conversion, float) = match operands[0].as_prim() {
                    Some((Prim::RoundEven, unrounded)) => (Prim::NearestInt, unrounded[0]),
                    _ => (Prim::FPToSI, operands[0]),
                };
                let above = builder.with_float(Prim::MaxF, self.get(float), 0.0);
                builder.cast(conversion, builder.with_float(Prim::MinF, above, (size - 1).into()), Scalar::I32)
            }
            _ => self.bounds(source).resolve(builder, self.coordinate(source), edge, size),
        }
    }

    pub fn coordinate(&self, x: Value<'c>) -> Value<'c> {
        self.builder.resize(self.get(x), Scalar::I32, false)
    }

    /// The address of a row that is the same for all lanes.
    fn row_at(&mut self, image: ImageId, y: Value<'c>, edge: Edge) -> Value<'c> {
        if let Some(&address) = self.cache.rows.get(&(image, y, edge)) {
            return address;
        }
        let builder = self.builder;
        let address = builder.at(self.place(self.variances.get(y)), || {
            let inside = self.bounds(y).resolve(builder, self.get(y), edge, self.host.shape(image).height);
            self.host.row_address(image, inside)
        });
        if self.is_hoisted(y) {
            self.cache.rows.insert((image, y, edge), address);
        }
        address
    }

    /// The shape of a varying coordinate, if a window can serve it.
    fn access(&mut self, x: Value<'c>, width: u32) -> Option<Rc<Access<'c>>> {
        let (lanes, can_shuffle) = (self.lanes, self.host.target.mixes_lane_widths);
        let is_served = |access: &Access<'c>| match can_shuffle {
            true => span(&access.pattern).1 <= WIDEST_WINDOW * i64::from(lanes),
            false => access.pattern.iter().copied().eq(0..lanes.into()),
        };
        let analyse = || Access::of(x, &self.variances, &vector_starts(self.width, lanes), lanes, width);
        self.cache.shapes.entry((x, width)).or_insert_with(|| analyse().filter(is_served).map(Rc::new)).clone()
    }

    /// Computes a coordinate again, for one lane and as a scalar.
    fn in_lane(&self, access: &Access<'c>, lane: u32) -> Value<'c> {
        let builder = self.builder;
        let mut scalars = FxHashMap::default();
        let mut last = builder.offset(builder.resize(self.column, Scalar::I32, false), lane.into());
        let column = last;
        for &op in &access.chain {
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
        let (low, length) = span(pattern);
        let places = (i64::from(self.host.shape(image).width) - length + 1).max(0);
        self.builder.with_int(IntPredicate::Below.into(), self.builder.offset(first, low), places)
    }

    /// Shuffles the lanes out of two loads, which overlap so as to touch nothing beyond the pattern.
    fn read_window(&self, row: Row<'c>, first: Value<'c>, pattern: &[i64]) -> Value<'c> {
        let builder = self.builder;
        let (low, length) = span(pattern);
        let lanes = 1 << length.ilog2();
        let ty = stored_type(self.host.shape(row.image).format).lanes(lanes as u32);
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
        let (builder, shape) = (self.builder, self.host.shape(row.image));
        let x = bounds.resolve(builder, x, row.edge, shape.width);
        if x.ty().is_vector() {
            return self.decode(self.gather(row.image, row.address, None, x), row.image, row.to);
        }
        self.decode(builder.load(row.address, builder.to_index(x), stored_type(shape.format)), row.image, row.to)
    }
}

/// The lowest offset of a pattern, and how many samples it spans.
fn span(pattern: &[i64]) -> (i64, i64) {
    let (low, high) = pattern.iter().fold((0, 0), |(low, high), &offset| (offset.min(low), offset.max(high)));
    (low, high - low + 1)
}
