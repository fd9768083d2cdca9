//! The formats of whole frames, by VapourSynth's names.

use std::fmt;
use std::str::FromStr;

use crate::format::SampleFormat;

/// Numbered as infix programs see it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, strum::Display, strum::EnumString)]
#[strum(serialize_all = "lowercase")]
pub enum Family {
    Gray = 1,
    Rgb = 2,
    Yuv = 3,
}

/// A planar video format. Its text is a name such as `GRAYS`, `RGB24` or `YUV420P10`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Format {
    pub family: Family,
    pub sample: SampleFormat,
    /// How many times the width and the height are halved in planes 1 and 2.
    pub subsampling: [u32; 2],
}

const SUBSAMPLINGS: [(&str, [u32; 2]); 6] =
    [("444", [0, 0]), ("422", [1, 0]), ("420", [1, 1]), ("440", [0, 1]), ("411", [2, 0]), ("410", [2, 2])];

impl Format {
    pub fn planes(self) -> usize {
        if self.family == Family::Gray { 1 } else { 3 }
    }
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.family, SUBSAMPLINGS.iter().find(|(_, halvings)| *halvings == self.subsampling)) {
            (Family::Gray, _) => f.write_str("GRAY"),
            (Family::Rgb, _) => f.write_str("RGB"),
            (Family::Yuv, Some((name, _))) => write!(f, "YUV{name}P"),
            (Family::Yuv, None) => write!(f, "YUVssw{}ssh{}P", self.subsampling[0], self.subsampling[1]),
        }?;
        match self.sample {
            SampleFormat::Float16 => f.write_str("H"),
            SampleFormat::Float32 => f.write_str("S"),
            SampleFormat::Integer(bits) if self.family == Family::Rgb => write!(f, "{}", 3 * u32::from(bits)),
            SampleFormat::Integer(bits) => write!(f, "{bits}"),
        }
    }
}

impl FromStr for Format {
    type Err = String;

    fn from_str(name: &str) -> Result<Self, String> {
        parse_format(&name.to_ascii_uppercase())
            .ok_or_else(|| format!("{name:?} is not a format; names are like GRAY8, GRAYS, RGB24 and YUV420P10"))
    }
}

fn parse_format(name: &str) -> Option<Format> {
    let (family, subsampling, depth) = if let Some(depth) = name.strip_prefix("GRAY") {
        (Family::Gray, [0, 0], depth)
    } else if let Some(depth) = name.strip_prefix("RGB") {
        (Family::Rgb, [0, 0], depth)
    } else {
        let (layout, depth) = name.strip_prefix("YUV")?.split_once('P')?;
        (Family::Yuv, SUBSAMPLINGS.iter().find(|(name, _)| *name == layout)?.1, depth)
    };
    let sample = match depth {
        "H" => SampleFormat::Float16,
        "S" => SampleFormat::Float32,
        digits => {
            let samples = if family == Family::Rgb { 3 } else { 1 };
            let bits = digits.parse::<u8>().ok().filter(|bits| bits % samples == 0)? / samples;
            (8..=32).contains(&bits).then_some(SampleFormat::Integer(bits))?
        }
    };
    Some(Format { family, sample, subsampling })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_read_back() {
        for name in ["GRAY8", "GRAY32", "GRAYH", "RGB24", "RGB48", "RGBS", "YUV420P10", "YUV411P8", "YUV444PS"] {
            assert_eq!(name.parse::<Format>().unwrap().to_string(), name);
        }
        assert_eq!("rgb30".parse::<Format>().unwrap().sample, SampleFormat::Integer(10));
        for name in ["", "GRAY", "GRAY7", "GRAY33", "RGB25", "YUV421P8", "YUV420"] {
            assert!(name.parse::<Format>().is_err(), "{name}");
        }
    }
}
