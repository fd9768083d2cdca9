//! Finds the mistakes that a program would have with any clips.
//!
//! The program is compiled for stand-in clips, as far as the last pass that can refuse it. Whatever is then said about
//! a clip is dropped. An infix program may itself refuse some clips, and is then given others.

use mlirexpr_dialects::ir::{Context, Module};
use mlirexpr_dialects::source::{FileId, Sources};
use mlirexpr_dialects::target::Target;
use mlirexpr_dialects::{Diagnostic, Level, Settings, limits};
use mlirexpr_frontends::assist::{self, Language};
use mlirexpr_frontends::{infix, postfix};
use mlirexpr_passes::{Driver, pipeline};
use mlirexpr_runtime::{Clip, Mode, Options, Unit};

use crate::clip_flags::{LETTERS, clips_in};

/// The first has every plane at full size, so that any read fits it.
const FORMATS: [&str; 8] = ["YUV444P8", "YUV444PS", "YUV420P16", "YUV420P8", "RGB24", "RGBS", "GRAY8", "GRAYS"];
/// A huge program is given fewer clips to refuse, so that no more text than this is read again.
const RETRIED_BYTES: usize = 1 << 20;

type Parsed<'c> = Result<(Module<'c>, Vec<Diagnostic>), Vec<Diagnostic>>;

/// The errors and warnings of the program in `sources`.
pub fn diagnose(language: Language, sources: &mut Sources) -> Vec<Diagnostic> {
    let text = sources.text(FileId::PROGRAM);
    if text.trim_start_matches('\u{feff}').trim().is_empty() {
        return Vec::new();
    }
    let mode = assist::read(language, text).map_or(Mode::Pixel, |program| program.mode());
    let context = Context::new();
    let parsed = match language {
        Language::Postfix => postfix::parse(&context, sources, mode),
        Language::Infix => parse_infix(&context, sources, mode),
    };
    let mut diagnostics = match parsed {
        Ok((mut module, warnings)) => bind(&mut module, mode).err().into_iter().chain(warnings).collect(),
        Err(errors) => errors,
    };
    diagnostics.retain(|diagnostic| diagnostic.clip.is_none());
    diagnostics
}

/// Parses for the first clips that the program does not refuse.
fn parse_infix<'c>(context: &'c Context, sources: &mut Sources, mode: Mode) -> Parsed<'c> {
    let text = sources.text(FileId::PROGRAM);
    let (least, most_trials) = (described_clips(text), 1 + RETRIED_BYTES / text.len());
    let counts = std::iter::once(least.max(LETTERS)).chain(least..=3);
    let mut refusal = Vec::new();
    for (count, format) in counts.flat_map(|count| FORMATS.map(|format| (count, format))).take(most_trials) {
        let Clip { format, width, height, .. } = stand_in(format);
        let output = infix::ClipInfo { format, width, height };
        let video = Some(infix::Video { inputs: vec![output; count], output });
        let options = infix::Options { plane: Some(0), video, ..infix::Options::new(infix::Syntax::Infix, mode) };
        match infix::parse(context, sources, &options) {
            Err(errors) if errors.iter().any(|error| error.clip.is_some()) => refusal = errors,
            parsed => return parsed,
        }
    }
    // What the other errors say may follow from the refusal.
    refusal.retain(|error| error.clip.is_some());
    Err(refusal)
}

/// How many clips it takes for each macro like `__INPUT_BITDEPTH_2__` in a text to exist.
fn described_clips(text: &str) -> usize {
    let numbers = text.split("__").filter_map(|name| name.strip_prefix("INPUT_")?.rsplit('_').next()?.parse().ok());
    numbers.filter(|&clip: &usize| clip < limits::CLIPS.most).max().map_or(1, |clip| clip + 1)
}

fn bind(module: &mut Module<'_>, mode: Mode) -> Result<(), Diagnostic> {
    module.set_settings(&Settings { mode, ..Settings::default() });
    Driver::default().run(module, pipeline::between(Level::Rpn, Level::Ssa))?;
    let clips = vec![stand_in(FORMATS[0]); clips_in(module)];
    module.set_settings(Unit::new(mode, Target::Portable, &clips, 0, "", &Options::default())?.settings());
    Driver::default().run(module, pipeline::between(Level::Ssa, Level::Kernel))
}

fn stand_in(format: &str) -> Clip {
    Clip { format: format.parse().expect("it is a format"), width: 1920, height: 1080, frames: 1000 }
}
