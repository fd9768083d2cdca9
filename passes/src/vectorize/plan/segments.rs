//! Cuts a row into runs of whole vectors.
//!
//! A row that is not a whole number of vectors ends with one that overlaps its neighbour.
//! Computing a pixel twice is harmless, so no tail needs a mask or reaches past the row.

use std::ops::RangeInclusive;

/// The vectors that cover the columns `start..end`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Segment {
    pub start: u32,
    pub end: u32,
    /// Whether some tap of each vector falls outside the row.
    pub is_border: bool,
}

/// The first column of each vector.
pub fn vector_starts(width: u32, lanes: u32) -> Vec<u32> {
    (0..width).step_by(lanes as usize).map(|start| start.min(width - lanes)).collect()
}

/// The segments of a row whose taps have offsets within `reach`, with the borders last.
pub fn segments(width: u32, lanes: u32, reach: &RangeInclusive<i32>) -> Vec<Segment> {
    let mut segments: Vec<Segment> = Vec::new();
    for start in vector_starts(width, lanes) {
        let end = start + lanes;
        let is_border = start < reach.start().unsigned_abs() || end + reach.end().unsigned_abs() > width;
        match segments.last_mut() {
            Some(last) if last.end == start && last.is_border == is_border => last.end = end,
            _ => segments.push(Segment { start, end, is_border }),
        }
    }
    segments.sort_by_key(|segment| segment.is_border);
    segments
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_interior_comes_first_and_the_tail_overlaps() {
        let found: Vec<_> = segments(70, 16, &(-1..=7)).iter().map(|s| (s.start, s.end, s.is_border)).collect();
        assert_eq!(found, [(16, 48, false), (0, 16, true), (48, 64, true), (54, 70, true)]);
    }

    #[test]
    fn a_whole_number_of_vectors_without_taps_is_one_segment() {
        assert_eq!(segments(64, 16, &(0..=0)), [Segment { start: 0, end: 64, is_border: false }]);
    }
}
