//! What is known about a clip before any of its frames.

use mlirexpr_dialects::format::{SampleFormat, Shape};
use mlirexpr_dialects::settings::Mode;
use mlirexpr_dialects::video::Format;
use mlirexpr_dialects::{Diagnostic, limits};

use crate::Options;

/// How many frames before or after the current one a program may read.
pub const MOST_FRAME_OFFSET: usize = limits::FRAME_OFFSET.most;

/// A clip of constant format and size.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Clip {
    pub format: Format,
    pub width: u32,
    pub height: u32,
    /// Every frame number is less than this.
    pub frames: u32,
}

impl Clip {
    /// The shape of a plane. A subsampled size is rounded up.
    pub fn plane(&self, plane: usize) -> Shape {
        let [across, down] = if plane == 0 { [0, 0] } else { self.format.subsampling };
        let halve = |size: u32, times: u32| size.div_ceil(1 << times.min(31));
        Shape { format: self.format.sample, width: halve(self.width, across), height: halve(self.height, down) }
    }

    pub fn planes(&self) -> impl Iterator<Item = Shape> {
        (0..self.format.planes()).map(|plane| self.plane(plane))
    }

    /// The frame that a program reads `dt` frames after frame `number`.
    pub fn frame_at(&self, number: u32, dt: i32) -> u32 {
        number.saturating_add_signed(dt).min(self.frames - 1)
    }
}

/// The clip that a filter makes. This also checks the clips and the options.
pub(crate) fn output_of(mode: Mode, clips: &[Clip], options: &Options) -> Result<Clip, Diagnostic> {
    let refuse = |message: String| Err(Diagnostic::error(message));
    let Some(first) = clips.first() else { return refuse("at least one clip is needed".to_owned()) };
    limits::CLIPS.check(clips.len())?;
    if options.opt_level == 0 {
        return refuse("opt_level must be 1 or more".to_owned());
    }
    let output = Clip { format: output_format(mode, first.format, options.format.unwrap_or(first.format))?, ..*first };
    for (index, clip) in clips.iter().chain([&output]).enumerate() {
        let name = || if index < clips.len() { format!("clip {index}") } else { "the result".to_owned() };
        let Clip { format: Format { sample, .. }, width, height, frames } = *clip;
        if matches!(sample, SampleFormat::Integer(..8 | 33..)) {
            return refuse(format!("{} has samples of {} bits, and not of 8 to 32", name(), sample.bits()));
        } else if width == 0 || height == 0 || frames == 0 {
            return refuse(format!("{} must have a constant size, and at least one frame", name()));
        } else if u64::from(width) * u64::from(height) >= 1 << 29 {
            return refuse(format!("{} is {width}x{height}, and a plane must have fewer than 2^29 samples", name()));
        }
    }
    Ok(output)
}

/// With as many planes as clip 0 has, the `wanted` format sets only the sample type. Otherwise it sets everything.
fn output_format(mode: Mode, first: Format, wanted: Format) -> Result<Format, Diagnostic> {
    let differ = format!("format {wanted} and clip 0, which is {first}, differ in their number of planes");
    if wanted.planes() == first.planes() {
        Ok(Format { sample: wanted.sample, ..first })
    } else if mode != Mode::Pixel {
        Err(Diagnostic::error(differ).note("in `SingleExpr`, `format` sets only the sample type and depth"))
    } else if wanted.subsampling != [0, 0] {
        Err(Diagnostic::error(format!("{differ}, so the format must not be subsampled")))
    } else {
        Ok(wanted)
    }
}
