//! The bounds and the special cases, against the platform's float64 functions.

use super::scalar::Scalar;
use super::{Accuracy, Facts, Function, evaluate, expand};

const ACCURACIES: [Accuracy; 2] = [Accuracy::Precise, Accuracy::Fast];

/// Each is tried with both signs.
const LANDMARKS: [f32; 24] = [
    0.0,
    1e-45,
    1e-40,
    f32::MIN_POSITIVE,
    1e-20,
    0.5,
    0.75,
    1.0_f32.next_down(),
    1.0,
    1.0_f32.next_up(),
    1.5,
    2.0,
    3.0,
    88.5,
    89.0,
    90.0,
    127.0,
    128.0,
    8_388_609.0,
    16_777_216.0,
    1e20,
    f32::MAX,
    f32::INFINITY,
    f32::NAN,
];

fn landmarks() -> impl Iterator<Item = f32> {
    LANDMARKS.into_iter().flat_map(|value| [value, -value])
}

fn truth(function: Function, [x, y]: [f32; 2]) -> f64 {
    let (x, y) = (f64::from(x), f64::from(y));
    match function {
        Function::Exp => x.exp(),
        Function::Exp2 => x.exp2(),
        Function::Log => x.ln(),
        Function::Log2 => x.log2(),
        Function::Log10 => x.log10(),
        Function::Pow => x.powf(y),
        Function::Sin => x.sin(),
        Function::Cos => x.cos(),
        Function::Tan => x.tan(),
        Function::Asin => x.asin(),
        Function::Acos => x.acos(),
        Function::Atan => x.atan(),
        Function::Atan2 => x.atan2(y),
        Function::Sinh => x.sinh(),
        Function::Cosh => x.cosh(),
        Function::Tanh => x.tanh(),
    }
}

/// The error in ulps of the true value. Infinity counts as 2^128, the float that would follow the largest.
fn ulps(result: f32, truth: f64) -> f64 {
    let limit = 128_f64.exp2();
    let [result, truth] = [result.into(), truth].map(|value: f64| value.clamp(-limit, limit));
    (result - truth).abs() / (truth.abs().log2().floor().clamp(-126.0, 127.0) - 23.0).exp2()
}

/// Gives the error at each accuracy, where a bound applies. That of the fast `pow` leaves out its 2 |y|.
fn check(function: Function, operands: [f32; 2]) -> [f64; 2] {
    let truth = truth(function, operands);
    let used = &operands[..function.arity()];
    ACCURACIES.map(|accuracy| {
        let result = evaluate(function, accuracy, used);
        let is_fast = accuracy == Accuracy::Fast;
        let is_periodic = matches!(function, Function::Sin | Function::Cos | Function::Tan);
        let is_special = used.iter().any(|operand| *operand == 0.0 || !operand.is_finite());
        let exactly = |is_right| if is_right { 0.0 } else { f64::INFINITY };
        let error = if truth.is_nan() {
            exactly(result.is_nan())
        } else if is_fast && is_periodic && operands[0].abs() > 1e4 {
            exactly(function == Function::Tan || result.abs() <= 1.0)
        } else if result.is_nan() || result.is_sign_negative() != truth.is_sign_negative() {
            exactly(false)
        } else if truth == 0.0 || truth.is_infinite() || is_special {
            exactly(result == truth as f32)
        } else if is_fast && result == 0.0 && truth.abs() < f32::MIN_POSITIVE.into() {
            0.0
        } else if is_fast && function == Function::Pow {
            ulps(result, truth) - 2.0 * f64::from(operands[1].abs())
        } else {
            ulps(result, truth)
        };
        assert!(
            error <= if is_fast { 4.0 } else { 1.0 },
            "{accuracy:?} {function:?}{used:?} gives {result:e}, not {truth:e}"
        );
        error
    })
}

/// Any bits, or a number of a size that programs use.
fn operand(random: &mut fastrand::Rng) -> f32 {
    match random.usize(..5) {
        // A signalling NaN makes `pow(1, y)` a NaN in some C libraries.
        0 => Some(f32::from_bits(random.u32(..))).filter(|value| !value.is_nan()).unwrap_or(f32::NAN),
        size => (random.f32() * 2.0 - 1.0) * [1.0, 4.0, 130.0, 1e4][size - 1],
    }
}

#[test]
fn special_operands_follow_c99() {
    for function in Function::ALL {
        landmarks().for_each(|x| landmarks().for_each(|y| _ = check(function, [x, y])));
    }
}

#[test]
fn errors_are_within_the_bounds() {
    let mut random = fastrand::Rng::with_seed(2);
    let samples = std::env::var("MLIREXPR_SAMPLES").map_or(50_000, |count| count.parse().unwrap());
    for function in Function::ALL {
        let errors = (0..samples).map(|_| check(function, [operand(&mut random), operand(&mut random)]));
        let [precise, fast] = errors.fold([0.0; 2], |worst, error| [error[0].max(worst[0]), error[1].max(worst[1])]);
        println!("{:6} {precise:.2} {fast:.2}", function.name());
    }
}

#[test]
fn pow_keeps_its_bound_over_all_finite_results() {
    let mut random = fastrand::Rng::with_seed(3);
    for _ in 0..100_000 {
        let x = operand(&mut random).abs();
        check(Function::Pow, [x, (random.f32() * 280.0 - 151.0) / x.log2()]);
    }
}

#[test]
fn range_reduction_holds_next_to_every_multiple_of_a_right_angle() {
    for multiple in 1..6400 {
        let x = (f64::from(multiple) * std::f64::consts::FRAC_PI_2) as f32;
        for function in [Function::Sin, Function::Cos, Function::Tan] {
            [x.next_down(), x, x.next_up()].into_iter().for_each(|x| _ = check(function, [x, 0.0]));
        }
    }
}

#[test]
fn powers_of_two_are_exact() {
    for accuracy in ACCURACIES {
        for n in -149..=127_i16 {
            let (n, power) = (f32::from(n), f64::from(n).exp2() as f32);
            assert_eq!(evaluate(Function::Log2, accuracy, &[power]), n);
            if accuracy == Accuracy::Precise || power.is_normal() {
                assert_eq!(evaluate(Function::Exp2, accuracy, &[n]), power);
                assert_eq!(evaluate(Function::Pow, accuracy, &[2.0, n]), power);
            }
        }
    }
}

#[test]
fn facts_never_change_a_result() {
    let mut random = fastrand::Rng::with_seed(4);
    let landmarks: Vec<_> = landmarks().collect();
    let mut pick =
        move || if random.bool() { landmarks[random.usize(..landmarks.len())] } else { operand(&mut random) };
    for round in 0..20_000 {
        let known = [1, 2].map(|bit| {
            let value = pick();
            let other = if round & bit == 0 { value } else { pick() };
            let bounds = Facts { low: value.min(other), high: value.max(other), ..Facts::of(value) };
            (value, if bounds.low.is_nan() { Facts::ANY } else { bounds })
        });
        for function in [Function::Exp, Function::Exp2, Function::Log, Function::Pow, Function::Sin, Function::Cos] {
            for accuracy in ACCURACIES {
                let known = &known[..function.arity()];
                let plain = evaluate(function, accuracy, &known.iter().map(|&(value, _)| value).collect::<Vec<_>>());
                let short = expand(&Scalar, function, accuracy, known);
                let is_same = short.to_bits() == plain.to_bits() || (short.is_nan() && plain.is_nan());
                assert!(is_same, "{accuracy:?} {function:?}{known:?} gives {short:e}, not {plain:e}");
            }
        }
    }
}

#[test]
fn the_script_derives_the_coefficients() {
    let script = concat!(env!("CARGO_MANIFEST_DIR"), "/src/math/coefficients.sollya");
    let output = std::process::Command::new("sollya").arg(script).output().expect("sollya is installed");
    assert_eq!(String::from_utf8_lossy(&output.stdout), include_str!("coefficients.rs"));
}
