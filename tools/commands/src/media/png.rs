//! PNG. Palettes become RGB, fewer than 8 bits become 8, and a transparent colour becomes alpha.

use std::io::{BufRead, Cursor, Write};

use anyhow::{Context, bail, ensure};
use mlirexpr_runtime::{Clip, Family, Format, SampleFormat};
use png::{BitDepth, ColorType, Info};

use super::{Frame, room};
use crate::console::Outcome;

/// Deflate cannot pack more bytes than this into one, and a 1-bit palette with transparency expands 32 times more.
const GREATEST_EXPANSION: usize = 1032 * 32;

pub(super) fn read(stream: &mut dyn BufRead) -> Outcome<(Clip, Frame, Info<'static>)> {
    let mut file = Vec::new();
    stream.read_to_end(&mut file)?;
    let mut decoder = png::Decoder::new(Cursor::new(&file));
    decoder.set_transformations(png::Transformations::EXPAND);
    let mut reader = decoder.read_info()?;
    ensure!(!reader.info().is_animated(), "it is animated; convert it to y4m");

    let bytes = reader.output_buffer_size().filter(|bytes| bytes / GREATEST_EXPANSION <= file.len());
    let bytes = bytes.context("frame 0 is cut short")?;
    let mut pixels = room(bytes)?;
    pixels.resize(bytes, 0);
    let png::OutputInfo { width, height, color_type, bit_depth, .. } =
        reader.next_frame(&mut pixels).context("frame 0 is cut short or damaged")?;
    reader.finish().context("frame 0 is cut short or damaged")?;

    let family = if color_type.samples() < 3 { Family::Gray } else { Family::Rgb };
    let format = Format { family, sample: SampleFormat::Integer(bit_depth as u8), subsampling: [0, 0] };
    let channel = |channel| {
        let samples = pixels.chunks_exact(format.sample.bytes()).skip(channel).step_by(color_type.samples());
        samples.flat_map(|big_endian| big_endian.iter().rev()).copied().collect()
    };
    let mut planes: Vec<Vec<u8>> = (0..color_type.samples()).map(channel).collect();
    let alpha = planes.pop_if(|_| color_type.samples() > format.planes());
    Ok((Clip { format, width, height, frames: 1 }, Frame { planes, alpha, tags: Vec::new() }, reader.info().clone()))
}

/// The header for `result`, with what `original` says about colour, density, the camera and the picture.
pub(super) fn header(result: Clip, has_alpha: bool, original: Option<&Info<'static>>) -> Outcome<Info<'static>> {
    let mut info = Info::with_size(result.width, result.height);
    (info.color_type, info.bit_depth) = match (result.format.family, result.format.sample) {
        (family @ (Family::Gray | Family::Rgb), SampleFormat::Integer(bits @ (8 | 16))) => (
            match (family == Family::Gray, has_alpha) {
                (true, false) => ColorType::Grayscale,
                (true, true) => ColorType::GrayscaleAlpha,
                (false, false) => ColorType::Rgb,
                (false, true) => ColorType::Rgba,
            },
            if bits == 8 { BitDepth::Eight } else { BitDepth::Sixteen },
        ),
        _ => bail!("PNG cannot hold {}; it takes grey and RGB of 8 or 16 bits", result.format),
    };
    if let Some(original) = original.cloned() {
        (info.source_gamma, info.source_chromaticities) = (original.gamma(), original.chromaticities());
        (info.srgb, info.icc_profile) = (original.srgb, original.icc_profile);
        (info.pixel_dims, info.exif_metadata) = (original.pixel_dims, original.exif_metadata);
        info.coding_independent_code_points = original.coding_independent_code_points;
        (info.uncompressed_latin1_text, info.utf8_text) = (original.uncompressed_latin1_text, original.utf8_text);
        info.compressed_latin1_text = original.compressed_latin1_text;
    }
    Ok(info)
}

pub(super) fn write(info: Info<'static>, frame: &Frame, out: &mut dyn Write) -> Outcome {
    let (count, depth) = (info.width as usize * info.height as usize, info.bit_depth as usize / 8);
    let mut pixels = room(count * depth * info.color_type.samples())?;
    for index in 0..count {
        for plane in frame.planes.iter().chain(&frame.alpha) {
            // Only alpha can be of the other depth. Times 257 takes 8 bits to 16.
            match (plane.len() / count, depth) {
                (1, _) => pixels.extend(std::iter::repeat_n(plane[index], depth)),
                (_, 2) => pixels.extend([plane[2 * index + 1], plane[2 * index]]),
                _ => pixels
                    .push(((u32::from(plane[2 * index + 1]) * 256 + u32::from(plane[2 * index]) + 128) / 257) as u8),
            }
        }
    }
    let code_points = info.coding_independent_code_points;
    let mut writer = png::Encoder::with_info(out, info)?.write_header()?;
    if let Some(points) = code_points {
        // The encoder leaves this chunk out, and HDR pictures need it.
        let range = u8::from(points.is_video_full_range_image);
        let chunk = [points.color_primaries, points.transfer_function, points.matrix_coefficients, range];
        writer.write_chunk(png::chunk::cICP, &chunk)?;
    }
    writer.write_image_data(&pixels)?;
    Ok(writer.finish()?)
}
