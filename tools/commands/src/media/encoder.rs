//! Writes frames in the container that an output's name asks for, with the first input's metadata and alpha.

use std::io::Write;
use std::path::Path;

use anyhow::{bail, ensure};
use mlirexpr_dialects::Diagnostic;
use mlirexpr_runtime::Clip;

use super::frame::{Frame, describe};
use super::source::{Container, Source};
use super::{png, y4m};
use crate::console::Outcome;
use crate::output::is_standard;

pub struct Encoder {
    /// The first frame.
    result: Clip,
    has_alpha: bool,
    kind: Kind,
    has_written: bool,
}

enum Kind {
    Y4m {
        header: Vec<u8>,
    },
    PngFile,
    /// One PNG after another.
    PngStream,
}

impl Encoder {
    /// Refuses at once what the container cannot hold.
    pub fn new(path: Option<&Path>, source: &Source, result: Clip) -> Outcome<Self> {
        let extension = path.and_then(Path::extension).map(|extension| extension.to_string_lossy().to_lowercase());
        let kind = match (extension.as_deref(), &source.container) {
            (Some("png"), _) => Kind::PngFile,
            (Some(other), _) if other != "y4m" => {
                bail!("cannot write a .{other} file; name the output .y4m or .png, or pipe `-o -` to an encoder")
            }
            (None, Container::Png { .. }) if !path.is_none_or(is_standard) => Kind::PngStream,
            (_, Container::Png { .. }) => Kind::Y4m { header: y4m::header(result, source.has_alpha, None)? },
            (_, Container::Y4m { tags }) => {
                Kind::Y4m { header: y4m::header(result, source.has_alpha, Some((source.clip.format, tags)))? }
            }
        };
        if !matches!(kind, Kind::Y4m { .. }) {
            png::check_format(result.format)?;
        }
        Ok(Self { result, has_alpha: source.has_alpha, kind, has_written: false })
    }

    pub fn warning(&self) -> Option<Diagnostic> {
        match self.kind {
            Kind::Y4m { .. } => y4m::warn_of_ffmpeg(self.result.format),
            Kind::PngFile | Kind::PngStream => None,
        }
    }

    /// Refuses a frame that the container cannot hold after the first.
    pub fn check(&self, result: Clip, original: &Frame) -> Outcome {
        if let Kind::Y4m { .. } = self.kind {
            let (this, first) = (describe(result, original.alpha.is_some()), describe(self.result, self.has_alpha));
            ensure!(this == first, "it is {this}, and frame 0 is {first}; y4m cannot hold frames that differ");
        }
        Ok(())
    }

    /// Writes the `planes` of `result` that were computed from the first input's frame `original`.
    pub fn write(&mut self, result: Clip, planes: &[Vec<u8>], original: &Frame, out: &mut dyn Write) -> Outcome {
        let is_first = !std::mem::replace(&mut self.has_written, true);
        match &self.kind {
            Kind::Y4m { header } => {
                if is_first {
                    out.write_all(header)?;
                }
                y4m::write_frame(planes, original, out)?;
            }
            Kind::PngFile => {
                ensure!(is_first, "a .png file holds only one frame");
                png::write(result, planes, original, out)?;
            }
            Kind::PngStream => png::write(result, planes, original, out)?,
        }
        // The next program in a pipe should not wait for the end of this frame.
        Ok(out.flush()?)
    }
}
