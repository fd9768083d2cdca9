//! From coordinates to places inside an image, by the edge rule.

use mlirexpr_dialects::format::Edge;
use mlirexpr_dialects::ir::{Bounds, Scalar, Value, Values};
use mlirexpr_dialects::ops::{Argument, ImageId, IntPredicate, Prim};

use super::emitter::{Emitter, Line};

impl<'c> Emitter<'_, '_, 'c> {
    /// The address of a line in its image, computed once for each row.
    pub fn line_address(&mut self, line: Line) -> Value<'c> {
        if let Some(&address) = self.lines.get(&line) {
            return address;
        }
        let (builder, height) = (self.builder, self.function.shape(line.image).height);
        let dy = i64::from(line.edge.shortest_offset(line.dy.into(), height));
        let bounds = Bounds { low: dy, high: dy + i64::from(self.rows.last) };
        let address = builder.at(if height == 1 { self.function.prologue() } else { self.row_prologue }, || {
            let y = if height == 1 {
                self.row
            } else {
                bounds.resolve(builder, builder.offset(self.row, dy), line.edge, height)
            };
            self.function.row_address(line.image, y)
        });
        self.lines.insert(line, address);
        address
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
    pub fn row_at(&mut self, image: ImageId, y: Value<'c>, edge: Edge) -> Value<'c> {
        if let Some(&address) = self.computed_rows.get(&(image, y, edge)) {
            return address;
        }
        let builder = self.builder;
        let address = builder.at(self.place(self.variances.get(y)), || {
            let inside = self.bounds(y).resolve(builder, self.get(y), edge, self.function.shape(image).height);
            self.function.row_address(image, inside)
        });
        if self.is_hoisted(y) {
            self.computed_rows.insert((image, y, edge), address);
        }
        address
    }

    /// Whether `length` samples lie inside `0..size`, from an `offset` after `start`.
    pub fn fits(&self, start: Value<'c>, (offset, length): (i64, i64), size: u32) -> Value<'c> {
        let places = (i64::from(size) - length + 1).max(0);
        self.builder.with_int(IntPredicate::Below.into(), self.builder.offset(start, offset), places)
    }

    /// The addresses of `count` rows.
    pub fn rows_from(&mut self, image: ImageId, first: Value<'c>, count: i64) -> Values<'c> {
        let (builder, stride) = (self.builder, self.function.argument(Argument::Stride(image)));
        let next = |&row: &Value<'c>| Some(builder.prim(Prim::AddI, &[row, stride]));
        std::iter::successors(Some(first), next).take(count as usize).collect()
    }

    /// Bounds of a coordinate that memory may be trusted to.
    ///
    /// Ranges hold for the pixels that compute a value. Inside a branch or a loop, idle lanes and hoisted
    /// code compute it too, and may stray.
    pub fn bounds(&self, source: Value<'c>) -> Bounds {
        let is_exact = source.block() == self.source || (self.mask.is_none() && !self.is_hoisted(source));
        if is_exact { self.bounds_where_used(source) } else { Bounds::ANY }
    }

    /// Bounds of a coordinate in the lanes that matter.
    pub fn bounds_where_used(&self, source: Value<'c>) -> Bounds {
        let ranges = self.function.ranges;
        if source.scalar() == Scalar::I32 {
            let (low, high) = ranges.signed(source).into_inner();
            return Bounds { low, high };
        }
        let (low, high) = ranges.unsigned(source).into_inner();
        Bounds { low: low as i64, high: high as i64 }
    }
}
