//! The instruction sets that code can be compiled for.

use mlirexpr_dialects::target::Target;

/// This machine, or one of the x86-64 levels.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, strum::Display, strum::EnumString)]
pub enum Cpu {
    #[default]
    #[strum(serialize = "native")]
    Native,
    #[strum(serialize = "x86-64-v2")]
    V2,
    #[strum(serialize = "x86-64-v3")]
    V3,
    #[strum(serialize = "x86-64-v4")]
    V4,
}

macro_rules! detected {
    ($($feature:tt),*) => { $(is_x86_feature_detected!($feature))&&* };
}

impl Cpu {
    /// Whether this machine can run the code.
    pub fn is_supported(self) -> bool {
        match self {
            Self::Native | Self::V2 => detected!("ssse3", "sse4.1", "sse4.2", "popcnt"),
            Self::V3 => Self::V2.is_supported() && detected!("avx2", "bmi1", "bmi2", "f16c", "fma", "lzcnt", "movbe"),
            Self::V4 => Self::V3.is_supported() && detected!("avx512f", "avx512bw", "avx512cd", "avx512dq", "avx512vl"),
        }
    }

    /// What passes may assume.
    pub fn target(self) -> Target {
        match self {
            Self::Native if Self::V4.is_supported() && detected!("avx512vbmi") => Target::Avx512Vbmi,
            Self::Native => {
                [Self::V4, Self::V3].into_iter().find(|cpu| cpu.is_supported()).unwrap_or(Self::V2).target()
            }
            Self::V2 => Target::Sse4,
            Self::V3 => Target::Avx2,
            Self::V4 => Target::Avx512,
        }
    }
}
