//! What passes may assume about the machine that will run their output.

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, strum::Display, strum::EnumString)]
#[strum(serialize_all = "kebab-case")]
pub enum Target {
    /// One invocation for each pixel, with 32-bit types only.
    Gpu,
    /// Every vector fits in one 128-bit register, and arithmetic has lanes of 32 bits or more.
    Portable,
    Sse4,
    Avx2,
    Avx512,
    /// AVX-512 with byte permutes.
    Avx512Vbmi,
}

impl Target {
    pub fn vector_bytes(self) -> u32 {
        match self {
            Self::Gpu => 4,
            Self::Portable | Self::Sse4 => 16,
            Self::Avx2 => 32,
            Self::Avx512 | Self::Avx512Vbmi => 64,
        }
    }

    pub fn vector_registers(self) -> u32 {
        if self.has_avx512() { 32 } else { 16 }
    }

    pub fn has_avx512(self) -> bool {
        matches!(self, Self::Avx512 | Self::Avx512Vbmi)
    }

    /// Whether FMA and the float16 conversions are single instructions.
    pub fn has_avx2(self) -> bool {
        self == Self::Avx2 || self.has_avx512()
    }

    /// Whether arithmetic may use 8- and 16-bit lanes, and vectors of several registers.
    pub fn mixes_lane_widths(self) -> bool {
        !matches!(self, Self::Gpu | Self::Portable)
    }
}
