//! The comparison with the interpreter can itself fail.

use mlirexpr_conformance::{Case, ClipSpec, Engine, Fill, Frames, OneOrMany, Outcome, Placement};

/// Where a sample is 1 the write to `a` fails, and where it is 2 the write to `b` does.
const TWO_FAULTS: &str = "a{}^1 b{}^1 0 x 1 = a{}! 0 x 2 = b{}! 0";

fn run(text: &str, samples: &[f64]) -> (Case, Frames, Outcome) {
    let clips = vec![ClipSpec::new("GRAY8", 0, 0, Fill::Rows(vec![samples.to_vec()]))];
    let case = Case { expr: OneOrMany::One(text.to_owned()), clips, ..Case::default() };
    let frames = Frames::of(&case, Placement::Padded).unwrap();
    let outcome = Engine::INTERPRETER.run(&case, &frames).unwrap();
    assert!(matches!(outcome, Outcome::Failed(_)), "it {outcome}");
    (case, frames, outcome)
}

#[test]
fn failures_with_different_causes_disagree() {
    let ((case, frames, in_a), (.., in_b)) = (run(TWO_FAULTS, &[0.0, 1.0]), run(TWO_FAULTS, &[0.0, 2.0]));
    assert!(in_a.agrees_with(&in_a).is_ok());
    assert!(in_b.agrees_with(&in_a).is_err());
    assert!(in_b.agrees_on(&case, &frames, &in_a).is_err());
}

#[test]
fn the_fault_of_any_pixel_may_come_first() {
    let ((case, frames, in_a), (.., in_b)) = (run(TWO_FAULTS, &[1.0, 2.0]), run(TWO_FAULTS, &[0.0, 2.0]));
    assert!(in_a.to_string().contains("`a`") && in_b.to_string().contains("`b`"));
    assert_eq!(in_b.agrees_on(&case, &frames, &in_a), Ok(()));
}

#[test]
fn a_translation_may_rename_but_must_keep_the_cause() {
    let outcome = |text| run(text, &[1.0]).2;
    let original = outcome("a{}^1 0 x a{}! 0");
    assert_eq!(outcome("  other{}^1 0 x other{}! 0").agrees_as_translation(&original), Ok(()));
    assert!(outcome("a{}^1 0 x 1 + a{}! 0").agrees_as_translation(&original).is_err());
}
