//! What work costs on a CPU, in units of one simple instruction on one register.
//!
//! The figures are rough, and meant only to be compared with each other.

use mlirexpr_dialects::ir::Op;
use mlirexpr_dialects::ops::{Flow, Kernel, Kind, Prim, Rate};
use mlirexpr_dialects::target::Target;
use mlirexpr_dialects::{Accuracy, Function};

pub const SIMPLE: f64 = 1.0;

/// The cost of a primitive on one register.
pub fn of_prim(prim: Prim, target: Target) -> f64 {
    match prim {
        Prim::Bitcast => 0.0,
        Prim::DivF => 8.0,
        Prim::Sqrt => 12.0,
        Prim::RemF => 20.0,
        Prim::DivUI | Prim::RemUI | Prim::ToInt => 5.0,
        Prim::Round | Prim::Quantize { .. } => 3.0,
        Prim::Math { function, accuracy } => {
            let fast = match function {
                Function::Exp | Function::Exp2 => 12.0,
                Function::Log | Function::Log2 | Function::Log10 | Function::Sin | Function::Cos => 18.0,
                _ => 36.0,
            };
            let precision = if accuracy == Accuracy::Precise { 3.0 } else { 1.0 };
            fast * precision * if target.decomposes_floats { 1.0 } else { 1.4 }
        }
        _ => SIMPLE,
    }
}

/// The cycles from a primitive's operands to its result.
pub fn latency(prim: Prim) -> f64 {
    match prim {
        Prim::Bitcast => 0.0,
        Prim::DivF | Prim::Sqrt => 12.0,
        Prim::MulF | Prim::Fma | Prim::MulI | Prim::SIToFP | Prim::FPToSI | Prim::NearestInt => 4.0,
        _ => 2.0,
    }
}

/// The cost of gathering one register of 32-bit lanes.
pub fn of_gather(target: Target) -> f64 {
    if target.has_fast_gathers { 40.0 } else { 21.0 }
}

/// A vector that is shifted sideways lies across two cache lines.
pub fn of_tap(dx: i32) -> f64 {
    if dx == 0 { 2.0 } else { 3.0 }
}

/// Storing to a buffer, and for a whole frame's, fetching it back from beyond the caches.
pub fn of_buffer(rate: Rate) -> f64 {
    if rate == Rate::Row { 8.0 } else { 60.0 }
}

/// One more loop over the row, and the copies of a buffer's borders.
pub const SWEEP: f64 = 8.0;

/// The cost of each result of an op with so many `operands`.
pub fn of_op(kind: &Kind, operands: usize, target: Target) -> f64 {
    match *kind {
        Kind::Prim(prim) => of_prim(prim, target),
        Kind::Kernel(Kernel::Tap { dx, .. }) => of_tap(dx),
        // Some turn out to be plain loads, and the others gathers.
        Kind::Kernel(Kernel::Load { .. }) => 16.0,
        Kind::Kernel(Kernel::Sort | Kernel::ArgSort) => operands as f64,
        _ => SIMPLE,
    }
}

/// How much code an op is, apart from the ops that it holds. It bounds what is copied or run in vain, on any target.
pub fn weight(op: Op<'_>) -> usize {
    match op.kind() {
        Kind::Constant(_) | Kind::Flow(Flow::Poison | Flow::Yield | Flow::Condition) => 0,
        Kind::Prim(Prim::Math { .. } | Prim::RemF) => 20,
        Kind::Prim(Prim::DivF | Prim::Sqrt) => 4,
        Kind::Kernel(Kernel::Load { .. }) => 8,
        Kind::Kernel(Kernel::Sort | Kernel::ArgSort) => 6 * op.operands().len(),
        _ => 1,
    }
}
