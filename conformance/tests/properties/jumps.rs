//! Graphs of jumps that are too large for the random programs: deep, wide and irreducible.

use fastrand::Rng;
use mlirexpr_conformance::{Case, ClipSpec, Engine, Fill, OneOrMany, Placement, check_against_interpreter};
use mlirexpr_runtime::{Backend, Cpu};

/// A program whose result tells its path. A jump goes to one of the `reach` labels, counted from its own.
fn tangle(labels: i32, reach: std::ops::Range<i32>, random: &mut Rng) -> String {
    let block = |label: i32| {
        let target = (label + random.i32(reach.clone())).clamp(0, labels);
        let work = ["", "a@ b@ + 1023 bitand a!", "a@ 3 * 1023 bitand b!", "a@ b@ a! b!", "b@ Y x[] b!"];
        // The fuel ends every loop.
        let may_jump = if target <= label { "fuel@ 1 - fuel! fuel@ 0 > and" } else { "" };
        let (work, mask) = (work[random.usize(..work.len())], 1 << random.u32(..6));
        format!("#L{label} 5 * {label} + x + 8191 bitand {work} dup {mask} bitand {may_jump} L{target}# ")
    };
    let blocks: String = (0..labels).map(block).collect();
    format!("X a! Y b! 40 fuel! 0 {blocks} #L{labels} a@ + b@ 1024 * +")
}

#[test]
fn tangles_take_the_interpreters_path() {
    let mut random = Rng::with_seed(3);
    let mut engines = vec![Engine::Cpu(Backend::Cranelift, Cpu::Native), Engine::Vulkan];
    engines.retain(|engine| engine.is_chosen());
    let small = (0..12).map(|_| (9, -4..5));
    for (labels, reach) in small.chain([(150, 1..4), (90, 1..90), (30, -30..30), (24, -1..3), (12, -1..0)]) {
        let case = Case {
            expr: OneOrMany::One(tangle(labels, reach, &mut random)),
            format: Some("GRAYS".to_owned()),
            clips: vec![ClipSpec::new("GRAY8", 50, 3, Fill::Noise)],
            ..Case::default()
        };
        check_against_interpreter(&case, &engines, &[Placement::Padded])
            .unwrap_or_else(|error| panic!("{error}\n\n{}", case.to_toml()));
    }
}
