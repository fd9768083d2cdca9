//! How samples are stored, and what lies beyond the edge of a plane.

use std::fmt;
use std::str::FromStr;

use crate::ir::Scalar;

/// The type of one sample.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum SampleFormat {
    /// Unsigned, of 8 to 32 bits, in the smallest of 1, 2 and 4 bytes that holds them.
    Integer(u8),
    Float16,
    Float32,
}

impl SampleFormat {
    pub fn bits(self) -> u32 {
        match self {
            Self::Integer(bits) => bits.into(),
            Self::Float16 => 16,
            Self::Float32 => 32,
        }
    }

    pub fn bytes(self) -> usize {
        self.bits().next_power_of_two() as usize / 8
    }

    pub fn is_float(self) -> bool {
        !matches!(self, Self::Integer(_))
    }

    /// The largest sample of an integer format.
    pub fn maximum(self) -> Option<u32> {
        (!self.is_float()).then(|| u32::MAX >> (32 - self.bits()))
    }

    /// The type in memory.
    pub fn stored_as(self) -> Scalar {
        match self {
            Self::Integer(_) => Scalar::integer(8 * self.bytes() as u32),
            Self::Float16 => Scalar::F16,
            Self::Float32 => Scalar::F32,
        }
    }

    /// The type that the `kernel` dialect reads and writes, until lanes are narrowed.
    pub fn loaded_as(self) -> Scalar {
        if self.is_float() { Scalar::F32 } else { Scalar::I32 }
    }
}

impl fmt::Display for SampleFormat {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}", if self.is_float() { 'f' } else { 'u' }, self.bits())
    }
}

impl FromStr for SampleFormat {
    type Err = ();

    fn from_str(text: &str) -> Result<Self, ()> {
        match text {
            "f16" => Ok(Self::Float16),
            "f32" => Ok(Self::Float32),
            _ => match text.strip_prefix('u').and_then(|bits| bits.parse().ok()) {
                Some(bits @ 8..=32) => Ok(Self::Integer(bits)),
                _ => Err(()),
            },
        }
    }
}

/// The format and size of one plane.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Shape {
    pub format: SampleFormat,
    pub width: u32,
    pub height: u32,
}

impl Shape {
    pub fn extent(self, axis: Axis) -> u32 {
        match axis {
            Axis::X => self.width,
            Axis::Y => self.height,
        }
    }

    pub fn bytes(self) -> usize {
        self.row_bytes() * self.height as usize
    }

    pub fn row_bytes(self) -> usize {
        self.width as usize * self.format.bytes()
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, strum::Display, strum::EnumString)]
#[strum(serialize_all = "lowercase")]
pub enum Axis {
    X,
    Y,
}

/// What a read outside the plane gives.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, strum::Display, strum::EnumString)]
#[strum(serialize_all = "lowercase")]
pub enum Edge {
    Clamp,
    /// Repeats the edge sample, with a period of twice the size.
    Mirror,
    /// Mirrors about the edge sample, so -1 reads 1. The period is two less.
    Reflect,
}

impl Edge {
    pub const ALL: [Self; 3] = [Self::Clamp, Self::Mirror, Self::Reflect];

    /// What asks for this rule after a pixel's offsets.
    pub fn suffix(self) -> &'static str {
        match self {
            Self::Clamp => ":c",
            Self::Mirror => ":m",
            Self::Reflect => ":r",
        }
    }

    /// The coordinate in `0..size` that `coordinate` stands for.
    pub fn resolve(self, coordinate: i64, size: u32) -> u32 {
        let size = i64::from(size);
        let inside = match self {
            Self::Clamp => coordinate.clamp(0, size - 1),
            Self::Mirror => {
                let phase = coordinate.rem_euclid(2 * size);
                phase.min(2 * size - 1 - phase)
            }
            Self::Reflect => self.shortest_offset(coordinate, size as u32).abs().into(),
        };
        inside as u32
    }

    /// The offset of least magnitude that reads the same as `offset` from every place in `0..size`.
    pub fn shortest_offset(self, offset: i64, size: u32) -> i32 {
        let size = i64::from(size);
        let shortest = match self {
            _ if size == 1 => 0,
            Self::Clamp => offset.clamp(1 - size, size - 1),
            Self::Mirror => (offset + size).rem_euclid(2 * size) - size,
            Self::Reflect => (offset + size - 1).rem_euclid(2 * (size - 1)) - (size - 1),
        };
        shortest as i32
    }
}
