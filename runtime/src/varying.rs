//! Filters of clips whose size or format varies. Each shape gets a filter of its own when a frame first has it.

use std::collections::VecDeque;
use std::sync::{Arc, Mutex};

use crate::Format;
use crate::clip::Clip;
use crate::filter::Filter;
use crate::report::Report;
use crate::sync::lock;

/// The filters that are kept. The code of others lasts only as long as the bounded cache of kernels has it.
const MOST_KEPT: usize = 8;

/// What a program is tried on at creation, after the formats and sizes that some clip is known to have.
const TRIAL_FORMATS: [&str; 9] =
    ["YUV444P8", "GRAY8", "YUV420P8", "RGB24", "YUV444P16", "GRAY16", "YUV444PS", "GRAYS", "RGBS"];
const TRIAL_SIZE: (u32, u32) = (1920, 1080);

/// A clip as it is known before its frames. What varies is `None`.
#[derive(Clone, Copy, Debug)]
pub struct VaryingClip {
    pub format: Option<Format>,
    pub size: Option<(u32, u32)>,
    pub frames: u32,
}

type Create = dyn Fn(&[Clip]) -> Result<Filter, Report> + Send + Sync;

pub struct Varying {
    create: Box<Create>,
    /// The latest is last.
    recent: Mutex<VecDeque<(Vec<Clip>, Arc<Filter>)>>,
}

impl Varying {
    pub fn new(create: impl Fn(&[Clip]) -> Result<Filter, Report> + Send + Sync + 'static) -> Self {
        Self { create: Box::new(create), recent: Mutex::default() }
    }

    /// Looks for mistakes in the text, and gives a filter for some shapes that the clips may take.
    ///
    /// An error may be the shape's fault, so the program is refused only if it suits none of those that are tried.
    pub fn check(&self, clips: &[VaryingClip]) -> Result<Arc<Filter>, Report> {
        let usual = TRIAL_FORMATS.iter().map(|name| name.parse().expect("it is a format"));
        let formats: Vec<Format> = clips.iter().filter_map(|clip| clip.format).chain(usual).collect();
        let (mut tried, mut first_error) = (Vec::new(), None);
        for size in clips.iter().filter_map(|clip| clip.size).chain([TRIAL_SIZE]) {
            for &format in &formats {
                let settle = |clip: &VaryingClip| {
                    let (width, height) = clip.size.unwrap_or(size);
                    Clip { format: clip.format.unwrap_or(format), width, height, frames: clip.frames }
                };
                let trial: Vec<_> = clips.iter().map(settle).collect();
                if tried.contains(&trial) {
                    continue;
                }
                match self.filter(&trial) {
                    Ok(filter) => return Ok(filter),
                    Err(report) => _ = first_error.get_or_insert(report),
                }
                tried.push(trial);
            }
        }
        let error = first_error.expect("there is always a trial");
        Err(error.noting_of_clips("where a clip varies, this is the first of the shapes that were tried"))
    }

    /// The filter for frames of these shapes.
    pub fn filter(&self, clips: &[Clip]) -> Result<Arc<Filter>, Report> {
        let known = lock(&self.recent).iter().find(|(own, _)| own == clips).map(|(_, filter)| Arc::clone(filter));
        // Frames of other shapes need not wait for this. If two threads make equal filters, they share their code.
        let filter = match known {
            Some(filter) => filter,
            None => Arc::new((self.create)(clips)?),
        };
        let mut recent = lock(&self.recent);
        recent.retain(|(own, _)| own != clips);
        recent.push_back((clips.to_vec(), Arc::clone(&filter)));
        if recent.len() > MOST_KEPT {
            recent.pop_front();
        }
        Ok(filter)
    }
}
