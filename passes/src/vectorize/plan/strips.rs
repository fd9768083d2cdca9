//! Which loads go down a column of their image, as in a transpose or a quarter turn, and are read from a strip.
//!
//! A strip is a transposed copy of a few neighbouring columns. It is made tile by tile in registers, and serves until
//! a row asks for a column that it lacks. So each line of the cache is fetched once, and not once for each sample.

use mlirexpr_dialects::format::SampleFormat;
use mlirexpr_dialects::ir::{Op, Value};
use mlirexpr_dialects::ops::{ImageId, Kernel};
use mlirexpr_dialects::target::{Cost, Target};

use super::function::Function;
use crate::analysis::access::{goes_down_column, number, row_chain};
use crate::analysis::cost::Level;
use crate::analysis::formula::Formula;

/// More strips than this would push each other out of a core's caches, and each has code of its own.
pub const MOST_STRIPS: usize = 4;
/// Shuffles are cheapest inside groups of this many bytes, on every machine that has wider registers.
const GROUP_BYTES: u32 = 16;

/// The columns of a strip: one line of the cache.
pub fn width(target: Target, format: SampleFormat) -> u32 {
    target.caches.line / format.bytes() as u32
}

/// The columns and the rows that are transposed at once. Each column becomes a register.
pub fn tile(target: Target, format: SampleFormat) -> [u32; 2] {
    [GROUP_BYTES, target.vector_bytes].map(|bytes| bytes / format.bytes() as u32)
}

/// Whether a `load` from `image` can be read from a strip, for less than its gathers would cost.
pub fn serves<'c>(function: &Function<'_, 'c>, load: Op<'c>, image: ImageId) -> bool {
    let (target, shape) = (function.target, function.shape(image));
    let (columns, [side, rows]) = (width(target, shape.format), tile(target, shape.format));
    let fits = shape.width >= columns && shape.height >= rows;
    if !target.mixes_lane_widths || !fits || !goes_down_column(load, &function.variances) {
        return false;
    }
    let Some(fills) = count_fills(function, load.operand(0), shape.width, columns) else { return false };
    // A register takes a load for each group, a shuffle for each halving of the tile, and a store.
    let (costs, bytes) = (function.model.costs(), shape.format.bytes());
    let register = costs.load * f64::from(rows / side + 1) + Cost::ops(side.ilog2().into());
    let sample = register.in_lanes_of(bytes as u32) + function.model.moving(bytes, Level::Cache);
    let pixels = f64::from(function.width) * f64::from(function.op.schedule().height);
    sample * f64::from(fills) * f64::from(columns) * f64::from(shape.height) < costs.gather * pixels
}

/// How often column `x` moves to another strip in one frame, if that can be foreseen.
fn count_fills<'c>(function: &Function<'_, 'c>, x: Value<'c>, width: u32, columns: u32) -> Option<u32> {
    let chain = row_chain(x, &function.variances)?;
    let Some(row) = chain.iter().find(|op| op.kind() == Kernel::Row.into()) else { return Some(1) };
    let mut formula = Formula::new(row.result(), &chain);
    let strip_of = |row: u32| number(x, formula.at(row.into())).clamp(0, i64::from(width) - 1) / i64::from(columns);
    let mut strips: Vec<_> = (0..function.op.schedule().height).map(strip_of).collect();
    strips.dedup();
    Some(strips.len() as u32)
}
