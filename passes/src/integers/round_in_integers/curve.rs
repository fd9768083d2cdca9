//! Float functions of one integer, and the lines in 16-bit lanes that equal them.

use mlirexpr_dialects::ir::{Op, Scalar, Value};
use mlirexpr_dialects::ops::Prim;

use crate::analysis::formula::Formula;
use crate::support::arithmetic::{Arithmetic, lane_maximum};

/// The most ops in a curve.
const MOST_OPS: usize = 12;
/// A line whose slope has 16 bits drifts from any curve that rises by much more than this.
const MOST_RISE: i64 = 4096;
const LANE_MAXIMUM: i64 = u16::MAX as i64;

/// An integer that is computed from just one other, by way of floats.
#[derive(Default)]
pub struct Curve<'c> {
    source: Option<Value<'c>>,
    /// Each comes after its operands.
    ops: Vec<Op<'c>>,
}

impl<'c> Curve<'c> {
    pub fn of(result: Value<'c>) -> Option<Self> {
        let mut curve = Self::default();
        curve.add(result, 0).map(|()| curve)
    }

    fn add(&mut self, value: Value<'c>, depth: usize) -> Option<()> {
        if value.as_constant().is_some() || self.ops.iter().any(|op| op.result() == value) {
            return Some(());
        } else if depth > 0 && value.scalar() == Scalar::I32 {
            return (*self.source.get_or_insert(value) == value).then_some(());
        }
        let (_, operands) =
            value.as_prim().filter(|(prim, _)| depth < MOST_OPS && !matches!(prim, Prim::Math { .. }))?;
        operands.into_iter().try_for_each(|operand| self.add(operand, depth + 1))?;
        self.ops.push(value.definition()?);
        (self.ops.len() <= MOST_OPS).then_some(())
    }

    /// Builds a limited line that equals the curve at every value of its source, if there is one.
    ///
    /// Each value that is tried comes out of `budget`.
    pub fn straighten(&self, make: &Arithmetic<'c>, budget: &mut usize) -> Option<Value<'c>> {
        let source = self.source?;
        let (range, mut formula) = (make.range(source), Formula::new(source, &self.ops));
        let mut at = |source| Scalar::I32.signed(formula.at(Scalar::I32.wrap(source)));
        let (min, max) = (range.min as i64, range.max as i64);
        let rise = at(max) - at(min);
        if max - min > LANE_MAXIMUM || rise == 0 || rise.abs() > MOST_RISE {
            return None;
        }
        *budget = budget.checked_sub((max - min) as usize)?;
        // From here on the curve rises.
        let (start, direction) = if rise > 0 { (min, 1) } else { (max, -1) };
        let heights: Vec<_> = (0..=max - min).map(|distance| at(start + direction * distance)).collect();
        let (first, last, line) = Line::through(&heights).map(|line| (0, max - min, line)).or_else(|| {
            let first = heights.iter().position(|&height| height != heights[0])? - 1;
            let last = heights.iter().rposition(|height| Some(height) != heights.last())? + 1;
            Some((first as i64, last as i64, Line::through(heights.get(first..=last)?)?))
        })?;
        let [near, far] = [first, last].map(|distance| start + direction * distance);
        let limited = make.clamp(source, near.min(far), near.max(far));
        let scaled = make.times(limited, direction << line.spread);
        let position = make.plus(scaled, line.offset - ((direction * near) << line.spread));
        let height = make.with(Prim::ShrUI, make.with(Prim::MulI, position, line.slope), line.shift.into());
        Some(make.plus(height, line.base))
    }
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
