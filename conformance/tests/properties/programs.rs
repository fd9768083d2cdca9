//! Every compiler gives the interpreter's bits.

use mlirexpr_conformance::random::{Flavour, check_programs};
use mlirexpr_conformance::{Case, ClipSpec, Engine, Fill, OneOrMany, Placement, check_against_interpreter, workloads};

#[test]
fn workloads_at_odd_sizes() {
    let mut failures = Vec::new();
    for workload in workloads::load() {
        for (width, height) in [(1, 1), (3, 2), (37, 9), (277, 5)] {
            let case = workload.case(width, height);
            if let Err(error) = check_against_interpreter(&case, &Engine::compilers(), &[Placement::Padded]) {
                failures.push(format!("{} at {width}x{height} {error}", workload.name));
                break;
            }
        }
    }
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}

/// Products of 10-bit samples are about the largest whose quotients are computed roughly.
#[test]
fn blends_of_every_pair_of_ten_bit_samples() {
    let blends = ["X 512 < X Y * 2 * 1023 / 1023 1023 X - 1023 Y - * 2 * 1023 / - ?", "X Y X - 700 * 1023 / + 3 max"];
    for blend in blends {
        let clips = vec![ClipSpec::new("GRAY10", 1024, 1024, Fill::Ramp)];
        let case = Case { expr: OneOrMany::One(blend.to_owned()), clips, ..Case::default() };
        check_against_interpreter(&case, &Engine::compilers(), &[Placement::Padded]).unwrap();
    }
}

#[test]
fn random_arithmetic() {
    check_programs(Flavour::Arithmetic, 150);
}

#[test]
fn random_integers() {
    check_programs(Flavour::Integers, 150);
}

#[test]
fn random_lanes() {
    check_programs(Flavour::Lanes, 300);
}

#[test]
fn random_control_flow() {
    check_programs(Flavour::Control, 80);
}

#[test]
fn random_single_expr() {
    check_programs(Flavour::Frame, 80);
}

#[test]
fn random_planes() {
    check_programs(Flavour::Planes, 150);
}

#[test]
fn random_totals() {
    check_programs(Flavour::Totals, 150);
}
