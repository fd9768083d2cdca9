//! Whole programs, on a capable device and on the least one.

use mlirexpr_conformance::random::{Flavour, Program};
use mlirexpr_conformance::{Case, ClipSpec, Fill, Frames, Outcome, Placement, workloads};
use mlirexpr_runtime::{Capabilities, GpuOptions};

use super::{assert_same_bits, both, case, check_tolerance, create, limited_to, outliers, run};

fn noise(format: &str, width: u32, height: u32) -> ClipSpec {
    ClipSpec::new(format, width, height, Fill::Noise)
}

fn frame_error(case: &Case) -> String {
    let frames = Frames::of(case, Placement::Padded).unwrap();
    match run(case, &GpuOptions::default(), &frames) {
        Outcome::Failed(failure) => failure.to_string(),
        outcome => panic!("it {outcome}"),
    }
}

#[test]
fn the_workloads_are_within_the_tolerance() {
    let check = |workload: workloads::Workload| {
        let outcome = check_tolerance(&workload.case(70, 18), &GpuOptions::default());
        outcome.err().map(|error| format!("{}: {error}", workload.name))
    };
    assert_eq!(workloads::load().into_iter().filter_map(check).collect::<Vec<_>>(), [""; 0]);
}

#[test]
fn random_programs_are_within_the_tolerance() {
    // What follows a maths function may magnify its error without bound.
    let inexact = ["pow", "exp", "log", "sin", "cos", "tan"];
    let count = std::env::var("MLIREXPR_PROGRAMS").map_or(40, |text| text.parse().unwrap());
    for flavour in [Flavour::Arithmetic, Flavour::Integers, Flavour::Control, Flavour::Planes, Flavour::Totals] {
        let cases = (0..).map(|seed| (seed, Program::new(flavour, seed).case()));
        let exact = cases.filter(|(_, case)| !inexact.iter().any(|name| case.expr.items()[0].contains(name)));
        for (seed, mut case) in exact.take(count) {
            // The extremes of a float format include denormals.
            case.clips.iter_mut().filter(|clip| clip.format.ends_with('S')).for_each(|clip| clip.fill = Fill::Noise);
            let narrow_stores = seed % 2 == 0;
            let capabilities = Capabilities {
                stores_8_bits: narrow_stores,
                stores_16_bits: narrow_stores,
                reduces_in_subgroups: seed % 3 > 0,
                ..Capabilities::FULL
            };
            if let Err(error) = check_tolerance(&case, &limited_to(capabilities)) {
                panic!("{flavour:?} program {seed}: {error}\n\n{}", case.to_toml());
            }
        }
    }
}

#[test]
fn rows_may_end_inside_a_word() {
    for capabilities in [Capabilities::FULL, Capabilities::BASELINE] {
        for (format, width, height) in [("GRAY8", 1, 1), ("GRAY8", 37, 5), ("YUV420P8", 34, 6), ("YUV422P10", 6, 3)] {
            // The first stores whole words, and the second single samples.
            for text in ["x[1,0] x[-1,1]:m + 2 /", "x 99 > x[1,0] ^exit^ ?"] {
                assert_same_bits(&case(text, [noise(format, width, height)]), &limited_to(capabilities));
            }
        }
    }
}

#[test]
fn one_of_the_writes_to_a_sample_wins_whole_without_narrow_stores() {
    let case = case("2 X 8 % pow X 8 / floor 0 @[] ^exit^", [ClipSpec::new("GRAY8", 64, 40, Fill::Number(0.0))]);
    let [Outcome::Done(output), _] = both(&case, &limited_to(Capabilities::BASELINE)) else { panic!("no frame") };
    (0..8).for_each(|x| assert!((output.planes[0].get(x, 0) as u8).is_power_of_two(), "at {x}"));
}

#[test]
fn forty_clips_share_four_buffers_or_spread_over_many() {
    let text = (1..40).fold("x".to_owned(), |text, clip| format!("{text} src{clip} {clip} * +"));
    let clips = (0..40).map(|clip| noise(if clip % 2 == 0 { "YUV420P8" } else { "YUV420P12" }, 46, 10));
    let case = Case { format: Some("YUV420PS".to_owned()), ..case(&text, clips) };
    assert_same_bits(&case, &limited_to(Capabilities::BASELINE));
    assert_same_bits(&case, &limited_to(Capabilities { buffer_bytes: 4096, ..Capabilities::FULL }));

    let refusal = |capabilities| create(&case, &limited_to(capabilities)).err().expect("an error").to_string();
    assert!(refusal(Capabilities { buffer_bytes: 4096, ..Capabilities::BASELINE }).contains("4 buffers of 4096 bytes"));
    assert!(refusal(Capabilities { buffer_bytes: 1024, ..Capabilities::FULL }).contains("a plane of 46x10 samples"));
}

#[test]
fn a_plane_may_need_several_dispatches() {
    let case = case("x[1,1] X + Y 2 * + ## buf0[-40,-5] 4 /", [noise("GRAY16", 101, 11)]);
    assert_same_bits(&case, &limited_to(Capabilities { workgroups: 1, ..Capabilities::FULL }));
}

#[test]
fn a_long_chain_of_stages_takes_turns_in_two_buffers() {
    let text = (0..20).fold("x".to_owned(), |text, stage| format!("{text} ## buf{stage}[1,0]:m 1 +"));
    // Each bank holds one float plane: the input, the status with the result, and two for the stages.
    let capabilities = Capabilities { buffer_bytes: 4 * 32 * 8, ..Capabilities::BASELINE };
    assert_same_bits(&case(&text, [noise("GRAY8", 32, 8)]), &limited_to(capabilities));
}

#[test]
fn large_arrays_are_fresh_for_each_pixel_of_each_dispatch() {
    let text = "small{}^9 big{}^2000 X 7 * big{}@ x X Y + 7 * big{}! x 1 + x 9 % small{}! \
                X Y + 7 * big{}@ + x 9 % small{}@ + x big{}@ +";
    let case = Case { format: Some("GRAYS".to_owned()), ..case(text, [noise("GRAY8", 45, 7)]) };
    for buffer_bytes in [8000 * 20, 8000 * 100, 1 << 27] {
        assert_same_bits(&case, &limited_to(Capabilities { buffer_bytes, ..Capabilities::FULL }));
    }
}

#[test]
fn an_endless_loop_fails_a_large_frame() {
    let message =
        frame_error(&case("x #again 1 + x 0 >= again#", [ClipSpec::new("GRAY8", 1920, 1080, Fill::Number(1.0))]));
    assert!(message.contains("loop_limit") && message.contains("again#") && message.contains('^'), "{message}");
}

/// Mesa's software driver leaves a loop after 65535 turns, and says nothing.
#[test]
fn a_long_loop_is_finished_or_reported() {
    let single = "0 n! #again n@ 1 + n! n@ x < again# n@";
    let nested = "0 n! #outer 0 i! #inner n@ 1 + n! i@ 1 + i! i@ x sqrt < inner# n@ x < outer# n@";
    for (text, turns) in [(single, 60_000), (single, 65_536), (single, 200_000), (nested, 250_000)] {
        for loop_limit in [None, Some(0)] {
            let case = Case { loop_limit, ..case(text, [ClipSpec::new("GRAYS", 3, 1, Fill::Number(turns.into()))]) };
            match both(&case, &GpuOptions::default()) {
                [Outcome::Done(output), Outcome::Done(reference)] => {
                    assert_eq!(output.planes[0].get(0, 0), f64::from(turns));
                    assert_eq!(outliers(&output, &reference), [""; 0]);
                }
                [Outcome::Failed(message), _] if turns > 65_535 => {
                    assert!(message.contains("driver stopped"), "{message}")
                }
                [outcome, _] => panic!("with {turns} turns, it {outcome}"),
            }
        }
    }
}

/// The same driver ignores conditions past a depth of 80.
#[test]
fn deep_nests_are_right_or_refused() {
    for depth in [66, 100] {
        let entries: String = (0..depth).map(|n| format!("#L{n} 1 + ")).collect();
        let exits: String = (0..depth).rev().map(|n| format!("dup X {n} * < L{n}# ")).collect();
        match both(&case(&format!("0 {entries}{exits}"), [noise("GRAYS", 9, 1)]), &GpuOptions::default()) {
            [Outcome::Refused(message), _] if depth > 72 => assert!(message.contains("cannot nest"), "{message}"),
            [outcome, reference] => outcome.agrees_with(&reference).unwrap(),
        }
    }
    let entries: String = (0..200).map(|n| format!("x {n} <= L{n}# x[{n},0] 3 % + ")).collect();
    let exits: String = (0..200).rev().map(|n| format!("#L{n} 2 + ")).collect();
    let case =
        Case { format: Some("GRAYS".to_owned()), ..case(&format!("0 {entries}{exits}"), [noise("GRAY8", 40, 3)]) };
    assert_same_bits(&case, &GpuOptions::default());
}
