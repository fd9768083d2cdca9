//! A PNG's ancillary chunks, and what is still true of them once its samples have changed.

use png::chunk::{self, ChunkType};
use png::{ColorType, Info};

/// These are marked as unsafe to copy, but say only how samples are to be shown.
const STILL_TRUE: [&[u8; 4]; 8] = [b"cICP", b"iCCP", b"sRGB", b"gAMA", b"cHRM", b"mDCV", b"sCAL", b"sTER"];
/// The code point of ITU-T H.273 for the perceptual quantiser, whose samples stand for absolute light levels.
const PQ: u8 = 16;

#[derive(Clone)]
pub(super) struct Chunk {
    pub kind: ChunkType,
    pub data: Vec<u8>,
    pub follows_image: bool,
}

/// One colour of a picture, or its alpha.
#[derive(PartialEq)]
pub(super) struct Channel {
    bits: u8,
    pub samples: Vec<u16>,
}

impl Channel {
    pub fn from_plane(plane: &[u8], count: usize) -> Self {
        if plane.len() == count {
            Self { bits: 8, samples: plane.iter().copied().map(u16::from).collect() }
        } else {
            Self { bits: 16, samples: plane.as_chunks().0.iter().copied().map(u16::from_le_bytes).collect() }
        }
    }

    pub fn rescaled(&self, bits: u8) -> Self {
        Self { bits, samples: self.samples.iter().map(|&sample| rescale(sample, self.bits, bits)).collect() }
    }

    /// Whether the samples are values of fewer `bits`, widened in one of the three ways that the standard allows.
    fn is_widened_from(&self, bits: u8) -> bool {
        let (from, to) = (u32::from(bits), u32::from(self.bits));
        let holds =
            |widen: &dyn Fn(u16) -> u16| self.samples.iter().all(|&sample| sample == widen(sample >> (to - from)));
        let pad = |value: u16| value << (to - from);
        let replicate = |value| (0..to).step_by(bits.into()).fold(0, |all, shift| all | pad(value) >> shift);
        holds(&pad) || holds(&replicate) || holds(&|value| rescale(value, bits, self.bits))
    }
}

#[derive(Default)]
pub(super) struct Metadata {
    chunks: Vec<Chunk>,
    /// `bKGD`, with 16 bits for each colour.
    background: Vec<u16>,
}

impl Metadata {
    pub fn new(chunks: Vec<Chunk>, info: &Info<'_>) -> Self {
        let data = find(&chunks, chunk::bKGD).unwrap_or_default();
        let background = if let (ColorType::Indexed, &[index]) = (info.color_type, data) {
            let entry = info.palette.as_deref().and_then(|palette| palette.chunks_exact(3).nth(index.into()));
            entry.unwrap_or_default().iter().map(|&value| rescale(value.into(), 8, 16)).collect()
        } else {
            let values = data.as_chunks().0.iter().copied().map(u16::from_be_bytes);
            values.map(|value| rescale(value, info.bit_depth as u8, 16)).collect()
        };
        Self { chunks, background }
    }

    /// The chunks for the picture `after`, which was made from this one, `before`.
    pub fn for_result(&self, before: &[Channel], after: &[Channel]) -> Vec<Chunk> {
        let colours = &after[..if after.len() < 3 { 1 } else { 3 }];
        let revise = |Chunk { kind, data, follows_image }: &Chunk| {
            let data = match &kind.0 {
                // These are for the colours that the picture had, grey or RGB.
                b"sBIT" | b"iCCP" if before.len() != after.len() => return None,
                b"sBIT" if before == after && data.len() == after.len() => data.clone(),
                b"sBIT" => significant_bits(data, before, after)?,
                // The second spelling is that of the standard's drafts.
                b"cLLI" | b"cLLi" if before == after => data.clone(),
                b"cLLI" | b"cLLi" => self.light_levels(colours)?,
                b"bKGD" if self.background.len() == colours.len() => {
                    self.background.iter().flat_map(|&value| rescale(value, 16, after[0].bits).to_be_bytes()).collect()
                }
                name if STILL_TRUE.contains(&name) || chunk::safe_to_copy(*kind) => data.clone(),
                _ => return None,
            };
            Some(Chunk { kind: *kind, data, follows_image: *follows_image })
        };
        self.chunks.iter().filter_map(revise).collect()
    }

    /// `cLLI` measured anew: the greatest and the mean of each pixel's brightest colour, in 0.0001 cd/m².
    fn light_levels(&self, colours: &[Channel]) -> Option<Vec<u8>> {
        let &[_, PQ, _, is_full_range] = find(&self.chunks, chunk::cICP)? else { return None };
        let (bits, count) = (colours[0].bits, colours[0].samples.len());
        let (black, white) =
            if is_full_range == 1 { (0, maximum(bits)) } else { (16 << (bits - 8), 235 << (bits - 8)) };
        let signal = |sample: u32| f64::from(sample.clamp(black, white) - black) / f64::from(white - black);
        let levels: Vec<_> = (0..=maximum(bits)).map(|sample| 1e8 * pq_to_linear(signal(sample))).collect();
        let (mut greatest, mut sum) = (0.0_f64, 0.0);
        for index in 0..count {
            let level = levels[usize::from(colours.iter().map(|colour| colour.samples[index]).max()?)];
            greatest = greatest.max(level);
            sum += level;
        }
        Some([greatest, sum / count as f64].map(|level| (level.round() as u32).to_be_bytes()).concat())
    }
}

fn find(chunks: &[Chunk], kind: ChunkType) -> Option<&[u8]> {
    chunks.iter().find(|chunk| chunk.kind == kind).map(|chunk| &chunk.data[..])
}

/// `sBIT`, with all bits significant in each channel that has gained precision. It is left out if all have.
fn significant_bits(declared: &[u8], before: &[Channel], after: &[Channel]) -> Option<Vec<u8>> {
    let depth = after[0].bits;
    // Alpha that was a transparent colour has no entry.
    let revise = |index: usize| match declared.get(index) {
        Some(&bits @ 1..) if bits < depth && (before[index] == after[index] || after[index].is_widened_from(bits)) => {
            bits
        }
        _ => depth,
    };
    let revised: Vec<_> = (0..after.len()).map(revise).collect();
    if revised.iter().all(|&bits| bits == depth) { None } else { Some(revised) }
}

fn maximum(bits: u8) -> u32 {
    (1 << bits) - 1
}

/// The nearest value at another depth, where the maximum stays the maximum.
fn rescale(value: u16, from: u8, to: u8) -> u16 {
    ((u32::from(value).min(maximum(from)) * maximum(to) + maximum(from) / 2) / maximum(from)) as u16
}

/// The EOTF of SMPTE ST 2084, as a share of 10,000 cd/m².
fn pq_to_linear(signal: f64) -> f64 {
    let (m1, m2) = (2610.0 / 16384.0, 2523.0 / 32.0);
    let (c1, c2, c3) = (3424.0 / 4096.0, 2413.0 / 128.0, 2392.0 / 128.0);
    let power = signal.powf(1.0 / m2);
    ((power - c1).max(0.0) / (c2 - c3 * power)).powf(1.0 / m1)
}
