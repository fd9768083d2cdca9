//! One frame of every input, and the frame that a filter makes of them.

use std::sync::Arc;

use anyhow::Context;
use mlirexpr_runtime::{Clip, Filter, Inputs, Plane, PlaneMut, Property, PropertyWrite, Report};

use super::properties::PropertyFlag;
use crate::console::Outcome;
use crate::media::{Frame, Source};

pub(super) struct Job {
    number: u32,
    frames: Vec<Arc<Frame>>,
    /// The inputs that have just run out, and repeat their last frame from here on.
    ended: Vec<usize>,
}

/// What a filter makes of a [`Job`].
pub(super) struct Filtered {
    pub number: u32,
    pub ended: Vec<usize>,
    /// The first input's frame.
    pub original: Arc<Frame>,
    pub planes: Vec<Vec<u8>>,
    pub writes: Vec<PropertyWrite>,
}

/// Reads the inputs in step, for as long as the first lasts.
pub(super) fn read(mut sources: Vec<Source>) -> impl Iterator<Item = Outcome<Job>> {
    let mut last: Vec<Arc<Frame>> = Vec::new();
    let mut has_ended = vec![false; sources.len()];
    let mut read = move |number| {
        let (mut frames, mut ended) = (Vec::new(), Vec::new());
        for (index, source) in sources.iter_mut().enumerate() {
            let next = if has_ended[index] { None } else { source.read(number)? };
            let Some(frame) = next else {
                frames.push(Arc::clone(last.get(index).with_context(|| format!("{} has no frames", source.name))?));
                if index == 0 {
                    return Ok(None);
                } else if !std::mem::replace(&mut has_ended[index], true) {
                    ended.push(index);
                }
                continue;
            };
            frames.push(Arc::new(frame));
        }
        last.clone_from(&frames);
        Ok(Some(Job { number, frames, ended }))
    };
    (0..).map_while(move |number| read(number).transpose())
}

impl Job {
    pub fn filter(self, filter: &Filter, clips: &[Clip], given: &[PropertyFlag]) -> Result<Filtered, Report> {
        let result = filter.output();
        let start = |(plane, shape): (usize, mlirexpr_runtime::Shape)| match filter.passed_on(plane) {
            Some(clip) => self.frames[clip].planes[plane].clone(),
            None => vec![0; shape.bytes()],
        };
        let mut planes: Vec<_> = result.planes().enumerate().map(start).collect();
        let mut outputs = Vec::new();
        for (plane, bytes) in planes.iter_mut().enumerate() {
            outputs.push(match filter.passed_on(plane) {
                Some(_) => None,
                None => Some(PlaneMut { bytes, stride: result.plane(plane).row_bytes() }),
            });
        }
        let writes = filter.run(self.number, &View { frames: &self.frames, clips, given }, &mut outputs)?;
        Ok(Filtered { number: self.number, ended: self.ended, original: Arc::clone(&self.frames[0]), planes, writes })
    }
}

struct View<'a> {
    frames: &'a [Arc<Frame>],
    clips: &'a [Clip],
    given: &'a [PropertyFlag],
}

impl Inputs for View<'_> {
    fn plane(&self, clip: usize, plane: usize) -> Plane<'_> {
        Plane { bytes: &self.frames[clip].planes[plane], stride: self.clips[clip].plane(plane).row_bytes() }
    }

    fn property(&self, clip: usize, name: &str) -> Option<Property> {
        self.given.iter().rfind(|given| given.clip == clip && given.name == name).map(|given| given.value)
    }
}
