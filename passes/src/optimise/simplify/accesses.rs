//! Finds the reads whose place is a fixed offset from the pixel.

use mlirexpr_dialects::format::Edge;
use mlirexpr_dialects::ir::{Op, Value};
use mlirexpr_dialects::ops::{Image, Kernel, Kind, Prim, Schedule};

use crate::analysis::range::Ranges;

/// How many ops a coordinate may be away from the pixel's own.
const CHAIN: usize = 16;

/// The tap that a load amounts to, if any. `schedule` is that of its function.
pub fn as_tap<'c>(ranges: &Ranges<'c>, images: &[Image], schedule: Schedule, load: Op<'c>) -> Option<Kernel> {
    let Kind::Kernel(Kernel::Load { image, edge }) = load.kind() else { return None };
    let shape = images.get(image)?.shape;
    let (dx, across) = offset(ranges, load.operand(0), &Kernel::Column, shape.width, edge)?;
    let (dy, down) = offset(ranges, load.operand(1), &Kernel::Row, shape.height, edge)?;
    // A tap has one edge rule, which must serve each axis that it moves along.
    if dx != 0 && dy != 0 && across != down {
        return None;
    }
    let edge = if dx == 0 { down } else { across };
    let (dx, dy) = (edge.shortest_offset(dx, shape.width), edge.shortest_offset(dy, shape.height));
    ((shape.width, shape.height) == (schedule.width, schedule.height)).then_some(Kernel::Tap { image, dx, dy, edge })
}

/// How far `coordinate` is from the pixel's own along an `axis`, if that is a constant, and what happens at the edge
/// that it can cross. A program that limits the coordinate there has clamped it, whatever the load's `edge` is.
fn offset<'c>(ranges: &Ranges<'c>, coordinate: Value<'c>, axis: &Kernel, size: u32, edge: Edge) -> Option<(i64, Edge)> {
    let (mut value, mut offset) = (coordinate, 0);
    let (mut has_floor, mut has_ceiling) = (false, false);
    for _ in 0..CHAIN {
        let (range, op) = (ranges.get(value), value.definition()?);
        // Whole numbers this small are neither rounded nor wrapped.
        if !range.is_whole() || !range.within(-16e6, 16e6) {
            return None;
        }
        let term = || ranges.get(op.operand(1)).single().filter(|by| by.fract() == 0.0 && by.abs() < 16e6);
        offset += match op.kind() {
            Kind::Kernel(kernel) if kernel == *axis => {
                let is_clamped = (offset < 0 && has_floor) || (offset > 0 && has_ceiling);
                return Some((offset, if is_clamped { Edge::Clamp } else { edge }));
            }
            Kind::Prim(Prim::MaxF | Prim::MaxSI) if offset == 0 && term()? == 0.0 => {
                has_floor = true;
                0
            }
            Kind::Prim(Prim::MinF | Prim::MinSI) if offset == 0 && term()? == f64::from(size - 1) => {
                has_ceiling = true;
                0
            }
            Kind::Prim(Prim::AddF | Prim::AddI) => term()? as i64,
            Kind::Prim(Prim::SubF | Prim::SubI) => -term()? as i64,
            Kind::Prim(Prim::SIToFP | Prim::FPToSI | Prim::ToInt | Prim::NearestInt) => 0,
            _ => return None,
        };
        value = op.operand(0);
    }
    None
}
