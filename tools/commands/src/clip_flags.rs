//! Clips that only flags describe, for commands that compile a program and do not run it.

use clap::{Args, value_parser};
use mlirexpr_dialects::ir::Module;
use mlirexpr_dialects::ops::{Kind, Pixel};
use mlirexpr_dialects::{Level, limits};
use mlirexpr_passes::{Driver, pipeline};
use mlirexpr_runtime::{Clip, Format};

/// As many clips as there are letters for.
pub const LETTERS: usize = 26;

#[derive(Args)]
#[command(next_help_heading = "Clips")]
pub struct ClipFlags {
    /// The format of each clip; the last repeats
    #[arg(long, value_delimiter = ',', default_value = "GRAY8")]
    format: Vec<Format>,
    /// The format of the result [default: the first clip's]
    #[arg(long, value_name = "FORMAT")]
    pub output_format: Option<Format>,
    /// The size of each clip; the last repeats
    #[arg(long, value_name = "WxH", value_delimiter = ',', default_value = "1920x1080", value_parser = size)]
    size: Vec<(u32, u32)>,
    /// The number of clips [default: as many as the program names]
    #[arg(long, value_name = "N", value_parser = value_parser!(u16).range(1..))]
    clips: Option<u16>,
    /// The number of frames
    #[arg(long, value_name = "N", default_value_t = 100_000, value_parser = value_parser!(u32).range(1..=i32::MAX.into()))]
    frames: u32,
}

impl ClipFlags {
    /// The number of clips. If no flag gives it, `named` is asked how many the program names when it has plenty.
    pub fn count(&self, named: impl FnOnce(usize) -> Option<usize>) -> usize {
        let described = self.format.len().max(self.size.len());
        self.clips.map_or_else(|| named(LETTERS).unwrap_or(LETTERS).max(described), usize::from)
    }

    pub fn take(&self, count: usize) -> Vec<Clip> {
        let clip = |index: usize| {
            let (width, height) = self.size[index.min(self.size.len() - 1)];
            Clip { format: self.format[index.min(self.format.len() - 1)], width, height, frames: self.frames }
        };
        (0..count).map(clip).collect()
    }
}

fn size(text: &str) -> Result<(u32, u32), &'static str> {
    let size = text.split_once('x').and_then(|(width, height)| Some((width.parse().ok()?, height.parse().ok()?)));
    size.ok_or("expected a size such as 1920x1080")
}

/// How many clips a front end's module needs, unless it has an error.
pub fn named_clips(mut module: Module<'_>) -> Option<usize> {
    if module.op().nested().into_iter().any(|op| matches!(op.kind(), Kind::Rpn(_))) {
        Driver::default().run(&mut module, pipeline::between(Level::Rpn, Level::Pixel)).ok()?;
    }
    Some(clips_in(&module))
}

/// How many clips a `pixel` module needs.
pub fn clips_in(module: &Module<'_>) -> usize {
    let clips = module.op().nested().into_iter().filter_map(|op| match op.kind() {
        Kind::Pixel(Pixel::Sample { source, .. } | Pixel::Fetch { source, .. }) => source.clip(),
        Kind::Pixel(
            Pixel::Size { clip: Some(clip), .. }
            | Pixel::Constant { clip, .. }
            | Pixel::Scale8 { clip }
            | Pixel::Property { clip, .. }
            | Pixel::HasProperty { clip, .. },
        ) => Some(clip),
        _ => None,
    });
    clips.filter(|&clip| clip < limits::CLIPS.most).max().map_or(1, |clip| clip + 1)
}
