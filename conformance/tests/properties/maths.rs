//! The expanded maths functions, remainders and fused multiply-adds have the interpreter's bits on every compiler.

use mlirexpr_conformance::{Case, ClipSpec, Engine, Fill, OneOrMany, Placement, check_against_interpreter};

const FUNCTIONS: &str = "exp exp2 log log2 log10 sin cos tan asin acos atan sinh cosh tanh";

const LANDMARKS: [f32; 16] = [
    0.0,
    1e-45,
    1e-39,
    1.2e-38,
    0.49999997,
    0.5,
    1.0,
    2.0,
    2.5,
    3.0,
    88.7,
    128.0,
    8_388_609.0,
    f32::MAX,
    f32::INFINITY,
    f32::NAN,
];

/// Three operands: each pair of landmarks, then any bits, then numbers of everyday size.
fn operands() -> [Vec<f32>; 3] {
    let mut random = fastrand::Rng::with_seed(1);
    let landmarks: Vec<_> = LANDMARKS.into_iter().flat_map(|value| [value, -value]).collect();
    let count = landmarks.len();
    [1, count, count + 1].map(|period| {
        let mut values: Vec<_> = (0..count * count).map(|index| landmarks[index / period % count]).collect();
        values.extend((0..1024).map(|_| f32::from_bits(random.u32(..))));
        values.extend((0..2048).map(|index| (random.f32() - 0.5) * [2.0, 8.0, 300.0, 1e5][index % 4]));
        values
    })
}

fn floats(operands: &[Vec<f32>]) -> Vec<ClipSpec> {
    let rows =
        |values: &Vec<f32>| values.chunks(64).map(|row| row.iter().map(|&value| value.into()).collect()).collect();
    operands.iter().map(|values| ClipSpec::new("GRAYS", 0, 0, Fill::Rows(rows(values)))).collect()
}

fn agree(expr: &str, approx_math: u32, clips: &[ClipSpec]) {
    let (format, clips) = (Some("GRAYS".to_owned()), clips.to_vec());
    let case = Case {
        expr: OneOrMany::One(expr.to_owned()),
        approx_math: Some(approx_math),
        format,
        clips,
        ..Case::default()
    };
    if let Err(error) = check_against_interpreter(&case, &Engine::compilers(), &[Placement::Padded]) {
        panic!("`{expr}` with approx_math={approx_math} {error}");
    }
}

#[test]
fn functions_of_any_operand() {
    let clips = floats(&operands());
    for approx_math in [0, 2] {
        FUNCTIONS.split(' ').for_each(|function| agree(&format!("x {function}"), approx_math, &clips));
        ["x y pow", "x y atan2"].into_iter().for_each(|expr| agree(expr, approx_math, &clips));
    }
}

#[test]
fn functions_of_operands_with_known_ranges() {
    let clips = floats(&operands());
    for exponent in ["0.45", "-2.2", "-1", "-2", "33", "0", "inf", "nan", "y 0.5 3 clip"] {
        for base in ["x", "x 0 max", "x 0.001 9 clip"] {
            agree(&format!("{base} {exponent} pow"), 2, &clips);
        }
    }
    for expr in ["2 x pow", "x dup * neg exp", "x -9 9 clip exp", "x abs log", "x 1 1e9 clip log2", "x -7 7 clip sin"] {
        agree(expr, 2, &clips);
    }
    let samples = [ClipSpec::new("GRAY16", 64, 16, Fill::Extremes), ClipSpec::new("GRAY16", 64, 16, Fill::Noise)];
    for expr in ["x 65535 / y 9999 / pow", "x y - log", "x y + 1 + log10", "x y - 700 / exp", "x 0.3 * y 1.5 + %"] {
        agree(expr, 2, &samples);
    }
}

#[test]
fn remainders_and_rounding() {
    let clips = floats(&operands());
    for expr in ["x y %", "x 7 %", "x -0.1 %", "x 1e-42 %", "x inf %", "x -999 999 clip 0.7 %", "x round"] {
        agree(expr, 2, &clips);
    }
}

#[test]
fn fused_multiply_add_rounds_once() {
    let mut operands = operands();
    // Each product is a hair off half an ulp of its addend, so a float64 sum would be a tie.
    for index in 0..256 {
        let hair = (index / 4 + 1) as f32 * f32::EPSILON;
        let addend = (1.0 + index as f32 * f32::EPSILON) * if index % 4 < 2 { 1.0 } else { -1.0 };
        let row = [1.0 + hair, (1.0 - hair) * f32::EPSILON / 2.0, addend];
        operands.iter_mut().zip(row).for_each(|(values, value)| values.push(value));
    }
    for expr in ["x y z fma", "x y x y * neg fma"] {
        agree(expr, 2, &floats(&operands));
    }
}
