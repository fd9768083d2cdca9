//! A threshold that is moved in front of a rising function decides as it did behind it.

use fastrand::Rng;
use mlirexpr_conformance::{Case, ClipSpec, Fill, OneOrMany};

use crate::windows::{agree, pick};

#[test]
fn rising_functions_of_every_sample_and_of_extreme_floats() {
    let steps =
        ["sqrt", "floor", "round", "trunc", "0.3 *", "7 /", "41.5 -", "1e9 +", "3 min", "-2 max", "1e30 *", "-1 *"];
    let mut random = Rng::with_seed(1);
    for _ in 0..150 {
        let function: Vec<_> = (0..random.usize(1..5)).map(|_| pick(&mut random, &steps)).collect();
        let level = pick(&mut random, &["0", "-0", "1", "2.5", "-2", "30", "255.5", "1e-40", "1e9", "inf", "nan"]);
        let text = format!("x {} {level} {}", function.join(" "), pick(&mut random, &["<", "<=", ">", ">="]));
        let clip = match random.bool() {
            true => ClipSpec::new("GRAY16", 256, 256, Fill::Ramp),
            false => ClipSpec::new("GRAYS", 64, 16, Fill::Extremes),
        };
        agree(&mut random, &Case { expr: OneOrMany::One(text), clips: vec![clip], ..Case::default() });
    }
}
