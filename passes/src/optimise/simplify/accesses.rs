//! Finds the reads whose place is a fixed offset from the pixel.

use mlirexpr_dialects::ir::{Op, Value};
use mlirexpr_dialects::ops::{Image, Kernel, Kind, Prim, Schedule};

use crate::analysis::range::Ranges;

/// How many ops a coordinate may be away from the pixel's own.
const CHAIN: usize = 16;

/// The tap that a load amounts to, if any. `schedule` is that of its function.
pub fn as_tap<'c>(ranges: &Ranges<'c>, images: &[Image], schedule: Schedule, load: Op<'c>) -> Option<Kernel> {
    let Kind::Kernel(Kernel::Load { image, edge }) = load.kind() else { return None };
    let shape = images.get(image)?.shape;
    let dx = offset(ranges, load.operand(0), &Kernel::Column)?;
    let dy = offset(ranges, load.operand(1), &Kernel::Row)?;
    let (dx, dy) = (edge.shortest_offset(dx, shape.width), edge.shortest_offset(dy, shape.height));
    ((shape.width, shape.height) == (schedule.width, schedule.height)).then_some(Kernel::Tap { image, dx, dy, edge })
}

/// How far `coordinate` is from the pixel's own along an `axis`, if that is a constant.
fn offset<'c>(ranges: &Ranges<'c>, coordinate: Value<'c>, axis: &Kernel) -> Option<i64> {
    let (mut value, mut offset) = (coordinate, 0);
    for _ in 0..CHAIN {
        let (range, op) = (ranges.get(value), value.definition()?);
        // Whole numbers this small are neither rounded nor wrapped.
        if !range.is_whole() || !range.within(-16e6, 16e6) {
            return None;
        }
        let term = || ranges.get(op.operand(1)).single().filter(|by| by.fract() == 0.0 && by.abs() < 16e6);
        offset += match op.kind() {
            Kind::Kernel(kernel) if kernel == *axis => return Some(offset),
            Kind::Prim(Prim::AddF | Prim::AddI) => term()? as i64,
            Kind::Prim(Prim::SubF | Prim::SubI) => -term()? as i64,
            Kind::Prim(Prim::SIToFP | Prim::FPToSI | Prim::ToInt | Prim::NearestInt) => 0,
            _ => return None,
        };
        value = op.operand(0);
    }
    None
}
