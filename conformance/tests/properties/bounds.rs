//! No kernel touches a byte outside its planes, at any width: each plane lies against a page that faults.

use mlirexpr_conformance::{Case, ClipSpec, Engine, Fill, OneOrMany, Placement, check_against_interpreter};

fn at_every_width(format: &str, text: &str) {
    for width in 1..=130 {
        let clips = vec![ClipSpec::new(format, width, 2, Fill::Noise)];
        let case = Case { expr: OneOrMany::One(text.to_owned()), clips, ..Case::default() };
        let placements = [Placement::AfterGuard, Placement::BeforeGuard];
        if let Err(error) = check_against_interpreter(&case, &Engine::compilers(), &placements) {
            panic!("at width {width} {error}");
        }
    }
}

#[test]
fn bytes_in_narrow_lanes() {
    at_every_width("GRAY8", "x[-1,-1] x[2,1]:m max x min");
}

#[test]
fn bytes_gathered_from_the_corners_and_reversed() {
    at_every_width("GRAY8", "x 128 - x 100 - x[] width 1 - X - Y x[] + 2 /");
}

#[test]
fn words_at_a_uniform_offset() {
    at_every_width("GRAY16", "X N 3 + + Y x[]:m x[-3,0]:m + X 2 / Y 1 + x[] -");
}

#[test]
fn floats_scattered_under_a_mask() {
    at_every_width("GRAYS", "x 0.5 < skip# x[1,1] X 1 + Y @[] #skip ^exit^");
}
