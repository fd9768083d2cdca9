//! Large programs and large frames, on a thread with a small stack.

use mlirexpr_conformance::{Case, ClipSpec, Engine, Fill, Frames, OneOrMany, Outcome, Placement};
use mlirexpr_runtime::{Backend, Cpu};

const ENGINES: [Engine; 3] =
    [Engine::INTERPRETER, Engine::Cpu(Backend::Cranelift, Cpu::Native), Engine::Cpu(Backend::Llvm, Cpu::Native)];

fn outcomes(text: &str, clip: ClipSpec) -> Vec<Outcome> {
    let case = Case { expr: OneOrMany::One(text.to_owned()), clips: vec![clip], ..Case::default() };
    let run = move || {
        let frames = Frames::of(&case, Placement::Padded).unwrap();
        ENGINES
            .into_iter()
            .filter(|engine| engine.is_chosen())
            .map(|engine| engine.run(&case, &frames).unwrap())
            .collect()
    };
    std::thread::Builder::new().stack_size(128 << 10).spawn(run).unwrap().join().unwrap()
}

/// On a float ramp of one row, where `x` is the column.
fn gives(text: &str, expected: impl Fn(f64) -> f64) {
    for outcome in outcomes(text, ClipSpec::new("GRAYS", 70, 1, Fill::Ramp)) {
        let Outcome::Done(output) = outcome else { panic!("it {outcome}") };
        (0..70).for_each(|x| assert_eq!(output.planes[0].get(x, 0), expected(x.into()), "at {x}"));
    }
}

#[test]
fn a_sum_of_20_000_terms() {
    gives(&format!("x {}", "x + ".repeat(19_999)), |x| 20_000.0 * x);
}

#[test]
fn a_stack_20_000_deep() {
    gives(&format!("{}{}", "x ".repeat(20_000), "+ ".repeat(19_999)), |x| 20_000.0 * x);
}

#[test]
fn thousands_of_values_live_at_once() {
    let pushes: String = (0..2000).map(|_| "dup 1 + ").collect();
    gives(&format!("x {pushes}{}", "+ ".repeat(2000)), |x| 2001.0 * (x + 1000.0));
}

#[test]
fn five_hundred_labels() {
    let steps: String = (0..500).map(|n| format!("x {} > L{n}# 1 + #L{n} ", n % 100)).collect();
    gives(&format!("0 {steps}"), |x| 5.0 * (100.0 - x));
}

#[test]
fn five_hundred_nested_branches() {
    let entries: String = (0..500).map(|n| format!("x {n} <= L{n}# 1 + ")).collect();
    let exits: String = (0..500).rev().map(|n| format!("#L{n} 2 + ")).collect();
    gives(&format!("0 {entries}{exits}"), |x| x + 2.0 * (x + 1.0));
}

#[test]
fn the_median_of_225() {
    let taps: String = (-112..=112).map(|dx| format!("x[{dx},0] ")).collect();
    gives(&format!("{taps} sort225 drop112 swap112 drop112"), |x| x);
}

#[test]
fn an_array_larger_than_any_stack() {
    gives("A{}^1000000 x x 14000 * A{}! x 14000 * A{}@ 1 +", |x| x + 1.0);
}

#[test]
fn an_endless_loop_fails_a_large_frame_at_its_first_pixels() {
    for outcome in outcomes("x #again 1 + x 0 >= again#", ClipSpec::new("GRAY8", 1920, 1080, Fill::Number(1.0))) {
        let Outcome::Failed(message) = outcome else { panic!("it {outcome}") };
        assert!(message.contains("loop_limit") && message.contains("again#") && message.contains('^'), "{message}");
    }
}
