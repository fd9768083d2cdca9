//! How a buffer of the compiler's own holds a value.

use std::ops::RangeInclusive;

use mlirexpr_dialects::format::SampleFormat;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Packing {
    pub format: SampleFormat,
    /// What is taken off an integer before it is stored. Narrow samples have no sign.
    pub bias: i64,
}

impl Packing {
    pub const FLOAT: Self = Self { format: SampleFormat::Float32, bias: 0 };
    pub const ANY_INTEGER: Self = Self { format: SampleFormat::Integer(32), bias: 0 };

    /// The narrowest samples that hold these integers, with no bias where that will do.
    pub fn of_integers(bounds: RangeInclusive<i64>) -> Self {
        let (low, high) = bounds.into_inner();
        let fits = |&(bits, bias): &(u8, i64)| low >= bias && high.saturating_sub(bias) < 1 << bits;
        let narrowest = [(8, 0), (8, low), (16, 0), (16, low)].into_iter().find(fits);
        narrowest.map_or(Self::ANY_INTEGER, |(bits, bias)| Self { format: SampleFormat::Integer(bits), bias })
    }
}
