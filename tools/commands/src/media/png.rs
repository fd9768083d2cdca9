//! PNG. Palettes become RGB, fewer than 8 bits become 8, and a transparent colour becomes alpha.

use std::io::{BufRead, Cursor, Read, Write};

use anyhow::{Context, bail, ensure};
use mlirexpr_runtime::{Clip, Family, Format, SampleFormat};
use png::chunk::{self, ChunkType};
use png::{BitDepth, ColorType};

use super::frame::{Frame, reserve};
use super::png_metadata::{Channel, Chunk, Metadata};
use crate::console::Outcome;

pub(super) const SIGNATURE: &[u8] = b"\x89PNG\r\n\x1a\n";
/// Deflate cannot pack more bytes than this into one, and a 1-bit palette with transparency expands 32 times more.
const GREATEST_EXPANSION: usize = 1032 * 32;

/// Reads one PNG and no further, or gives `None` if the stream has no more.
pub(super) fn read(stream: &mut dyn BufRead) -> Outcome<Option<Frame>> {
    let mut file = Vec::new();
    stream.take(SIGNATURE.len() as u64).read_to_end(&mut file)?;
    if file.is_empty() {
        return Ok(None);
    } else if !SIGNATURE.starts_with(&file) {
        // Some programs leave bytes after a PNG, which all readers pass over. A picture among them must not be lost.
        stream.read_to_end(&mut file)?;
        let start = file.windows(SIGNATURE.len()).position(|bytes| bytes == SIGNATURE);
        let Some(start) = start else { return Ok(None) };
        bail!("it follows {start} bytes that are not PNG");
    }
    let chunks = read_chunks(stream, &mut file)?;
    decode(&file, chunks).map(Some)
}

/// Appends all chunks up to `IEND` to `file`, and gives the ancillary ones that are intact.
fn read_chunks(stream: &mut dyn BufRead, file: &mut Vec<u8>) -> Outcome<Vec<Chunk>> {
    let mut take = |file: &mut Vec<u8>, count: u64| {
        ensure!(stream.take(count).read_to_end(file)? as u64 == count, "it is cut short");
        Ok(())
    };
    let word = |file: &[u8], at: usize| [file[at], file[at + 1], file[at + 2], file[at + 3]];
    let (mut chunks, mut follows_image) = (Vec::new(), false);
    loop {
        // The length, the type, the data, and the CRC of the last two.
        let start = file.len();
        take(file, 8)?;
        take(file, u64::from(u32::from_be_bytes(word(file, start))) + 4)?;
        let (kind, end) = (ChunkType(word(file, start + 4)), file.len() - 4);
        if kind == chunk::IEND {
            return Ok(chunks);
        }
        follows_image |= kind == chunk::IDAT;
        if !chunk::is_critical(kind) && crc32fast::hash(&file[start + 4..end]).to_be_bytes() == word(file, end) {
            chunks.push(Chunk { kind, data: file[start + 8..end].to_vec(), follows_image });
        }
    }
}

fn decode(file: &[u8], chunks: Vec<Chunk>) -> Outcome<Frame> {
    let mut decoder = png::Decoder::new(Cursor::new(file));
    decoder.set_transformations(png::Transformations::EXPAND);
    let mut reader = decoder.read_info().context("it is damaged")?;
    ensure!(!reader.info().is_animated(), "it is animated; convert it to y4m");

    let bytes = reader.output_buffer_size().filter(|bytes| bytes / GREATEST_EXPANSION <= file.len());
    let bytes = bytes.context("it is cut short")?;
    let mut pixels = reserve(bytes)?;
    pixels.resize(bytes, 0);
    let png::OutputInfo { width, height, color_type, bit_depth, .. } =
        reader.next_frame(&mut pixels).context("it is damaged")?;
    reader.finish().context("it is damaged")?;

    let family = if color_type.samples() < 3 { Family::Gray } else { Family::Rgb };
    let format = Format { family, sample: SampleFormat::Integer(bit_depth as u8), subsampling: [0, 0] };
    let channel = |channel| {
        let samples = pixels.chunks_exact(format.sample.bytes()).skip(channel).step_by(color_type.samples());
        samples.flat_map(|big_endian| big_endian.iter().rev()).copied().collect()
    };
    let mut planes: Vec<Vec<u8>> = (0..color_type.samples()).map(channel).collect();
    let alpha = planes.pop_if(|_| color_type.samples() > format.planes());
    let clip = Clip { format, width, height, frames: 1 };
    Ok(Frame { png_metadata: Metadata::new(chunks, reader.info()), ..Frame::new(clip, planes, alpha) })
}

pub(super) fn check_format(format: Format) -> Outcome {
    let fits = format.family != Family::Yuv && matches!(format.sample, SampleFormat::Integer(8 | 16));
    ensure!(fits, "PNG cannot hold {format}; it takes grey and RGB of 8 or 16 bits");
    Ok(())
}

/// Writes one PNG, with the alpha of `original` and what is still true of its metadata.
pub(super) fn write(result: Clip, planes: &[Vec<u8>], original: &Frame, out: &mut dyn Write) -> Outcome {
    let (count, bits) = (result.width as usize * result.height as usize, result.format.sample.bits() as u8);
    let channel = |plane: &Vec<u8>| Channel::from_plane(plane, count);
    let before: Vec<_> = original.planes.iter().chain(&original.alpha).map(channel).collect();
    let mut after: Vec<_> = planes.iter().map(channel).collect();
    after.extend(before.get(original.planes.len()).map(|alpha| alpha.rescaled(bits)));

    let mut pixels = reserve(count * after.len() * usize::from(bits / 8))?;
    for index in 0..count {
        for channel in &after {
            let [high, low] = channel.samples[index].to_be_bytes();
            if bits == 16 {
                pixels.push(high);
            }
            pixels.push(low);
        }
    }

    let mut encoder = png::Encoder::new(out, result.width, result.height);
    encoder.set_depth(if bits == 8 { BitDepth::Eight } else { BitDepth::Sixteen });
    encoder.set_color(match after.len() {
        1 => ColorType::Grayscale,
        2 => ColorType::GrayscaleAlpha,
        3 => ColorType::Rgb,
        _ => ColorType::Rgba,
    });
    let mut writer = encoder.write_header()?;
    let chunks = original.png_metadata.for_result(&before, &after);
    for chunk in chunks.iter().filter(|chunk| !chunk.follows_image) {
        writer.write_chunk(chunk.kind, &chunk.data)?;
    }
    writer.write_image_data(&pixels)?;
    for chunk in chunks.iter().filter(|chunk| chunk.follows_image) {
        writer.write_chunk(chunk.kind, &chunk.data)?;
    }
    Ok(writer.finish()?)
}
