//! Lines in fixed point, which 16-bit lanes compute with one product.

use std::ops::RangeInclusive;

use mlirexpr_dialects::ir::Value;
use mlirexpr_dialects::ops::Prim;

use super::arithmetic::{Arithmetic, lane_maximum};

/// A line whose slope has 16 bits drifts from any curve that rises by much more than this.
const MOST_RISE: i64 = 4096;
const LANE_MAXIMUM: i64 = u16::MAX as i64;
/// A curve is looked at in so many places before all of it is.
const PROBES: i64 = 32;

/// A line that may be level before one argument and after another.
pub struct LimitedLine {
    /// The argument at which it starts to rise, and the one at which it stops.
    foot: i64,
    top: i64,
    is_limited: bool,
    line: Line,
}

impl LimitedLine {
    /// The line that equals `curve` at all these arguments, if there is one. Each that is tried comes out of `budget`.
    pub fn fit(arguments: RangeInclusive<i64>, mut curve: impl FnMut(i64) -> i64, budget: &mut usize) -> Option<Self> {
        let (min, max) = arguments.into_inner();
        let rise = curve(max) - curve(min);
        if max - min > LANE_MAXIMUM || rise == 0 || rise.abs() > MOST_RISE {
            return None;
        }
        // From here on the curve rises.
        let (start, direction) = if rise > 0 { (min, 1) } else { (max, -1) };
        let mut heights = |stride: i64| -> Vec<i64> {
            (0..=(max - min) / stride).map(|step| curve(start + direction * stride * step)).collect()
        };
        if bends(&heights(((max - min) / PROBES).max(1))) {
            return None;
        }
        *budget = budget.checked_sub((max - min) as usize)?;
        let heights = heights(1);
        let limited = |first: usize, last: usize| {
            let [foot, top] = [first, last].map(|distance| start + direction * distance as i64);
            let line = Line::through(heights.get(first..=last)?)?;
            Some(Self { foot, top, is_limited: last - first + 1 < heights.len(), line })
        };
        limited(0, heights.len() - 1).or_else(|| {
            let first = heights.iter().position(|&height| height != heights[0])? - 1;
            limited(first, heights.iter().rposition(|height| Some(height) != heights.last())? + 1)
        })
    }

    /// Its height at an argument that it was fitted to.
    pub fn build<'c>(&self, make: &Arithmetic<'c>, mut argument: Value<'c>) -> Value<'c> {
        let Self { foot, top, is_limited, ref line } = *self;
        if is_limited {
            argument = make.clamp(argument, foot.min(top), foot.max(top));
        }
        let scale = (top - foot).signum() << line.spread;
        let position = make.plus(make.times(argument, scale), line.offset - scale * foot);
        // Later ranges may not show that it has 16 bits. This mask tells `narrow`, and is no instruction in such lanes.
        let position = make.with(Prim::AndI, position, LANE_MAXIMUM);
        let height = make.with(Prim::ShrUI, make.with(Prim::MulI, position, line.slope), line.shift.into());
        make.plus(height, line.base)
    }
}

/// Whether evenly spaced heights fall anywhere, or change their slope by more than rounding can while they rise.
fn bends(heights: &[i64]) -> bool {
    let is_rising = |three: &[i64]| heights[0] < three[0] && Some(&three[2]) < heights.last();
    !heights.is_sorted() || heights.windows(3).any(|at| is_rising(at) && (at[0] - 2 * at[1] + at[2]).abs() > 1)
}

/// `base + ((x << spread) + offset) * slope >> shift`, where both factors have 16 bits and the shift is 16 or more.
#[derive(Debug)]
struct Line {
    spread: u32,
    offset: i64,
    slope: i64,
    shift: u32,
    base: i64,
}

impl Line {
    /// A line that has exactly these heights at 0, 1, 2 and so on.
    fn through(heights: &[i64]) -> Option<Self> {
        let run = heights.len() as i64 - 1;
        let rise = heights[run as usize] - heights[0];
        // Spreading costs an op, but allows for steeper slopes and finer offsets. The offset needs room too.
        let widest = (LANE_MAXIMUM / (run + run / 4 + 1)).max(1).ilog2();
        [0, widest].into_iter().find_map(|spread| {
            // The longest shift that keeps the steepest possible slope within its lane.
            let slope = |rise: i64, shift: u32| (rise << shift) / (run << spread);
            let shift = (16..32).rev().find(|&shift| slope(rise, shift) <= LANE_MAXIMUM)?;
            let slopes = (slope(rise - 1, shift).max(1), (slope(rise + 1, shift) + 1).min(LANE_MAXIMUM));
            Self::with_shifts(heights, spread, shift, slopes)
        })
    }

    fn with_shifts(heights: &[i64], spread: u32, shift: u32, (mut low, mut high): (i64, i64)) -> Option<Self> {
        // The least and the greatest constant that may be added to the products before the shift.
        let window = |slope: i64| {
            let gaps = heights.iter().zip(0..).map(|(height, x): (_, i64)| (height << shift) - (x << spread) * slope);
            let (least, most) = gaps.fold((i64::MAX, i64::MIN), |(least, most), gap| (least.min(gap), most.max(gap)));
            (most, least + lane_maximum(shift))
        };
        // The width of the window is concave in the slope.
        let width = |slope: i64| window(slope).1 - window(slope).0;
        while low < high {
            let middle = (low + high) / 2;
            (low, high) = if width(middle) < width(middle + 1) { (middle + 1, high) } else { (low, middle) };
        }
        let (slope, (least, most)) = (low, window(low));
        let room = LANE_MAXIMUM - ((heights.len() as i64 - 1) << spread);
        let bases = [0].into_iter().chain((0..64).map(|below| (most >> shift) - below));
        bases.into_iter().find_map(|base| {
            let offset = (least - (base << shift) + slope - 1).div_euclid(slope).max(0);
            (offset <= room && offset * slope + (base << shift) <= most).then_some(Self {
                spread,
                offset,
                slope,
                shift,
                base,
            })
        })
    }
}
