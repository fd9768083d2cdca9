//! Work that is the same for every pixel gives the same bits, and the same faults, when it is done ahead of them.

use mlirexpr_conformance::random::{Flavour, Program};
use mlirexpr_conformance::{Case, ClipSpec, Engine, Fill, OneOrMany, Placement, check_against_interpreter};

fn check(text: &str, loop_limit: Option<u64>) {
    for (count, opt_level) in [(0, None), (70, None), (70, Some(1)), (301, None)] {
        let mut clip = ClipSpec::new("GRAY8", 37, 3, Fill::Noise);
        clip.props.insert("Count".to_owned(), count.into());
        let (expr, format) = (OneOrMany::One(text.to_owned()), Some("GRAYS".to_owned()));
        let case = Case { expr, format, loop_limit, opt_level, frame: 3, clips: vec![clip], ..Case::default() };
        check_against_interpreter(&case, &Engine::compilers(), &[Placement::BeforeGuard])
            .unwrap_or_else(|error| panic!("{error}\n\n{}", case.to_toml()));
    }
}

/// Fills `t` with as many powers as the property says, which fails if that is more than 300.
const FILL: &str = "0 i! #fill i@ 0.7 pow i@ t{}! i@ 1 + i! i@ x.Count < fill#";

#[test]
fn a_table_that_a_loop_fills() {
    for loop_limit in [None, Some(0), Some(50)] {
        check(&format!("t{{}}^300 {FILL} x t{{}}@ i@ + 5 t{{}}@ +"), loop_limit);
    }
}

#[test]
fn a_loop_in_a_branch_that_all_pixels_take_alike() {
    check(&format!("t{{}}^300 -9 i! x v! x.Count 70 = not skip# {FILL} x i@ * v! #skip v@ i@ + x t{{}}@ +"), None);
}

#[test]
fn a_table_that_changes_after_it_is_read() {
    check(&format!("t{{}}^300 x t{{}}@ {FILL} x t{{}}@ +"), None);
    check(&format!("t{{}}^300 {FILL} X x t{{}}! x 1 + t{{}}@"), None);
}

#[test]
fn a_fault_does_not_overtake_an_earlier_one() {
    check(&format!("u{{}}^1 1 x x.Count 300 > * 300 x.Count < + u{{}}! t{{}}^300 {FILL} x t{{}}@"), None);
    check("u{}^256 1 x 1 - u{}! t{}^300 5 x.Count t{}! x t{}@", None);
}

#[test]
fn wide_sorts() {
    let constants: String = (0..279).map(|index| format!("{} ", index * 37 % 101)).collect();
    for first in ["9", "x.Count", "N"] {
        for sort in ["sort280", "argsort280"] {
            check(&format!("{first} {constants} {sort} drop100 v! drop178 v@ * x +"), None);
        }
    }
}

/// Random programs read the pixel too often for much to be invariant, so these lose their first reads of it.
#[test]
fn random_programs_that_start_alike_for_all_pixels() {
    let follows_pixel = |word: &str| {
        let (name, rest) = word.split_at(word.find('[').unwrap_or(word.len()));
        ["x", "y", "z", "X", "Y"].contains(&name) && !rest.starts_with("[]")
    };
    let cases = (0..).map(|seed| Program::new(Flavour::Control, seed).case());
    // Writes keep apart by the pixel's own coordinates.
    for (index, case) in cases.filter(|case| !case.expr.items()[0].contains("@[]")).take(60).enumerate() {
        let mut words: Vec<_> = case.expr.items()[0].split_whitespace().collect();
        let count = words.len() * (index % 3 + 2) / 4;
        for word in words[..count].iter_mut().filter(|word| follows_pixel(word)) {
            *word = ["x.I", "N", "3"][index / 3 % 3];
        }
        let case = Case { expr: OneOrMany::One(words.join(" ")), ..case.clone() };
        check_against_interpreter(&case, &Engine::compilers(), &[Placement::BeforeGuard])
            .unwrap_or_else(|error| panic!("{error}\n\n{}", case.to_toml()));
    }
}
