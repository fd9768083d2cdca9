//! Choosing, sharing and giving back a device.

use mlirexpr_conformance::{Case, ClipSpec, Engine, Fill, Frames, Outcome, Placement};
use mlirexpr_runtime::{Filter, GpuOptions, Options};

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

/// A software device's memory is the process's, so a limit on the address space exhausts it.
#[test]
fn running_out_of_memory_fails_only_that_frame() {
    in_own_process("gpu::device::running_out_of_memory_fails_only_that_frame", 1, |_| {
        let case = case("X Y +", [ClipSpec::new("GRAYS", 4096, 4096, Fill::Number(0.0))]);
        let small = Case { clips: ramp().into(), ..case.clone() };
        // The program reads no sample.
        let frames = Frames::of(&small, Placement::Padded).unwrap();
        let filter = create(&case, &GpuOptions::default()).unwrap();
        let limit_address_space = |bytes| {
            // SAFETY: the argument is a valid limit.
            let status = unsafe { libc::setrlimit(libc::RLIMIT_AS, &libc::rlimit { rlim_cur: bytes, rlim_max: !0 }) };
            assert_eq!(status, 0);
        };
        let pages = std::fs::read_to_string("/proc/self/statm").unwrap();
        // There is room for the frame of 64 MiB, but not for its two buffers as well.
        limit_address_space(4096 * pages.split(' ').next().unwrap().parse::<u64>().unwrap() + (160 << 20));
        let starved = Outcome::of(&filter, 0, &frames);
        limit_address_space(libc::RLIM_INFINITY);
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
    let texts = ["x 1 + ## buf0[1,0]", "", "x 2 *"];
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
