//! The constants that follow a clip's format. Their names and values are those of vs-jetpack.

use crate::format::SampleFormat;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, strum::Display, strum::EnumString, strum::VariantNames)]
#[strum(serialize_all = "snake_case")]
pub enum Constant {
    RangeMin,
    RangeMax,
    PlaneMin,
    PlaneMax,
    MaskMax,
    RangeSize,
    Neutral,
}

/// Which samples stand for black and white.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ColourRange {
    Full,
    Limited,
}

impl Constant {
    pub const NAMES: &[&str] = <Self as strum::VariantNames>::VARIANTS;

    pub fn value(self, format: SampleFormat, is_chroma: bool, range: ColourRange) -> f64 {
        let SampleFormat::Integer(bits) = format else {
            let least = if is_chroma { -0.5 } else { 0.0 };
            return match self {
                Self::RangeMin | Self::PlaneMin => least,
                Self::RangeMax | Self::PlaneMax => least + 1.0,
                Self::MaskMax | Self::RangeSize => 1.0,
                Self::Neutral => 0.0,
            };
        };
        let size = (1_u64 << bits) as f64;
        match (self, range) {
            (Self::PlaneMin, ColourRange::Limited) => 16.0 * size / 256.0,
            (Self::PlaneMax, ColourRange::Limited) => (if is_chroma { 240.0 } else { 235.0 }) * size / 256.0,
            (Self::RangeMin | Self::PlaneMin, _) => 0.0,
            (Self::RangeMax | Self::PlaneMax | Self::MaskMax, _) => size - 1.0,
            (Self::RangeSize, _) => size,
            (Self::Neutral, _) => size / 2.0,
        }
    }

    /// Whether a text holds the name of a constant that differs between luma and chroma.
    pub fn tells_chroma_apart(text: &str) -> bool {
        ["range_min", "range_max", "plane_min", "plane_max"].iter().any(|name| text.contains(name))
    }
}
