//! The edge rule as IR, for every back end.

use super::{Builder, Value};
use crate::format::Edge;
use crate::ops::Prim;

/// What is known of a coordinate.
#[derive(Clone, Copy)]
pub struct Bounds {
    pub low: i64,
    pub high: i64,
}

impl Bounds {
    pub const ANY: Self = Self { low: i32::MIN as i64, high: i32::MAX as i64 };

    pub fn is_inside(self, size: u32) -> bool {
        self.low >= 0 && self.high < size.into()
    }

    /// Builds [`Edge::resolve`], without the steps that these bounds make needless.
    pub fn resolve<'c>(self, builder: &Builder<'c>, mut value: Value<'c>, edge: Edge, size: u32) -> Value<'c> {
        let (size, mut high) = (i64::from(size), self.high);
        if size == 1 {
            return builder.int(value.ty(), 0);
        }
        if self.low < 0 {
            let (floor, highest_floor) = match edge {
                Edge::Clamp => (builder.int(value.ty(), 0), 0),
                Edge::Mirror => (builder.not(value), !self.low),
                Edge::Reflect => (builder.prim(Prim::SubI, &[builder.int(value.ty(), 0), value]), -self.low),
            };
            value = builder.prim(Prim::MaxSI, &[value, floor]);
            high = high.max(highest_floor);
        }
        // The value is not negative by now, if read as unsigned. Vulkan would leave a signed remainder undefined.
        let period = if edge == Edge::Reflect { 2 * (size - 1) } else { 2 * size };
        if edge != Edge::Clamp && high >= period {
            value = builder.with_int(Prim::RemUI, value, period);
        }
        if high >= size {
            let ceiling = match edge {
                Edge::Clamp => builder.int(value.ty(), size - 1),
                Edge::Mirror => builder.prim(Prim::SubI, &[builder.int(value.ty(), period - 1), value]),
                Edge::Reflect => builder.prim(Prim::SubI, &[builder.int(value.ty(), period), value]),
            };
            value = builder.prim(Prim::MinSI, &[value, ceiling]);
        }
        value
    }
}
