//! Each proof that moves rounding to integers holds for every combination of 8-bit samples.

use mlirexpr_conformance::{Case, ClipSpec, Engine, Fill, OneOrMany, Placement, check_against_interpreter};
use mlirexpr_runtime::Backend;

/// Runs `text` on a plane in which the first `count` of the samples `a`, `b` and `c` take all their values together.
fn check_all(count: u32, text: &str) {
    let (width, height) = [(256, 1), (256, 256), (65536, 256)][count as usize - 1];
    let text = format!("x a! Y 0 x[] b! X 256 / floor 0 x[] c! {text}");
    let clips = vec![ClipSpec::new("GRAY8", width, height, Fill::Ramp)];
    let case = Case { expr: OneOrMany::One(text.clone()), clips, ..Case::default() };
    let mut engines = Engine::compilers();
    engines.retain(|engine| matches!(engine, Engine::Cpu(Backend::Llvm, _)));
    if let Err(error) = check_against_interpreter(&case, &engines, &[Placement::Padded]) {
        panic!("{text}: {error}");
    }
}

#[test]
fn fractions_of_three_samples() {
    check_all(3, "a@ b@ a@ - c@ * 255 / +");
    check_all(3, "c@ 255 / w! a@ w@ * b@ 1 w@ - * +");
    check_all(3, "a@ 3 / b@ 3 / + c@ 3 / +");
}

#[test]
fn fractions_of_two_samples() {
    let fractions = [
        "a@ 0.2 * b@ 0.8 * +",
        "a@ b@ a@ - 0.4 * +",
        "a@ 255 / b@ 255 / * 255 *",
        "1 1 a@ 255 / - 1 b@ 255 / - * - 255 *",
        "a@ b@ - 7 / abs 3 *",
        "a@ 3 / b@ 5 / max 2 *",
        "a@ b@ > a@ 0.6 * b@ 1.4 * ? 9 -",
        "a@ b@ - 3 / neg 100 +",
        // These meet halves, so float32 must decide.
        "a@ 0.3 * b@ 0.7 * +",
        "a@ 3 / b@ 6 / +",
        "a@ 0.2001 * b@ 0.7999 * +",
    ];
    for fraction in fractions {
        for rounding in ["", "round", "floor", "trunc", "0.5 + floor", "0.5 - ceil", "4000000 + 4000000 -"] {
            check_all(2, &format!("{fraction} {rounding}"));
        }
    }
}

#[test]
fn quotients_with_halves() {
    for divisor in [6, 10, 12, 14, 24, 100, 120, 254, 1000] {
        for dividend in ["a@ 255 * b@ +", "a@ 100 * b@ - 9000 -", "a@ b@ +"] {
            check_all(2, &format!("{dividend} {divisor} /"));
        }
    }
}

#[test]
fn chains_of_averages() {
    check_all(3, "a@ b@ 2 * + c@ + 4 /");
    for rounding in ["", "round", "floor", "ceil"] {
        check_all(2, &format!("a@ 6 * b@ 2 * + 8 / {rounding}"));
    }
    for whole in [2, 4, 8, 16] {
        for part in (1..whole).step_by(2) {
            for rounding in ["", "round", "floor", "ceil"] {
                check_all(2, &format!("a@ {part} * b@ {} * + {whole} / {rounding}", whole - part));
            }
            check_all(1, &format!("a@ 200 a@ - {part} * {whole} / +"));
        }
    }
}

#[test]
fn steps_and_lines() {
    let curve = "a@ 255 / 2.2 pow 255 *";
    for rest in ["100 >", "100 > 255 0 ?", "100 - abs 40 < 16 235 ?", "64 / floor 80 *", "1e9 <", "30 < a@ 200 > or"] {
        check_all(1, &format!("{curve} {rest}"));
    }
    for line in ["a@ 16 - 219 / 0 max 1 min 1.0000001 pow 255 *", "a@ 1 + log exp 0.6 *", "255 a@ dup * sqrt 1.4 * -"] {
        check_all(1, line);
    }
    check_all(2, "a@ b@ - 30 / dup * neg exp 0.5 > a@ b@ ?");
}
