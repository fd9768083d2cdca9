//! Our filters, and the edges between them. `H` is the host's handle to a clip, and equal handles are one clip.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use super::demand::Demand;
use crate::clip::Clip;
use crate::filter::Filter;

/// The clips that a frame is made from, and what it takes from them as it stands.
pub struct Route<H> {
    /// One frame each. `None` for a clip whose current frame is not read.
    pub inputs: Vec<Option<Input<H>>>,
    /// For each plane that is not computed, the input that has it, and its number there.
    pub shared: Vec<Option<(usize, usize)>>,
    /// The input whose properties the frame starts with.
    pub properties: usize,
}

impl<H> Route<H> {
    /// The inputs that are nodes, each with its index.
    pub(super) fn edges(&self) -> impl Iterator<Item = (usize, &Input<H>, &Producer<H>)> {
        self.inputs.iter().enumerate().filter_map(|(index, input)| {
            let input = input.as_ref()?;
            Some((index, input, input.producer.as_ref()?))
        })
    }

    pub(super) fn input(&self, index: usize) -> &Input<H> {
        self.inputs[index].as_ref().expect("a filter says which clips it reads")
    }
}

#[derive(Clone)]
pub struct Input<H> {
    /// Present if the clip is one of our nodes. It is dropped before the handle, which keeps that node alive, so
    /// freeing a long chain does not recurse.
    pub producer: Option<Producer<H>>,
    pub handle: H,
    /// The consumer's frame that stands for all later ones.
    pub last_frame: u32,
    /// Present if it is read at other frames than the consumer's own.
    pub shift: Option<Shift>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Shift {
    pub dt: i32,
    /// The last frame that the clip has.
    pub end: u32,
}

impl<H> Input<H> {
    /// The frame of the clip that the consumer's frame `number` needs.
    pub fn frame(&self, number: u32) -> u32 {
        let number = number.min(self.last_frame);
        self.shift.map_or(number, |Shift { dt, end }| number.saturating_add_signed(dt).min(end))
    }
}

/// A consumer's reference to a node.
#[derive(Clone)]
pub struct Producer<H> {
    pub(super) vertex: Arc<Vertex<H>>,
    /// The requests that it had had when the reference was made.
    earlier_requests: u64,
}

impl<H> Producer<H> {
    pub(super) fn new(vertex: &Arc<Vertex<H>>) -> Self {
        Self { vertex: Arc::clone(vertex), earlier_requests: vertex.demand.requests() }
    }

    /// Whether the node has been asked for a frame since. A host may know its nodes only by their addresses, and take a
    /// new clip for one that it is just freeing. This never holds of such a one.
    pub(super) fn is_confirmed(&self) -> bool {
        self.vertex.demand.requests() > self.earlier_requests
    }
}

/// All that other nodes see of a node.
pub(super) struct Vertex<H> {
    /// Greater than those of its producers.
    pub id: u64,
    pub output: Clip,
    /// `None` if it only picks planes and properties from its inputs.
    pub filter: Option<Filter>,
    /// Its route when it runs on its own.
    pub route: Route<H>,
    /// The clip and the offset of each of the route's last inputs, which are other frames of the clips before them.
    shifted: Vec<(usize, i32)>,
    pub demand: Demand,
}

impl<H> Vertex<H> {
    pub fn new(output: Clip, filter: Option<Filter>, route: Route<H>, shifted: Vec<(usize, i32)>) -> Self {
        static CREATED: AtomicU64 = AtomicU64::new(0);
        Self { id: CREATED.fetch_add(1, Relaxed) + 1, output, filter, route, shifted, demand: Demand::default() }
    }

    /// The input of its route that is frame `dt` of its filter's clip.
    pub fn input_of(&self, clip: usize, dt: i32) -> usize {
        let first = self.route.inputs.len() - self.shifted.len();
        self.shifted.iter().position(|&other| other == (clip, dt)).map_or(clip, |index| first + index)
    }

    /// Whether it takes totals over a plane that it passes on.
    pub fn measures(&self, plane: usize) -> bool {
        self.route.shared[plane].is_some() && self.filter.as_ref().is_some_and(|filter| filter.program(plane).is_some())
    }

    /// Counts it among the consumers of its producers. A node that nobody asks for frames should cut no chain.
    pub fn activate(&self) {
        if self.demand.activate() {
            self.route.edges().for_each(|(.., producer)| producer.vertex.demand.add_consumer());
        }
    }
}

impl<H> Drop for Vertex<H> {
    fn drop(&mut self) {
        if self.demand.is_active() {
            self.route.edges().for_each(|(.., producer)| producer.vertex.demand.remove_consumer());
        }
    }
}
