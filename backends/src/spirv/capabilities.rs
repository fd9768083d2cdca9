//! What a shader may ask of a device.

/// The columns and rows of invocations in a workgroup. Every device allows 128.
pub const WORKGROUP: [u32; 2] = [32, 4];
pub const INVOCATIONS: u32 = WORKGROUP[0] * WORKGROUP[1];

/// Every device has 16 KiB of shared memory. Totals take up to three words for each subgroup, and windows the rest.
pub const TOTAL_WORDS: u32 = 3 * INVOCATIONS;
pub const WINDOW_WORDS: u32 = 4096 - TOTAL_WORDS;

/// What a device offers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Capabilities {
    /// Whether single bytes can be stored. If not, they are merged into their word atomically.
    pub stores_8_bits: bool,
    pub stores_16_bits: bool,
    /// Whether a shader can ask for infinities, NaN and the sign of zero to be respected.
    pub preserves_specials: bool,
    /// Whether it can ask for rounding to nearest even.
    pub rounds_to_even: bool,
    /// Whether a subgroup can add and compare its invocations' values.
    pub reduces_in_subgroups: bool,
    /// The storage buffers that a shader may use.
    pub buffers: u32,
    /// The size of each.
    pub buffer_bytes: u32,
    /// The workgroups along each side of one dispatch.
    pub workgroups: u32,
    /// How deep branches and loops may nest.
    pub nesting: u32,
}

impl Capabilities {
    /// What every Vulkan 1.1 device has.
    pub const BASELINE: Self = Self {
        stores_8_bits: false,
        stores_16_bits: false,
        preserves_specials: false,
        rounds_to_even: false,
        reduces_in_subgroups: false,
        buffers: 4,
        buffer_bytes: 1 << 27,
        workgroups: 65535,
        // SPIR-V allows 1023 levels, and the lowering adds a few.
        nesting: 1000,
    };

    /// All that the compiler can use.
    pub const FULL: Self = Self {
        stores_8_bits: true,
        stores_16_bits: true,
        preserves_specials: true,
        rounds_to_even: true,
        reduces_in_subgroups: true,
        buffers: u32::MAX,
        buffer_bytes: 1 << 31,
        workgroups: u32::MAX,
        ..Self::BASELINE
    };

    /// What both offer.
    pub fn and(self, other: Self) -> Self {
        Self {
            stores_8_bits: self.stores_8_bits && other.stores_8_bits,
            stores_16_bits: self.stores_16_bits && other.stores_16_bits,
            preserves_specials: self.preserves_specials && other.preserves_specials,
            rounds_to_even: self.rounds_to_even && other.rounds_to_even,
            reduces_in_subgroups: self.reduces_in_subgroups && other.reduces_in_subgroups,
            buffers: self.buffers.min(other.buffers),
            buffer_bytes: self.buffer_bytes.min(other.buffer_bytes),
            workgroups: self.workgroups.min(other.workgroups),
            nesting: self.nesting.min(other.nesting),
        }
    }
}
