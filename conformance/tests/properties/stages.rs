//! Stages give the interpreter's bits wherever they are placed. It computes each as a whole plane.

use fastrand::Rng;
use mlirexpr_conformance::{Case, ClipSpec, Fill, OneOrMany};

use crate::windows::{agree, pick};

/// A sum of a few taps of the clip and of earlier stages. Columns are computed several rows at once.
fn stage(random: &mut Rng, earlier: usize) -> String {
    let term = |random: &mut Rng| {
        let name = match earlier.checked_sub(1 + random.usize(..3) * random.usize(..2)) {
            Some(stage) => format!("buf{stage}"),
            None => "x".to_owned(),
        };
        let (edge, dx) = (pick(random, &[":c", ":m", ":r"]), random.i32(-1..=1));
        match random.usize(..8) {
            0..3 => format!("{name} {}", pick(random, &["", "Y +", "0.3 *", "abs sqrt"])),
            3..5 => format!("{name}[{dx},{}]{edge}", random.i32(-12..=12)),
            5 if random.bool() => format!("Y X {name}[]"),
            _ => {
                let top = random.i32(-4..=1);
                (top + 1..top + 5)
                    .fold(format!("{name}[0,{top}]{edge}"), |sum, dy| format!("{sum} {name}[0,{dy}]{edge} +"))
            }
        }
    };
    (0..random.usize(..2)).fold(term(random), |sum, _| format!("{sum} {} -", term(random)))
}

#[test]
fn random_stages_at_every_small_height() {
    let mut random = Rng::with_seed(1);
    for turn in 0..160 {
        let stages: Vec<_> = (0..random.usize(2..6)).map(|earlier| stage(&mut random, earlier)).collect();
        let (format, width) = (pick(&mut random, &["GRAYS", "GRAYS", "GRAY8"]), random.u32(1..40));
        let clips = vec![ClipSpec::new(format, width, 1 + turn % 53, Fill::Noise)];
        agree(&mut random, &Case { expr: OneOrMany::One(stages.join(" ## ")), clips, ..Case::default() });
    }
}
