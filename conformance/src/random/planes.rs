//! Clips of several layouts, and what a program can read of them beyond the plane and the frame that it computes.

use fastrand::Rng;
use mlirexpr_runtime::Format;

use super::choice::pick;
use crate::Case;

const LAYOUTS: [&str; 7] = ["GRAY", "RGB", "YUV444P", "YUV420P", "YUV420P", "YUV422P", "YUV411P"];
const CONSTANTS: [&str; 9] =
    ["range_min", "range_max", "plane_min", "plane_max", "plane_min", "plane_max", "mask_max", "range_size", "neutral"];

/// Gives the gray clips of a case other layouts, lengths and ranges.
pub fn vary(case: &mut Case, random: &mut Rng) {
    let relaid = |gray: &str, layout: &str| {
        let sample = gray.parse::<Format>().expect("the formats are valid").sample;
        Format { sample, ..format!("{layout}S").parse().expect("so are the layouts") }.to_string()
    };
    let usual = pick(random, &LAYOUTS);
    for (index, clip) in case.clips.iter_mut().enumerate() {
        clip.format = relaid(&clip.format, if index == 0 || random.bool() { usual } else { pick(random, &LAYOUTS) });
        // The current frame is at most 99, and may be a clip's last or lie beyond it.
        clip.frames = if index == 0 { case.frame + random.u32(1..4) } else { random.u32(1..120) };
        if let Some(name) = pick(random, &[None, Some("_Range"), Some("_ColorRange")]) {
            clip.props.insert(name.to_owned(), random.i64(0..3).into());
        }
    }
    let layout = if random.u8(..4) == 0 { pick(random, &LAYOUTS[..3]) } else { usual };
    case.format = case.format.as_deref().map(|gray| relaid(gray, layout));
}

/// The names by which a text that serves every plane of the result can read each clip.
pub fn sources(case: &Case) -> Vec<String> {
    let clips = case.clips().expect("the formats are valid");
    let (first, wanted) = (clips[0].format, case.options().expect("they are valid").format.unwrap_or(clips[0].format));
    let result = if wanted.planes() == first.planes() { first } else { wanted };
    let mut sources = Vec::new();
    for (name, clip) in ["x", "y", "z"].into_iter().zip(clips) {
        let fits = result.planes() == 1 || (clip.format.planes() == 3 && clip.format.subsampling == result.subsampling);
        sources.extend(fits.then(|| name.to_owned()));
        sources.extend((0..clip.format.planes()).map(|plane| format!("{name}^{plane}")));
    }
    sources
}

/// A constant, or a scaled number, of one of so many `clips`.
pub fn constant(clips: usize, random: &mut Rng) -> String {
    let suffix = pick(random, &["", "_x", "_y", "_src2"][..=clips]);
    match random.u8(..4) {
        0 => format!("{} scale8{suffix}", pick(random, &["16", "128", "0.5", "N"])),
        _ => format!("{}{suffix}", pick(random, &CONSTANTS)),
    }
}
