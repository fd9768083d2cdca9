//! What work costs, in the time of one simple integer instruction on a full vector.

use mlirexpr_dialects::ops::{Kernel, Kind, Prim, Rate};

pub const SIMPLE: f32 = 1.0;

/// One more loop over the row, and the copies of a buffer's borders.
pub const SWEEP: f32 = 8.0;

/// A vector that is shifted sideways lies across two cache lines.
pub fn tap(dx: i32) -> f32 {
    if dx == 0 { 2.0 } else { 3.0 }
}

/// Storing to a buffer, and for a whole frame's, fetching it back from beyond the caches.
pub fn store(rate: Rate) -> f32 {
    if rate == Rate::Row { 8.0 } else { 60.0 }
}

pub fn of(kind: &Kind, operands: usize) -> f32 {
    match kind {
        Kind::Kernel(Kernel::Tap { dx, .. }) => tap(*dx),
        Kind::Kernel(Kernel::Load { .. }) => 16.0,
        // For each result.
        Kind::Kernel(Kernel::Sort | Kernel::ArgSort) => operands as f32,
        Kind::Prim(Prim::Math { .. } | Prim::RemF) => 36.0,
        Kind::Prim(Prim::DivF | Prim::Sqrt) => 12.0,
        Kind::Prim(Prim::DivUI | Prim::RemUI) => 4.0,
        Kind::Prim(Prim::Bitcast) => 0.0,
        _ => SIMPLE,
    }
}
