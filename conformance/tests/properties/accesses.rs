//! Each way that the vectoriser reads and writes memory gives the interpreter's bits.

use mlirexpr_conformance::{Case, ClipSpec, Engine, Fill, OneOrMany, Placement, check_against_interpreter};

fn case(text: &str, format: &str, (width, height): (u32, u32), fill: Fill) -> Case {
    let clips = vec![ClipSpec::new(format, width, height, fill); 2];
    Case { expr: OneOrMany::One(text.to_owned()), clips, frame: 5, ..Case::default() }
}

fn agree(case: &Case) {
    let placements = [Placement::Padded, Placement::AfterGuard, Placement::BeforeGuard];
    if let Err(error) = check_against_interpreter(case, &Engine::compilers(), &placements) {
        panic!("{error}\n{}", case.to_toml());
    }
}

#[test]
fn coordinates_of_every_shape() {
    let coordinates = [
        "width 1 - X -",
        "X N 9 * -",
        "N 30 * X -",
        "X X 8 % - 3 +",
        "X 2 * 1 +",
        "X 3 / floor",
        "X N + width %",
        "X 255 bitand N -",
        "X N 0.1 * +",
        "X Y 7 * +",
        "X N 9 * + width 1 - min",
        "X 3 - 0 max",
        "X 2 + 0 width 1 - clip",
        "N 50 * X - 300 + 97 %",
    ];
    for (index, coordinate) in coordinates.into_iter().enumerate() {
        let format = ["GRAY8", "GRAY10", "GRAYS", "GRAYH"][index % 4];
        let text = format!("{coordinate} Y 1 + x[] {coordinate} Y y[]:m max");
        for width in [7, 256, 333] {
            agree(&case(&text, format, (width, 4), Fill::Noise));
        }
    }
}

#[test]
fn runs_beyond_the_edges() {
    let coordinates = ["X N 61 * +", "N -47 * X -", "X 2 * 290 -", "X 2 / floor N 9 * -", "X N 429496729 * +"];
    for (index, coordinate) in coordinates.into_iter().enumerate() {
        let text = format!("{coordinate} Y x[]:c {coordinate} Y y[]:m 2 * - {coordinate} Y y[]:r 3 * +");
        for (format, width) in [("GRAY8", 141), ("GRAY10", 67), ("GRAYS", 29)] {
            let opt = (index == 4).then_some(1);
            agree(&Case { format: Some("GRAYS".to_owned()), opt, ..case(&text, format, (width, 2), Fill::Noise) });
        }
    }
}

#[test]
fn columns_that_are_read_as_rows() {
    let texts = [
        "Y X x[]",
        "Y height 1 - X - x[]",
        "width 1 - Y - X x[]",
        "Y N 3 * - X N + x[]:m",
        "Y 2 * X 2 / floor x[] x -",
        "Y 1 - X x[] Y X 1 + x[] + Y X 1 - y[]:m + Y 1 + X x[] -",
        "N X x[] y +",
        "x y > skip# Y X y[] r! 1 end# #skip x r! #end r@",
        "x[1,1] y - ## Y X buf0[] ## buf1[0,1] buf1[1,-1] +",
    ];
    // A strip is from 16 to 64 columns wide, and a tile from 4 to 64 rows high.
    let sizes = [(64, 64), (65, 97), (131, 70), (97, 33), (17, 16), (200, 65)];
    let mut random = fastrand::Rng::with_seed(1);
    for text in texts {
        for format in ["GRAY8", "GRAY10", "GRAYH", "GRAYS"] {
            agree(&case(text, format, sizes[random.usize(..sizes.len())], Fill::Noise));
        }
    }
    agree(&case("Y X x[]", "GRAY10", (70, 70), Fill::Extremes));
}

#[test]
fn taps_beyond_the_padding() {
    for width in [1, 20, 150] {
        agree(&case("x[-32,0]:m x[33,1]:m + y[-70,-9] - y[400,0]:m +", "GRAY16", (width, 3), Fill::Noise));
    }
}

#[test]
fn neighbours_that_share_a_gather() {
    for format in ["GRAY8", "GRAY16", "GRAYS"] {
        for (edge, width) in [(":c", 4), (":c", 37), (":m", 5), (":m", 37)] {
            let text = format!(
                "X 5 * Y + 61 % 12 - u! X Y - v! u@ 1 + v@ x[]{edge} u@ v@ x[]{edge} - u@ 2 + v@ x[]{edge} 3 * + u@ 1 - v@ x[]{edge} +"
            );
            agree(&Case { format: Some("GRAYS".to_owned()), ..case(&text, format, (width, 6), Fill::Noise) });
        }
    }
}

#[test]
fn zooms_and_rotations_that_fit_a_tile_or_just_fail_to() {
    for (format, edge) in [("GRAY8", ":m"), ("GRAY10", ":c"), ("GRAYS", ":m"), ("GRAYH", ":c")] {
        for (zoom, slope) in [("0.77", "0"), ("-1.97", "0"), ("0.99", "0.09"), ("2.01", "-0.14")] {
            let y = if slope == "0" { "Y".to_owned() } else { format!("X {slope} * Y +") };
            let text = format!("X {zoom} * Y 9 * + floor u! {y} v! u@ v@ x[]{edge} u@ 1 - v@ x[]{edge} 2 * +");
            agree(&Case { format: Some("GRAYS".to_owned()), ..case(&text, format, (150, 14), Fill::Noise) });
        }
    }
}

#[test]
fn patches_around_a_computed_place() {
    let places = [
        "X Y 0.1 * - floor u! Y X 0.09 * + 2 - floor v!",
        "X 0.99 * 3 + floor u! Y X 0.2 * - 5 + floor v!",
        "X 0.6 * Y + floor u! Y X 0.1 * + floor v!",
        "y 3 bitand X + u! y 1 bitand Y + v!",
    ];
    let mut random = fastrand::Rng::with_seed(2);
    for place in places {
        for format in ["GRAY8", "GRAY10", "GRAY32", "GRAYH", "GRAYS"] {
            let edge = [":c", ":m", ":r"][random.usize(..3)];
            let count = [2, 4, 9][random.usize(..3)];
            let load = |_| format!("u@ {} + v@ {} + x[]{edge} + 0.5 *", random.i32(-1..3), random.i32(-1..2));
            let loads: Vec<_> = (0..count).map(load).collect();
            let text = format!("{place} 0 {}", loads.join(" "));
            let size = [(41, 13), (83, 19), (9, 2)][random.usize(..5) / 2];
            agree(&Case { format: Some("GRAYS".to_owned()), ..case(&text, format, size, Fill::Noise) });
        }
    }
}

#[test]
fn tables_of_every_length_and_type() {
    let keys = [("GRAY8", "x 7 bitand"), ("GRAY8", "x 40 min"), ("GRAY8", "x"), ("GRAY8", "x y -"), ("GRAY10", "x")];
    for (format, key) in keys {
        for (output, scale) in [("GRAY8", "100"), ("GRAY16", "N 5000 *"), ("GRAYS", "1")] {
            let text = format!("{key} 0.37 * sin 1.1 + 1.3 pow {scale} *");
            agree(&Case { format: Some(output.to_owned()), ..case(&text, format, (200, 12), Fill::Noise) });
        }
    }
    agree(&case("x 65535 / 0.3 pow 2.2 pow tan sin 65535 *", "GRAY16", (1024, 260), Fill::Noise));
}

#[test]
fn rows_that_are_computed_together() {
    let taps = (-2..=2).flat_map(|dy| (-1..=1).map(move |dx| format!("x[{dx},{dy}]:m {} *", 0.3 + f64::from(dx - dy))));
    let taps: Vec<_> = taps.collect();
    let forwards = format!("Y {} +", taps.join(" + "));
    let backwards = format!("{} {}", taps.join(" "), "+ ".repeat(taps.len() - 1));
    for height in [1, 2, 3, 4, 7, 9] {
        agree(&case(&forwards, "GRAYS", (50, height), Fill::Noise));
        agree(&case(&backwards, "GRAY8", (130, height), Fill::Noise));
    }
}

#[test]
fn planes_too_large_for_the_caches() {
    agree(&case("x[0,1] x[1,0] + y -", "GRAYS", (1003, 1001), Fill::Ramp));
    // Rows of about a page, several at once.
    agree(&case("x[0,-1] x + x[0,1] + y -", "GRAYS", (1024, 1001), Fill::Ramp));
}

#[test]
fn every_float16_survives_and_rounds_to_even() {
    // X and Y count through the bit patterns; the factors land on, beside and between neighbours.
    let half = "Y 4 / floor e! Y 4 % 256 * X + m! e@ 0 > m@ 1024 + 2 e@ pow * m@ 2 * ? 2 25 pow /";
    for factor in ["1", "-1.00048828125", "1.0004", "0.3"] {
        let text = format!("{half} {factor} * x 0 * +");
        agree(&case(&text, "GRAYH", (256, 128), Fill::Ramp));
    }
    agree(&Case { format: Some("GRAYS".to_owned()), ..case("x 1 *", "GRAYH", (300, 9), Fill::Extremes) });
}
