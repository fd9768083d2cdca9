//! Seeded random programs, and the search for a smaller one that fails in the same way.
//!
//! Every program is valid and ends, most without a fault. Each avoids what the semantics leave open: NaN and −0 in a
//! sort, and two pixels that write to one place. So every back end must give the interpreter's bits.

mod choice;
mod grammar;
mod lanes;
mod planes;
mod tree;

use std::io::Write;

use fastrand::Rng;

use crate::{
    Case, ClipSpec, Engine, Fill, FilterKind, Frames, OneOrMany, Outcome, Placement, check_against_interpreter,
};
pub use choice::Flavour;
use choice::pick;
use grammar::Grammar;
use tree::Node;

/// Checks `count` programs on each compiler, and panics with a small case file if one fails.
///
/// `MLIREXPR_PROGRAMS` and `MLIREXPR_SEED` replace the count and the first seed.
pub fn check_programs(flavour: Flavour, count: u64) {
    let setting = |name| std::env::var(name).ok().map(|text| text.parse().expect("a whole number"));
    let first = setting("MLIREXPR_SEED").unwrap_or(0);
    let count = setting("MLIREXPR_PROGRAMS").unwrap_or(count);
    assert!(!Engine::compilers().is_empty(), "MLIREXPR_ENGINES names no compiler");
    let mut finished = 0;
    for seed in first..first + count {
        let program = Program::new(flavour, seed);
        // If the process crashes, `--nocapture` shows the seed, and a run of that seed alone shows the case.
        print!("{seed} {}", if count == 1 { program.case().to_toml() } else { String::new() });
        std::io::stdout().flush().expect("the output is open");
        finished += u64::from(matches!(program.reference(), Ok(Outcome::Done(_))));
        for engine in Engine::compilers() {
            if program.check(engine).is_err() {
                let small = program.shrink(engine);
                let error = small.check(engine).err().unwrap_or_default();
                panic!("{flavour:?} program {seed} {error}\n\n{}", small.case().to_toml());
            }
        }
    }
    // A frame that fails compares no samples. Too few programs say nothing about the generator.
    assert!(count < 20 || 5 * finished >= 4 * count, "only {finished} of {count} {flavour:?} programs gave a frame");
}

/// A random case, whose text is still a tree.
#[derive(Clone)]
pub struct Program {
    setting: Case,
    text: Node,
}

impl Program {
    pub fn new(flavour: Flavour, seed: u64) -> Self {
        let mut random = Rng::with_seed(seed.wrapping_mul(0x9e37_79b9_7f4a_7c15) ^ flavour as u64);
        let setting = setting(flavour, &mut random);
        let text = match flavour {
            Flavour::Lanes => lanes::program(&setting, &mut random),
            _ => Grammar::new(flavour, &setting, random).program(),
        };
        Self { text, setting }
    }

    pub fn case(&self) -> Case {
        Case { expr: OneOrMany::One(self.text.to_string()), ..self.setting.clone() }
    }

    fn check(&self, engine: Engine) -> Result<(), String> {
        check_against_interpreter(&self.case(), &[engine], &[Placement::BeforeGuard, Placement::AfterGuard])
    }

    fn reference(&self) -> Result<Outcome, String> {
        let case = self.case();
        Engine::INTERPRETER.run(&case, &Frames::of(&case, Placement::Padded)?)
    }

    fn is_valid(&self) -> bool {
        matches!(self.reference(), Ok(Outcome::Done(_) | Outcome::Failed(_)))
    }

    /// Simplifies one node after another, and keeps each change that leaves the failure.
    fn shrink(&self, engine: Engine) -> Self {
        let mut best = self.clone();
        let mut index = 0;
        while let Some(candidates) = best.text.simplifications(index) {
            let mut programs = candidates.into_iter().map(|text| Self { text, setting: best.setting.clone() });
            match programs.find(|program| program.is_valid() && program.check(engine).is_err()) {
                Some(smaller) => best = smaller,
                None => index += 1,
            }
        }
        best
    }
}

/// All of a case but its text.
fn setting(flavour: Flavour, random: &mut Rng) -> Case {
    let depths: &[&str] = match flavour {
        Flavour::Integers => &["8", "8", "8", "8", "9", "10", "10", "12", "15", "16", "16"],
        Flavour::Lanes | Flavour::Planes | Flavour::Totals => {
            &["8", "8", "8", "8", "8", "8", "9", "10", "12", "14", "15", "16", "16", "16", "24", "32", "S"]
        }
        _ => &["8", "8", "8", "10", "12", "16", "16", "20", "24", "25", "31", "32", "H", "S", "S", "S", "S"],
    };
    let family = if flavour == Flavour::Frame && random.bool() { "YUV444P" } else { "GRAY" };
    let usual = pick(random, depths);
    let format =
        |random: &mut Rng| format!("{family}{}", if random.u8(..3) == 0 { pick(random, depths) } else { usual });
    let width = match random.u8(..4) {
        0 => random.u32(1..=4),
        1 => random.u32(1..=40),
        2 => random.u32(60..=140),
        _ => random.u32(250..=300),
    };
    let height = random.u32(1..=if width > 40 { 3 } else { 7 });
    let clips = (0..random.usize(1..=3)).map(|_| {
        let mut clip = ClipSpec::new(&format(random), width, height, pick(random, &[Fill::Noise, Fill::Extremes]));
        clip.props =
            [("I".to_owned(), random.i64(-3..300).into()), ("F".to_owned(), (random.f64() * 9.0).into())].into();
        clip
    });
    let clips = clips.collect();
    let typing = random.u8(..8);
    let mut case = Case {
        filter: if flavour == Flavour::Frame { FilterKind::SingleExpr } else { FilterKind::Expr },
        frame: random.u32(..100),
        format: Some(format(random)),
        boundary: random.bool().then_some(1),
        approx_math: (random.u8(..6) == 0).then_some(0),
        opt_level: (random.u8(..10) == 0).then_some(1),
        compat: match typing {
            0 => Some("akarin".to_owned()),
            2 => Some("std".to_owned()),
            _ => None,
        },
        opt: (typing == 1).then_some(1),
        loop_limit: (random.u8(..6) == 0).then(|| random.u64(..12)),
        clips,
        ..Case::default()
    };
    if flavour == Flavour::Planes || (flavour == Flavour::Totals && random.u8(..4) == 0) {
        planes::vary(&mut case, random);
    }
    case
}
