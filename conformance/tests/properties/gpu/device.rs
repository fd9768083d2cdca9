//! Choosing, sharing and giving back a device.

use mlirexpr_conformance::{Case, ClipSpec, Engine, Fill, Frames, Outcome, Placement};
use mlirexpr_runtime::{Capabilities, Filter, GpuOptions, Options};

use super::{assert_same_bits, case, create};
use crate::{in_own_process, resident_megabytes};

fn ramp() -> [ClipSpec; 1] {
    [ClipSpec::new("YUV420P16", 70, 18, Fill::Ramp)]
}

fn refusal(options: &GpuOptions) -> String {
    create(&case("x 1 +", ramp()), options).err().expect("an error").to_string()
}

#[test]
fn a_wrong_id_lists_the_devices() {
    let message = refusal(&GpuOptions { device_id: Some(99), ..GpuOptions::default() });
    assert!(message.contains("device_id 99") && message.contains("device 0 is "), "{message}");
    assert_same_bits(&case("x 1 +", ramp()), &GpuOptions { device_id: Some(0), ..GpuOptions::default() });
}

#[test]
fn there_must_be_a_stream() {
    assert!(refusal(&GpuOptions { num_streams: 0, ..GpuOptions::default() }).contains("num_streams"));
}

#[test]
fn without_a_driver_only_vk_expr_is_refused() {
    in_own_process("gpu::device::without_a_driver_only_vk_expr_is_refused", 1, |_| {
        for name in ["VK_DRIVER_FILES", "VK_ICD_FILENAMES"] {
            // SAFETY: this test is alone in its process, and has started no thread.
            unsafe { std::env::set_var(name, "/nonexistent.json") };
        }
        let message = refusal(&GpuOptions::default());
        assert!(message.starts_with("VkExpr: error: no driver") && message.contains("`Expr`"), "{message}");
        assert!(Engine::INTERPRETER.create(&case("x 1 +", ramp())).unwrap().is_ok());
    });
}

#[test]
fn a_portability_driver_is_found() {
    in_own_process("gpu::device::a_portability_driver_is_found", 1, |_| {
        let manifest = std::path::Path::new(env!("CARGO_TARGET_TMPDIR")).join("portability_icd.json");
        let driver = r#"{"library_path": "libvulkan_lvp.so", "api_version": "1.3.0", "is_portability_driver": true}"#;
        std::fs::write(&manifest, format!(r#"{{"file_format_version": "1.0.1", "ICD": {driver}}}"#)).unwrap();
        // SAFETY: this test is alone in its process, and has started no thread.
        unsafe { std::env::set_var("VK_DRIVER_FILES", manifest) };
        assert_same_bits(&case("x 1 +", ramp()), &GpuOptions::default());
    });
}

/// A software device's memory is the process's, so a limit on the address space exhausts it.
fn with_room_for<T>(megabytes: u64, work: impl FnOnce() -> T) -> T {
    let limit = |bytes| {
        // SAFETY: the argument is a valid limit.
        assert_eq!(unsafe { libc::setrlimit(libc::RLIMIT_AS, &libc::rlimit { rlim_cur: bytes, rlim_max: !0 }) }, 0);
    };
    let pages = std::fs::read_to_string("/proc/self/statm").unwrap();
    limit(4096 * pages.split(' ').next().unwrap().parse::<u64>().unwrap() + (megabytes << 20));
    let outcome = work();
    limit(libc::RLIM_INFINITY);
    outcome
}

/// Filters that read no sample, and write 64 MiB or more. Each is taller than the last, and adds its index.
fn large_filters(count: u32, options: &GpuOptions) -> Vec<Filter> {
    let clip = |index| ClipSpec::new("GRAYS", 4096, 4096 + index, Fill::Number(0.0));
    (0..count).map(|index| create(&case(&format!("X Y + {index} +"), [clip(index)]), options).unwrap()).collect()
}

fn check_large_frame(filters: &[Filter], index: usize) {
    let frames = Frames::of(&case("", ramp()), Placement::Padded).unwrap();
    match Outcome::of(&filters[index], 0, &frames) {
        Outcome::Done(output) => assert_eq!(output.planes[0].get(4095, 4000), 8095.0 + index as f64),
        outcome => panic!("filter {index} {outcome}"),
    }
}

#[test]
fn many_filters_run_in_the_memory_of_one() {
    in_own_process("gpu::device::many_filters_run_in_the_memory_of_one", 1, |_| {
        let filters = large_filters(6, &GpuOptions::default());
        // A stream takes 128 MiB, and the frame 64.
        with_room_for(400, || (0..6).for_each(|index| check_large_frame(&filters, index)));
    });
}

#[test]
fn num_streams_bounds_the_memory_of_all_filters_and_freeing_one_gives_it_back() {
    let name = "gpu::device::num_streams_bounds_the_memory_of_all_filters_and_freeing_one_gives_it_back";
    in_own_process(name, 1, |_| {
        let mut filters = large_filters(6, &GpuOptions { num_streams: 2, ..GpuOptions::default() });
        let before = resident_megabytes();
        std::thread::scope(|scope| {
            let filters = &filters;
            (0..6).for_each(|index| _ = scope.spawn(move || check_large_frame(filters, index)));
        });
        let held = resident_megabytes().saturating_sub(before);
        assert!((128..3 * 128).contains(&held), "{held} MiB");
        filters.pop();
        assert!(resident_megabytes() < before + 128);
    });
}

/// One stream meets more and fewer planes and buffers, of other sizes and purposes.
#[test]
fn unlike_filters_take_turns_on_one_stream() {
    let small_buffers = Capabilities { buffer_bytes: 6 << 10, ..Capabilities::FULL };
    let options = GpuOptions { num_streams: 1, capabilities: small_buffers, ..GpuOptions::default() };
    let clips = |format, width, count| vec![ClipSpec::new(format, width, 18, Fill::Ramp); count];
    let cases = [
        case("x 1 +", clips("GRAY8", 9, 1)),
        case("x y[1,0] + z[0,1] +", clips("GRAYS", 70, 3)),
        case("x 3 * ## buf0[1,1] x -", clips("YUV420P16", 70, 1)),
    ];
    let filters = cases.each_ref().map(|case| create(case, &options).unwrap());
    for index in [0, 1, 2, 1, 0, 2, 0] {
        let frames = Frames::of(&cases[index], Placement::Padded).unwrap();
        let reference = Engine::INTERPRETER.run(&cases[index], &frames).unwrap();
        Outcome::of(&filters[index], cases[index].frame, &frames).agrees_with(&reference).unwrap();
    }
}

#[test]
fn running_out_of_memory_fails_only_that_frame() {
    in_own_process("gpu::device::running_out_of_memory_fails_only_that_frame", 1, |_| {
        let case = case("X Y +", [ClipSpec::new("GRAYS", 4096, 4096, Fill::Number(0.0))]);
        let small = Case { clips: ramp().into(), ..case.clone() };
        // The program reads no sample.
        let frames = Frames::of(&small, Placement::Padded).unwrap();
        let filter = create(&case, &GpuOptions::default()).unwrap();
        // There is room for the frame of 64 MiB, but not for its two buffers as well.
        let starved = with_room_for(160, || Outcome::of(&filter, 0, &frames));
        assert!(matches!(&starved, Outcome::Failed(message) if message.contains("out of memory")), "it {starved}");
        let Outcome::Done(output) = Outcome::of(&filter, 0, &frames) else { panic!("the next frame failed") };
        assert_eq!(output.planes[0].get(4095, 4000), 8095.0);
    });
}

#[test]
fn both_dumps_hold_every_stage() {
    let path = |name: &str| std::path::Path::new(env!("CARGO_TARGET_TMPDIR")).join(name);
    let options = Options { dump_ir: Some(path("gpu.mlir")), ..Options::default() };
    let gpu = GpuOptions { dump_spirv: Some(path("gpu.spvasm")), ..GpuOptions::default() };
    let texts = ["x[0,1] 1 + ## buf0[1,0]", "", "x 2 *"];
    Filter::vk_expr(&case("", ramp()).clips().unwrap(), &texts, &options, &gpu).unwrap();
    let count = |name, word| std::fs::read_to_string(path(name)).unwrap().matches(word).count();
    assert_eq!(count("gpu.mlir", "spirv.EntryPoint"), 3);
    assert_eq!(count("gpu.spvasm", "OpEntryPoint GLCompute"), 3);
    assert_eq!(count("gpu.spvasm", "; Plane 2"), 1);
}

/// Each frame has its own number in every sample, and every fifth fails, so any mix-up between streams shows.
#[test]
fn many_threads_share_many_filters() {
    let program = |index: usize| {
        let text = format!("a{{}}^4 N 1 N 5 % a{{}}! x + {index} + 1 a{{}}@ 0 * + ## buf0[1,0] N +");
        (case(&text, ramp()), GpuOptions { num_streams: 1 + index % 3, ..GpuOptions::default() })
    };
    let filters: Vec<_> = (0..6).map(program).map(|(case, options)| create(&case, &options).unwrap()).collect();
    let work = |thread: usize| {
        let frames = Frames::of(&program(0).0, Placement::Padded).unwrap();
        let (case, options) = program(6 + thread);
        let own = create(&case, &options).unwrap();
        for turn in 0..42 {
            let (number, index) = (((7 * thread + turn) % 100) as u32, (thread + turn) % 7);
            let (filter, added) = filters.get(index).map_or((&own, 6 + thread), |filter| (filter, index));
            match Outcome::of(filter, number, &frames) {
                Outcome::Failed(message) if number % 5 == 4 => assert!(message.contains("index 4"), "{message}"),
                Outcome::Done(output) if number % 5 != 4 => output.planes.iter().for_each(|plane| {
                    let width = plane.shape.width;
                    let expected = |x: u32, y| (x + 1).min(width - 1) + y * width + 2 * number + added as u32;
                    plane.places().for_each(|(x, y)| assert_eq!(plane.get(x, y), f64::from(expected(x, y))));
                }),
                outcome => panic!("frame {number} {outcome}"),
            }
        }
    };
    std::thread::scope(|scope| (0..8).for_each(|thread| _ = scope.spawn(move || work(thread))));
}

/// The device is closed whenever its last filter goes, and the validation layer then names each object left on it.
#[test]
fn creating_and_dropping_filters_leaks_nothing() {
    in_own_process("gpu::device::creating_and_dropping_filters_leaks_nothing", 1, |_| {
        let case: Case = case("x 1 +", [ClipSpec::new("GRAYS", 256, 256, Fill::Ramp)]);
        let frames = Frames::of(&case, Placement::Padded).unwrap();
        let descriptors = || std::fs::read_dir("/proc/self/fd").unwrap().count();
        let threads = || std::fs::read_dir("/proc/self/task").unwrap().count();
        let round = |keeps_device: bool| {
            let keeper = keeps_device.then(|| create(&case, &GpuOptions::default()).unwrap());
            for _ in 0..50 {
                let outcome = super::run(&case, &GpuOptions::default(), &frames);
                assert!(matches!(outcome, Outcome::Done(_)), "it {outcome}");
            }
            let while_open = resident_megabytes();
            drop(keeper);
            (while_open, descriptors(), threads())
        };
        let after = [true, false, true, false, true, false].map(round);
        println!("megabytes, descriptors and threads: {after:?}");
        // One stream that was never freed would take a megabyte.
        assert!(after[5].0 <= after[1].0 + 16 && after[4].0 <= after[2].0 + 16, "{after:?}");
        assert_eq!((after[5].1, after[5].2), (after[1].1, after[1].2));
    });
}
