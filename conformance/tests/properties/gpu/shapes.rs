//! Whole words, windows in shared memory and totals in subgroups, at the sizes where each meets an edge.

use mlirexpr_conformance::{Case, ClipSpec, Fill};
use mlirexpr_runtime::{Capabilities, GpuOptions};

use super::{assert_same_bits, case, limited_to};

fn noise(format: &str, width: u32, height: u32) -> [ClipSpec; 1] {
    [ClipSpec::new(format, width, height, Fill::Noise)]
}

/// Each tap has a weight of its own, so no two can be mistaken for each other. The sum wraps into a byte.
fn weighted(taps: impl IntoIterator<Item = (i32, i32)>, edge: char) -> String {
    let term = |(index, (dx, dy)): (usize, _)| format!("x[{dx},{dy}]:{edge} {} * + ", 2 * index + 1);
    format!("X Y + {}255 bitand", taps.into_iter().enumerate().map(term).collect::<String>())
}

#[test]
fn the_lanes_of_a_word_keep_each_edge_rule() {
    for edge in ['c', 'm', 'r'] {
        let text = weighted([(0, 0), (-1, 0), (1, 1), (3, -1), (-5, 0), (6, 2), (-200, 0)], edge);
        for (from, to, width) in
            [("GRAY8", "GRAY8", 4), ("GRAY8", "GRAY8", 132), ("GRAY10", "GRAY8", 6), ("GRAY8", "GRAYH", 7)]
        {
            let case = Case { format: Some(to.to_owned()), ..case(&text, noise(from, width, 5)) };
            assert_same_bits(&case, &limited_to(Capabilities { workgroups: 1, ..Capabilities::FULL }));
        }
    }
}

#[test]
fn a_window_keeps_each_edge_rule() {
    for (edge, format, width, height) in
        [('c', "GRAY8", 261, 9), ('m', "GRAY8", 3, 2), ('r', "GRAY10", 67, 6), ('m', "GRAY32", 33, 5)]
    {
        let near = (-3..=1).flat_map(|dx| (-1..=2).map(move |dy| (dx, dy)));
        // The last tap is too far away for the window.
        let text = weighted(near.chain([(40, 0)]), edge);
        let clips = [ClipSpec::new(format, width, height, Fill::Ramp)];
        assert_same_bits(&case(&text, clips), &limited_to(Capabilities { workgroups: 2, ..Capabilities::FULL }));
    }
}

#[test]
fn totals_of_whole_numbers_are_exact_with_subgroups_and_without() {
    // Far more bits than a float32 has, and terms that cancel.
    let text = "x 255 * S$sum X 2 % 2 * 1 - x * 200 * D$sum x 30000 - L$min x -1 * H$max x";
    for reduces_in_subgroups in [true, false] {
        let options = limited_to(Capabilities { reduces_in_subgroups, workgroups: 3, ..Capabilities::FULL });
        for (width, height) in [(1, 1), (33, 5), (600, 70)] {
            assert_same_bits(&case(text, noise("GRAY16", width, height)), &options);
        }
    }
}

#[test]
fn subgroups_treat_special_values_as_the_cpu_does() {
    let text = "x S$sum x L$min x H$max x";
    for special in [f64::NAN, f64::INFINITY, f64::NEG_INFINITY, -3e38] {
        for others in [0.0, f64::NAN] {
            let fill = Fill::Rows(vec![vec![others, special, others]]);
            assert_same_bits(&case(text, [ClipSpec::new("GRAYS", 3, 1, fill)]), &GpuOptions::default());
        }
    }
}
