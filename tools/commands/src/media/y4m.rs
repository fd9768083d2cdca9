//! YUV4MPEG2, as ffmpeg writes it.
//!
//! The `y4m` crate knows only half of ffmpeg's formats, drops tags, and takes a cut frame for the end of the file.

use std::io::{self, BufRead, Read, Write};

use anyhow::{Context, bail, ensure};
use mlirexpr_dialects::Diagnostic;
use mlirexpr_runtime::{Clip, Family, Format, SampleFormat};

use super::frame::{Frame, MOST_FRAMES, reserve};
use crate::console::Outcome;

const SIGNATURE: &[u8] = b"YUV4MPEG2 ";
const FRAME: &[u8] = b"FRAME";
const LONGEST_LINE: u64 = 4096;
const DEPTHS: [u8; 6] = [8, 9, 10, 12, 14, 16];

pub(super) struct Header {
    pub clip: Clip,
    pub has_alpha: bool,
    pub tags: Vec<Vec<u8>>,
    pub length: Option<u32>,
}

/// `bytes` is the size of the whole file, if that is known.
pub(super) fn read_header(stream: &mut dyn BufRead, bytes: Option<u64>) -> Outcome<Header> {
    let line = read_line(stream)?;
    let text = line.strip_prefix(SIGNATURE).context("it is neither y4m nor PNG")?;
    let text = text.strip_suffix(b"\n").context("its header has no end")?;
    let tags: Vec<_> = text.split(|&byte| byte == b' ').filter(|tag| !tag.is_empty()).map(<[u8]>::to_vec).collect();
    let tag =
        |name: &str| tags.iter().rev().find_map(|tag| tag.strip_prefix(name.as_bytes())).map(String::from_utf8_lossy);
    let side = |name: &str| {
        let side = tag(name).and_then(|digits| digits.parse::<u32>().ok()).filter(|&side| side > 0);
        side.with_context(|| format!("its header has no valid {name} tag"))
    };
    let colours = tag("C").or_else(|| tag("XYSCSS=")).map_or("420".to_owned(), |name| name.to_lowercase());
    let format = parse_colours(&colours).with_context(|| format!("its colour space `{colours}` is unknown"))?;
    let mut clip = Clip { format, width: side("W")?, height: side("H")?, frames: MOST_FRAMES };
    ensure!(clip.width.checked_mul(clip.height).is_some(), "{}x{} is too large", clip.width, clip.height);
    let has_alpha = colours == "444alpha";

    let frame_bytes = (plane_bytes(clip, has_alpha).sum::<usize>() + FRAME.len() + 1) as u64;
    let length =
        bytes.map(|bytes| (bytes.saturating_sub(line.len() as u64) / frame_bytes).min(MOST_FRAMES.into()) as u32);
    clip.frames = length.map_or(MOST_FRAMES, |length| length.max(1));
    Ok(Header { clip, has_alpha, tags, length })
}

fn parse_colours(name: &str) -> Option<Format> {
    let name = match name {
        "420jpeg" | "420mpeg2" | "420paldv" => "YUV420P8".to_owned(),
        "444alpha" => "YUV444P8".to_owned(),
        "mono" => "GRAY8".to_owned(),
        _ if let Some(depth) = name.strip_prefix("mono") => format!("GRAY{depth}"),
        _ if name.contains('p') => format!("YUV{name}"),
        _ => format!("YUV{name}P8"),
    };
    name.parse().ok().filter(|format: &Format| matches!(format.sample, SampleFormat::Integer(..=16)))
}

fn plane_bytes(clip: Clip, has_alpha: bool) -> impl Iterator<Item = usize> {
    let alpha = if has_alpha { Some(0) } else { None };
    (0..clip.format.planes()).chain(alpha).map(move |plane| clip.plane(plane).bytes())
}

fn read_line(stream: &mut dyn BufRead) -> io::Result<Vec<u8>> {
    let mut line = Vec::new();
    stream.take(LONGEST_LINE).read_until(b'\n', &mut line)?;
    Ok(line)
}

pub(super) fn read_frame(stream: &mut dyn BufRead, clip: Clip, has_alpha: bool) -> Outcome<Option<Frame>> {
    let line = read_line(stream)?;
    let tags = match line.strip_prefix(FRAME).and_then(|rest| rest.strip_suffix(b"\n")) {
        Some(tags @ ([] | [b' ', ..])) => tags.to_vec(),
        _ if line.is_empty() => return Ok(None),
        _ if line.starts_with(SIGNATURE) => bail!("another y4m stream starts here"),
        _ if FRAME.starts_with(&line) => bail!("it is cut short"),
        _ => bail!("it does not start with `FRAME`, so the header does not match the data"),
    };
    let mut planes: Vec<Vec<u8>> = Vec::new();
    for bytes in plane_bytes(clip, has_alpha) {
        let mut plane = reserve(bytes)?;
        if stream.take(bytes as u64).read_to_end(&mut plane)? < bytes {
            let read = planes.iter().map(Vec::len).sum::<usize>() + plane.len();
            bail!("it is cut short, after {read} of {} bytes", plane_bytes(clip, has_alpha).sum::<usize>());
        }
        planes.push(plane);
    }
    let alpha = planes.pop_if(|_| has_alpha);
    Ok(Some(Frame { y4m_tags: tags, ..Frame::new(clip, planes, alpha) }))
}

/// The header for `result`. It keeps the tags of an `original` y4m, but for those that name a depth which has changed.
pub(super) fn header(result: Clip, has_alpha: bool, original: Option<(Format, &[Vec<u8>])>) -> Outcome<Vec<u8>> {
    let Clip { format, width, height, .. } = result;
    let mut tags = match original {
        Some((_, tags)) => tags.to_vec(),
        None => vec![format!("W{width} H{height} F25:1 Ip A1:1 XCOLORRANGE=FULL").into()],
    };
    if original.is_none_or(|(original, _)| original != format) {
        let (Some(colours), false) = (colours(format), has_alpha) else {
            let alpha = if has_alpha { " with alpha" } else { "" };
            bail!("y4m cannot hold {format}{alpha}; it takes grey and YUV of 8, 9, 10, 12, 14 or 16 bits");
        };
        tags.retain(|tag| !tag.starts_with(b"C") && !tag.starts_with(b"XYSCSS="));
        let first_extension = tags.iter().position(|tag| tag.starts_with(b"X")).unwrap_or(tags.len());
        tags.insert(first_extension, format!("C{colours}").into());
    }
    Ok([SIGNATURE, &tags.join(&b' '), b"\n"].concat())
}

fn colours(format: Format) -> Option<String> {
    let bits = DEPTHS.into_iter().find(|&bits| format.sample == SampleFormat::Integer(bits))?;
    let name = format.to_string().to_lowercase();
    Some(match (format.family, bits) {
        (Family::Rgb, _) => return None,
        (Family::Gray, 8) => "mono".to_owned(),
        (Family::Gray, _) => format!("mono{bits}"),
        (Family::Yuv, 8) if name == "yuv420p8" => "420jpeg".to_owned(),
        (Family::Yuv, _) => name.trim_start_matches("yuv").trim_end_matches("p8").to_owned(),
    })
}

/// ffmpeg matches the start of a tag, so it takes `mono14` for `mono`, and reads the frames as 8 bits.
pub(super) fn warn_of_ffmpeg(format: Format) -> Option<Diagnostic> {
    let depths: &[u8] = match (format.family, format.subsampling) {
        (Family::Gray, _) => &[8, 9, 10, 12, 16],
        (_, [0, 0] | [1, 0] | [1, 1]) => &DEPTHS,
        (_, [2, 0]) => &[8],
        _ => &[],
    };
    let bits = format.sample.bits() as u8;
    if depths.contains(&bits) {
        return None;
    }
    let Some(&nearest) = depths.iter().find(|&&depth| depth > bits).or(depths.last()) else {
        let warning = Diagnostic::warning(format!("ffmpeg cannot read {format} as y4m, at any depth"));
        return Some(warning.help("resample the input to 4:2:0, 4:2:2 or 4:4:4"));
    };
    let readable = Format { sample: SampleFormat::Integer(nearest), ..format };
    let warning = Diagnostic::warning(format!("ffmpeg misreads {format} in y4m as 8 bits"));
    Some(warning.help(format!("it reads {nearest} bits: give `--format {readable}`, and scale the result to match")))
}

/// Writes `planes` with the tags and the alpha of `original`.
pub(super) fn write_frame(planes: &[Vec<u8>], original: &Frame, out: &mut dyn Write) -> io::Result<()> {
    out.write_all(&[FRAME, &original.y4m_tags, b"\n"].concat())?;
    planes.iter().chain(&original.alpha).try_for_each(|plane| out.write_all(plane))
}
