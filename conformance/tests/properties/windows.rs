//! Sorts, and windows whose columns are shared between pixels, give the interpreter's bits.

use fastrand::Rng;
use mlirexpr_conformance::{Case, ClipSpec, Engine, Fill, OneOrMany, Placement, check_against_interpreter};

/// Compiling is most of the cost, so each case meets two of the compilers.
pub fn agree(random: &mut Rng, case: &Case) {
    let engines = random.choose_multiple(Engine::compilers(), 2);
    if let Err(error) = check_against_interpreter(case, &engines, &[Placement::BeforeGuard]) {
        panic!("{error}\n{}", case.to_toml());
    }
}

pub fn pick<'a>(random: &mut Rng, choices: &[&'a str]) -> &'a str {
    choices[random.usize(..choices.len())]
}

/// A term for each place of a box, a ring, a diamond or a ragged window, with a weight that nearly separates.
fn window(random: &mut Rng) -> Vec<(String, i32)> {
    let (across, down) = (random.i32(1..=3), random.i32(0..=3));
    let (outline, shift) = (random.usize(..5), if random.bool() { 0 } else { random.i32(-3..=3) });
    let term =
        pick(random, &["x#", "x#", "x#", "x# y# -", "x# y# - abs", "x# Y +", "x# 3 / sqrt", "x# abs 0.45 pow floor"]);
    let [columns, rows] = [(); 2].map(|()| [(); 7].map(|()| random.i32(-4..=6)));
    let mut terms = Vec::new();
    for (dy, dx) in (-down..=down).flat_map(|dy| (-across..=across).map(move |dx| (dy, dx))) {
        let is_absent =
            [false, false, (dx, dy) == (0, 0), dx.abs() + dy.abs() > across, random.usize(..8) == 0][outline];
        let edge = if random.usize(..60) == 0 { pick(random, &[":m", ":c"]) } else { "" };
        let weight = columns[(dx + 3) as usize] * rows[(dy + 3) as usize] + i32::from(random.usize(..30) == 0);
        let copies = if is_absent && !terms.is_empty() { 0 } else { 1 + usize::from(random.usize(..30) == 0) };
        terms.extend(std::iter::repeat_n((term.replace('#', &format!("[{},{dy}]{edge}", dx + shift)), weight), copies));
    }
    terms
}

/// Keeps one rank of a sort, or the difference of two.
fn choose_ranks(random: &mut Rng, count: usize) -> String {
    let first = if random.bool() { count / 2 } else { random.usize(..count) };
    let second = if random.bool() { format!("dup{} 0.5 * -", 1 + random.usize(..count)) } else { String::new() };
    format!("dup{first} {second} result! drop{count} result@")
}

#[test]
fn random_windows() {
    let number = |name, default| std::env::var(name).map_or(default, |number| number.parse().unwrap());
    let first = number("MLIREXPR_SEED", 0);
    for seed in first..first + number("MLIREXPR_PROGRAMS", 60) {
        let random = &mut Rng::with_seed(seed);
        let terms = window(random);
        let plain: Vec<_> = terms.iter().map(|(term, _)| term.as_str()).collect();
        let fold = |terms: &[&str], operator| {
            terms[1..].iter().fold(terms[0].to_owned(), |all, term| format!("{all} {term} {operator}"))
        };
        let expr = match seed % 6 {
            0 => fold(&plain, "+"),
            1 => terms.iter().fold("0".to_owned(), |sum, (term, weight)| format!("{sum} {term} {weight} * +")),
            2 => fold(&plain, pick(random, &["min", "max"])),
            3 => format!("{} {} {} -", plain.join(" "), "max ".repeat(plain.len() - 1), fold(&plain, "min")),
            _ => format!("{} sort{} {}", plain.join(" "), plain.len(), choose_ranks(random, plain.len())),
        };
        let format = pick(random, &["GRAY8", "GRAY10", "GRAY16", "GRAYS", "GRAYS"]);
        let (width, height) = [(1, 1), (2, 5), (9, 1), (67, 4), (200, 8)][random.usize(..5)];
        // A sort may put NaN and the zeros anywhere.
        let fill = if random.bool() || (seed % 6 > 3 && format == "GRAYS") { Fill::Noise } else { Fill::Extremes };
        let case = Case {
            expr: OneOrMany::One(expr),
            clips: vec![ClipSpec::new(format, width, height, fill); 2],
            format: Some("GRAYS".to_owned()),
            boundary: Some(random.u32(..2)),
            ..Case::default()
        };
        agree(random, &case);
    }
}

#[test]
fn long_runs_with_every_edge_rule() {
    let random = &mut Rng::with_seed(2);
    for _ in 0..60 {
        let (length, stride, edge) = (random.i32(9..=70), random.i32(1..=2), pick(random, &[":c", ":m", ":r"]));
        let first = if random.bool() { -length / 2 * stride } else { random.i32(-80..=20) };
        let (is_across, thickness, aside) = (random.bool(), random.i32(1..=3), random.i32(-2..=1));
        let places = (0..length).flat_map(|step| (0..thickness).map(move |line| (first + step * stride, aside + line)));
        let taps =
            places.map(|(a, b)| if is_across { format!("x[{a},{b}]{edge}") } else { format!("x[{b},{a}]{edge}") });
        let operator = pick(random, &["+", "+", "3 * -", "min", "max"]);
        let text = taps.reduce(|all, tap| format!("{all} {tap} {operator}")).unwrap();
        let stage = pick(random, &["", "x[1,-1] x + ## "]);
        let text = format!("{stage}{}", if stage.is_empty() { text } else { text.replace("x[", "buf0[") });
        let (width, height) = [(1, 1), (2, 5), (9, 1), (7, 130), (150, 3), (70, 90)][random.usize(..6)];
        let clips = vec![ClipSpec::new(pick(random, &["GRAY8", "GRAY10", "GRAY16"]), width, height, Fill::Noise)];
        agree(random, &Case { expr: OneOrMany::One(text), clips, format: Some("GRAYS".to_owned()), ..Case::default() });
    }
}

#[test]
fn sorts_of_every_kind_of_width() {
    let random = &mut Rng::with_seed(1);
    // The last is a loop.
    for count in [2, 3, 5, 8, 13, 17, 33, 259] {
        for (format, fill, term) in [("GRAY8", Fill::Extremes, ""), ("GRAYS", Fill::Noise, "0.4 - 9 * floor 0.3 +")] {
            for operator in ["sort", "argsort"] {
                let terms: String =
                    (0..count).map(|index| format!("x[{},{}]:m {term} ", index % 17, index / 17)).collect();
                let case = Case {
                    expr: OneOrMany::One(format!("{terms} {operator}{count} {}", choose_ranks(random, count))),
                    clips: vec![ClipSpec::new(format, 19, 11, fill.clone())],
                    format: Some("GRAYS".to_owned()),
                    ..Case::default()
                };
                agree(random, &case);
            }
        }
    }
}
