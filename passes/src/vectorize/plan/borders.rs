//! Cuts a row into runs of whole vectors, and parts those whose taps cross its ends from the rest.
//!
//! A row that is not a whole number of vectors ends with one that overlaps its neighbour.
//! Computing a pixel twice is harmless, so no tail needs a mask or reaches past the row.

use mlirexpr_dialects::ops::plan::TapPlan;
use mlirexpr_dialects::ops::{Kernel, Kind};

use super::function::Function;
use super::record::Decisions;

/// The furthest that a tap may reach into the padding. The borders of every tapped row are copied as far as the
/// furthest tap goes, so beyond a vector or two, a check in the one tap is cheaper.
const MOST_PADDING: u32 = 32;

/// How each tap is read, and how far the contiguous ones reach.
pub fn plan_taps<'c>(function: &Function<'_, 'c>) -> (Decisions<'c, TapPlan>, [i32; 2]) {
    let (mut taps, mut reach) = (Decisions::default(), [0, 0]);
    for (op, kind) in &function.ops {
        let &Kind::Kernel(Kernel::Tap { image, dx, .. }) = kind else { continue };
        let width = function.shape(image).width;
        let plan = if width == 1 {
            TapPlan::Scalar
        } else if width == function.width && dx.unsigned_abs() <= MOST_PADDING {
            reach = [dx.min(reach[0]), dx.max(reach[1])];
            TapPlan::Contiguous
        } else {
            TapPlan::Checked
        };
        taps.insert(*op, plan);
    }
    (taps, reach)
}

/// The first column of each vector.
pub fn vector_starts(width: u32, lanes: u32) -> Vec<u32> {
    (0..width).step_by(lanes as usize).map(|start| start.min(width - lanes)).collect()
}

/// The interior and the borders of a row whose taps reach so far to the `left` and `right`.
pub fn cut_row(width: u32, lanes: u32, [left, right]: [i32; 2]) -> (Vec<[u32; 2]>, Vec<[u32; 2]>) {
    let (mut interior, mut borders) = (Vec::new(), Vec::new());
    for start in vector_starts(width, lanes) {
        let end = start + lanes;
        let is_border = start < left.unsigned_abs() || end + right.unsigned_abs() > width;
        let runs: &mut Vec<[u32; 2]> = if is_border { &mut borders } else { &mut interior };
        match runs.last_mut() {
            Some([_, last_end]) if *last_end == start => *last_end = end,
            _ => runs.push([start, end]),
        }
    }
    (interior, borders)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_tail_overlaps() {
        assert_eq!(cut_row(70, 16, [-1, 7]), (vec![[16, 48]], vec![[0, 16], [48, 64], [54, 70]]));
    }

    #[test]
    fn a_whole_number_of_vectors_without_taps_is_one_run() {
        assert_eq!(cut_row(64, 16, [0, 0]), (vec![[0, 64]], vec![]));
    }
}
