//! What Vulkan leaves open, and we do not.

use mlirexpr_conformance::{Case, ClipSpec, Fill};
use mlirexpr_runtime::{Capabilities, GpuOptions};

use super::{assert_same_bits, case, check_tolerance, limited_to};

fn table(format: &str, rows: Vec<Vec<f64>>) -> ClipSpec {
    ClipSpec::new(format, 0, 0, Fill::Rows(rows))
}

/// Two clips that hold every pair of `values`.
fn pairs(values: &[f64]) -> [ClipSpec; 2] {
    let by_row = values.iter().map(|&value| vec![value; values.len()]).collect();
    [table("GRAYS", vec![values.to_vec(); values.len()]), table("GRAYS", by_row)]
}

fn with_negatives(values: &[f64]) -> Vec<f64> {
    values.iter().flat_map(|&value| [value, -value]).collect()
}

fn awkward_values() -> Vec<f64> {
    let near_limits = [255.5, 65535.5, 8388609.0, 16777216.0, 2147483520.0, 2147483648.0, 4294967040.0, 4294967296.0];
    let others = [0.0, 0.3, 0.49999997, 0.5, 1.0, 1.5, 2.0, 2.5, 3.0, 41.0, 1e15, f64::INFINITY, f64::NAN];
    with_negatives(&[&near_limits[..], &others].concat())
}

#[test]
fn exact_operators_give_the_interpreters_bits() {
    let unary = ["round", "trunc", "floor", "ceil", "abs", "neg", "sgn", "not", "bitnot", "0 *", "0 +", "dup -"];
    let binary = ["+", "-", "*", "%", "min", "max", "copysign", "<", "=", ">=", "and", "bitxor", "1 clip", "3 fma"];
    let texts = unary.map(|text| format!("x {text}")).into_iter().chain(binary.map(|text| format!("x y {text}")));
    for text in texts.chain(["x y x[]:m", "x y x[]:c"].map(String::from)) {
        assert_same_bits(&case(&text, pairs(&awkward_values())), &GpuOptions::default());
    }
}

#[test]
fn stores_follow_the_rule_with_and_without_the_devices_features() {
    for format in ["GRAY8", "GRAY10", "GRAY16", "GRAY24", "GRAY31", "GRAY32", "GRAYH"] {
        let case = Case { format: Some(format.to_owned()), ..case("x", pairs(&awkward_values())) };
        for capabilities in [Capabilities::FULL, Capabilities::BASELINE] {
            assert_same_bits(&case, &limited_to(capabilities));
        }
    }
}

#[test]
fn every_float16_is_read_and_every_tie_is_rounded_to_even() {
    let half = |bits: u32| half::f16::from_bits(bits as u16).to_f64();
    let all = |value: &dyn Fn(u32) -> f64| (0..256).map(|y| (0..256).map(|x| value(256 * y + x)).collect()).collect();
    let convert = |clip, format: &str| Case { format: Some(format.to_owned()), ..case("x", [clip]) };
    assert_same_bits(&convert(table("GRAYH", all(&half)), "GRAYS"), &GpuOptions::default());
    for nudge in [1.0 - 2e-7, 1.0, 1.0 + 2e-7] {
        let midpoints = all(&|bits| (half(bits) + half(bits + 1).clamp(-65536.0, 65536.0)) / 2.0 * nudge);
        assert_same_bits(&convert(table("GRAYS", midpoints), "GRAYH"), &GpuOptions::default());
    }
}

#[test]
fn the_remainder_is_exact_for_any_bits() {
    let mut random = fastrand::Rng::with_seed(1);
    // A third of the values are denormal or nearly so.
    let mut value = || f64::from(f32::from_bits(random.u32(..) & if random.u8(..3) == 0 { 0x81ff_ffff } else { !0 }));
    let mut clip = || table("GRAYS", (0..64).map(|_| (0..128).map(|_| value()).collect()).collect());
    assert_same_bits(&case("x y %", [clip(), clip()]), &GpuOptions::default());
}

#[test]
fn whole_quotients_and_roots_are_exact() {
    let clip = || [ClipSpec::new("GRAYS", 4096, 9, Fill::Ramp)];
    for text in ["X Y 4 * 3 + * Y 4 * 3 + /", "5592405 X - 3 * 3 /", "X 41 * 41 /", "X X * sqrt"] {
        assert_same_bits(&Case { opt_level: Some(1), ..case(text, clip()) }, &GpuOptions::default());
    }
}

#[test]
fn maths_functions_keep_the_tolerance_and_the_special_cases() {
    let mut random = fastrand::Rng::with_seed(2);
    let mut values = vec![0.0, 0.5, 1.0, 2.0, 3.0, 80.0, 9999.0, 1e4, f64::INFINITY, f64::NAN];
    values.extend((0..60).map(|_| 10_f64.powf(8.0 * random.f64() - 4.0)));
    let unary = "sqrt exp exp2 log log2 log10 sin cos tan asin acos atan sinh cosh tanh".split(' ');
    let texts = unary.map(|name| format!("x {name}")).chain(["x y /", "x y pow", "x y atan2"].map(String::from));
    let check = |text: String| {
        let outcome = check_tolerance(&case(&text, pairs(&with_negatives(&values))), &GpuOptions::default());
        outcome.err().map(|error| format!("{text}: {error}"))
    };
    assert_eq!(texts.filter_map(check).collect::<Vec<_>>(), [""; 0]);
}

#[test]
fn sine_and_cosine_reduce_large_angles() {
    for text in ["x 0.15 * sin", "x -0.15 * cos"] {
        check_tolerance(&case(text, [ClipSpec::new("GRAYS", 256, 256, Fill::Ramp)]), &GpuOptions::default()).unwrap();
    }
    let huge = pairs(&with_negatives(&[1e5, 3e7, 1e12, 3e38]));
    assert_same_bits(&case("x sin abs x cos abs max 1 <=", huge), &GpuOptions::default());
}
