//! Asks an x86-64 processor what it can run.

use mlirexpr_dialects::target::Target;

/// The least that we compile for.
pub const BASELINE: Target = Target::Sse4;

macro_rules! detected {
    ($($feature:tt),*) => { $(is_x86_feature_detected!($feature))&&* };
}

/// Whether this processor has every instruction that code for `target` may hold.
pub fn can_run(target: Target) -> bool {
    match target {
        Target::Sse4 => detected!("ssse3", "sse4.1", "sse4.2", "popcnt"),
        Target::Avx2 => can_run(Target::Sse4) && detected!("avx2", "bmi1", "bmi2", "f16c", "fma", "lzcnt", "movbe"),
        Target::Avx512 => can_run(Target::Avx2) && detected!("avx512f", "avx512bw", "avx512cd", "avx512dq", "avx512vl"),
        Target::Avx512Vbmi => can_run(Target::Avx512) && detected!("avx512vbmi"),
        _ => false,
    }
}
