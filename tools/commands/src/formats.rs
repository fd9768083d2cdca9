//! The formats of whole frames, by VapourSynth's names for them.

use std::fmt;
use std::str::FromStr;

use mlirexpr_dialects::format::{SampleFormat, Shape};

/// The planes of a frame.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Layout {
    Gray,
    Rgb,
    /// With the base-2 logarithms of how much narrower and shorter the chroma planes are.
    Yuv(u32, u32),
}

const SUBSAMPLINGS: [(&str, Layout); 6] = [
    ("444", Layout::Yuv(0, 0)),
    ("422", Layout::Yuv(1, 0)),
    ("420", Layout::Yuv(1, 1)),
    ("411", Layout::Yuv(2, 0)),
    ("410", Layout::Yuv(2, 2)),
    ("440", Layout::Yuv(0, 1)),
];

impl Layout {
    /// Reads the `420` of a longer name, and gives what follows it.
    pub fn strip_subsampling(name: &str) -> Option<(Self, &str)> {
        SUBSAMPLINGS.iter().find_map(|&(digits, layout)| Some((layout, name.strip_prefix(digits)?)))
    }

    pub fn subsampling(self) -> Option<&'static str> {
        SUBSAMPLINGS.iter().find(|&&(_, layout)| layout == self).map(|&(digits, _)| digits)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Format {
    pub layout: Layout,
    pub samples: SampleFormat,
}

impl Format {
    /// Chroma planes round up, so they cover a frame of an odd size.
    pub fn planes(self, Size { width, height }: Size) -> Vec<Shape> {
        let full = Shape { format: self.samples, width, height };
        match self.layout {
            Layout::Gray => vec![full],
            Layout::Rgb => vec![full; 3],
            Layout::Yuv(x, y) => {
                let chroma = Shape { width: width.div_ceil(1 << x), height: height.div_ceil(1 << y), ..full };
                vec![full, chroma, chroma]
            }
        }
    }

    fn parse(name: &str) -> Option<Self> {
        let (layout, depth) = if let Some(depth) = name.strip_prefix("GRAY") {
            (Layout::Gray, depth)
        } else if let Some(depth) = name.strip_prefix("RGB") {
            (Layout::Rgb, depth)
        } else {
            let (layout, rest) = Layout::strip_subsampling(name.strip_prefix("YUV")?)?;
            (layout, rest.strip_prefix('P')?)
        };
        let samples = match (depth, depth.parse::<u8>()) {
            ("H", _) => SampleFormat::Float16,
            ("S", _) => SampleFormat::Float32,
            // RGB formats are named for the bits of a whole pixel.
            (_, Ok(bits @ 24..=96)) if layout == Layout::Rgb && bits % 3 == 0 => SampleFormat::Integer(bits / 3),
            (_, Ok(bits @ 8..=32)) if layout != Layout::Rgb => SampleFormat::Integer(bits),
            _ => return None,
        };
        Some(Self { layout, samples })
    }
}

impl FromStr for Format {
    type Err = &'static str;

    fn from_str(name: &str) -> Result<Self, Self::Err> {
        Self::parse(&name.to_ascii_uppercase())
            .ok_or("expected a name such as GRAY8, GRAYS, YUV420P10, YUV444PH or RGB24")
    }
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.layout {
            Layout::Gray => write!(f, "GRAY"),
            Layout::Rgb => write!(f, "RGB"),
            yuv => write!(f, "YUV{}P", yuv.subsampling().unwrap_or_default()),
        }?;
        match self.samples {
            SampleFormat::Float16 => write!(f, "H"),
            SampleFormat::Float32 => write!(f, "S"),
            SampleFormat::Integer(bits) => write!(f, "{}", if self.layout == Layout::Rgb { 3 * bits } else { bits }),
        }
    }
}

/// The size of a frame.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Size {
    pub width: u32,
    pub height: u32,
}

impl Size {
    const LONGEST_SIDE: u32 = 1 << 20;

    pub fn new(width: u32, height: u32) -> Option<Self> {
        [width, height].iter().all(|side| (1..=Self::LONGEST_SIDE).contains(side)).then_some(Self { width, height })
    }
}

impl FromStr for Size {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let size =
            text.split_once('x').and_then(|(width, height)| Self::new(width.parse().ok()?, height.parse().ok()?));
        size.ok_or_else(|| format!("expected a size such as 1920x1080, with sides from 1 to {}", Self::LONGEST_SIDE))
    }
}

impl fmt::Display for Size {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}x{}", self.width, self.height)
    }
}
