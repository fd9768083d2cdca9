//! The frames of an input that a program can still ask for.

use std::collections::VecDeque;
use std::sync::Arc;

use anyhow::Context;

use crate::console::Outcome;
use crate::media::{Frame, Source};

pub(super) struct Window {
    source: Source,
    frames: VecDeque<Arc<Frame>>,
    /// How many have been read, of which `frames` are the last.
    read: u32,
    has_ended: bool,
}

impl Window {
    pub fn new(source: Source) -> Self {
        Self { source, frames: VecDeque::new(), read: 0, has_ended: false }
    }

    /// Frame `number`, or the last one if the input ends before that.
    pub fn get(&mut self, number: u32) -> Outcome<Arc<Frame>> {
        while self.read <= number && !self.has_ended {
            match self.source.read(self.read)? {
                Some(frame) => {
                    self.frames.push_back(Arc::new(frame));
                    self.read += 1;
                }
                None => self.has_ended = true,
            }
        }
        let age = self.read.saturating_sub(number + 1) as usize;
        self.frames.iter().nth_back(age).cloned().with_context(|| format!("{} has no frames", self.source.name))
    }

    /// How many frames the input has, once it has been read to its end.
    pub fn length(&self) -> Option<u32> {
        self.has_ended.then_some(self.read)
    }

    /// Lets go of the frames before `number`, but never of the last.
    pub fn forget_before(&mut self, number: u32) {
        let kept = self.read.saturating_sub(number).max(1) as usize;
        self.frames.drain(..self.frames.len().saturating_sub(kept));
    }
}
