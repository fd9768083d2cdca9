//! The frames of every input that one frame of the result needs, and the frame that a filter makes of them.

use std::collections::BTreeMap;
use std::sync::Arc;

use anyhow::{Context, ensure};
use mlirexpr_runtime::{Clip, Filter, Inputs, Plane, PlaneMut, Property, PropertyWrite, Report};

use super::properties::PropertyFlag;
use super::window::Window;
use crate::console::Outcome;
use crate::media::{Frame, Source};

pub struct Job {
    number: u32,
    /// By input, and offset from the current frame.
    frames: BTreeMap<(usize, i32), Arc<Frame>>,
    /// The inputs that have just run out, and repeat their last frame from here on.
    ended: Vec<usize>,
}

/// What a filter makes of a [`Job`].
pub struct Filtered {
    pub number: u32,
    pub ended: Vec<usize>,
    /// The first input's frame.
    pub original: Arc<Frame>,
    pub result: Clip,
    pub planes: Vec<Vec<u8>>,
    pub writes: Vec<PropertyWrite>,
}

/// Reads the inputs in step, for as long as the first lasts. Each job has their current frames, and those of `others`.
pub fn read(sources: Vec<Source>, others: Vec<(usize, i32)>) -> impl Iterator<Item = Outcome<Job>> {
    let mut windows: Vec<_> = sources.into_iter().map(Window::new).collect();
    let mut read = move |number: u32| {
        let (mut frames, mut ended) = (BTreeMap::new(), Vec::new());
        for (index, window) in windows.iter_mut().enumerate() {
            let offsets = || others.iter().filter(|(input, _)| *input == index).map(|&(_, dt)| dt).chain([0]);
            window.forget_before(number.saturating_add_signed(offsets().fold(0, i32::min)));
            for dt in offsets() {
                frames.insert((index, dt), window.get(number.saturating_add_signed(dt))?);
            }
            match window.length() {
                Some(length) if length == number && index == 0 => return Ok(None),
                Some(length) if length == number => ended.push(index),
                _ => {}
            }
        }
        Ok(Some(Job { number, frames, ended }))
    };
    (0..).map_while(move |number| read(number).transpose())
}

impl Job {
    pub fn number(&self) -> u32 {
        self.number
    }

    /// The inputs, as if all their frames were like the current ones.
    pub fn clips(&self) -> Vec<Clip> {
        self.frames.iter().filter(|((_, dt), _)| *dt == 0).map(|(_, frame)| frame.clip).collect()
    }

    /// Refuses a filter that reads other frames than the job has, or frames of other shapes than it was made for.
    pub fn check(&self, filter: &Filter) -> Outcome {
        for (clip, dt) in filter.reads() {
            let unread = "the program reads other frames for this size or format than for that of frame 0";
            let [other, own] = [self.frames.get(&(clip, dt)).context(unread)?, &self.frames[&(clip, 0)]];
            let [other, own] = [other, own].map(|frame| frame.describe());
            ensure!(other == own, "clip {clip} is {own}, and the frame at offset {dt} is {other}");
        }
        Ok(())
    }

    /// Its frames, with the `given` properties.
    pub fn view<'a>(&'a self, given: &'a [PropertyFlag]) -> impl Inputs {
        View { frames: &self.frames, given }
    }

    pub fn filter(self, filter: &Filter, given: &[PropertyFlag]) -> Result<Filtered, Report> {
        let result = filter.output();
        let start = |(plane, shape): (usize, mlirexpr_runtime::Shape)| match filter.passed_on(plane) {
            Some(clip) => self.frames[&(clip, 0)].planes[plane].clone(),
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
        let writes = filter.run(self.number, &self.view(given), &mut outputs)?;
        let original = Arc::clone(&self.frames[&(0, 0)]);
        Ok(Filtered { number: self.number, ended: self.ended, original, result, planes, writes })
    }
}

struct View<'a> {
    frames: &'a BTreeMap<(usize, i32), Arc<Frame>>,
    given: &'a [PropertyFlag],
}

impl Inputs for View<'_> {
    fn plane(&self, clip: usize, dt: i32, plane: usize) -> Plane<'_> {
        let frame = &self.frames[&(clip, dt)];
        Plane { bytes: &frame.planes[plane], stride: frame.clip.plane(plane).row_bytes() }
    }

    fn property(&self, clip: usize, name: &str) -> Option<Property> {
        self.given.iter().rfind(|given| given.clip == clip && given.name == name).map(|given| given.value)
    }
}
