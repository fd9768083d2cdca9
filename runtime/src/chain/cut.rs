//! Chooses the members of a chain. A cut costs one trip through memory, so whatever is in doubt is cut.
//!
//! A filter of clips that vary has no one program to join. It is no [`Vertex`], and so cuts as a foreign filter does.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use mlirexpr_passes::Footprint;

use super::graph::{Input, Producer, Vertex};
use crate::filter::Filter;
use crate::options::Backend;
use crate::vulkan::Executor;

/// These bound the time to compile a chain, and its code. By then the cuts' trips through memory are a small part of
/// the work.
const MOST_NODES: usize = 48;
const MOST_SIZE: usize = 1200;
/// This bounds the scratch memory: a ring holds at most the rows that all the chain's taps span.
const MOST_REACH: u32 = 64;

/// Why a node is not joined to its consumer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::Display)]
pub enum Reason {
    #[strum(to_string = "one of the two has fuse=0")]
    OptedOut,
    #[strum(to_string = "a SingleExpr cannot be joined")]
    SingleExpr,
    #[strum(to_string = "the two run on different devices")]
    OtherDevice,
    #[strum(to_string = "one of the two is interpreted, or has opt_level=1")]
    NotOptimised,
    #[strum(to_string = "the two differ in backend or cpu")]
    OtherCode,
    #[strum(to_string = "one of the two writes pixels other than its own")]
    Scatters,
    #[strum(to_string = "it has a loop or an array that can fail a frame")]
    MayFail,
    #[strum(to_string = "it reduces, and its totals are properties of its own frames")]
    Reduces,
    #[strum(to_string = "its plane is measured and passed on, and so must exist")]
    Measured,
    #[strum(to_string = "it is read at another frame")]
    OtherFrame,
    #[strum(to_string = "it is read from a plane of another size")]
    OtherSize,
    #[strum(to_string = "it is read at computed coordinates")]
    Gathered,
    #[strum(to_string = "it is shorter, and its last frame would be computed again and again")]
    Repeats,
    #[strum(to_string = "something outside the chain reads it too")]
    Shared,
    #[strum(to_string = "one of its planes serves several planes of the result")]
    SharedPlane,
    #[strum(to_string = "the chain is as large as one may be")]
    Full,
    #[strum(to_string = "it has not been asked for a frame")]
    Unconfirmed,
}

/// What is known of the graph beyond the edges that lead up from the head.
pub trait View<H> {
    /// Whether anything reads the node, apart from `edges` inputs of the chain's own nodes.
    fn is_shared(&self, vertex: &Vertex<H>, edges: usize) -> bool;
    fn is_confirmed(&self, producer: &Producer<H>) -> bool;
    /// Tells of a node that has become a member.
    fn admit(&self, _: &Vertex<H>) {}
}

/// The graph as the requests so far have shown it.
pub struct Observed;

impl<H> View<H> for Observed {
    fn is_shared(&self, vertex: &Vertex<H>, edges: usize) -> bool {
        vertex.demand.is_read_outside() || vertex.demand.consumers() > edges
    }

    fn is_confirmed(&self, producer: &Producer<H>) -> bool {
        producer.is_confirmed()
    }

    fn admit(&self, vertex: &Vertex<H>) {
        vertex.activate();
    }
}

/// The graph as it would be if nothing else read any of it.
pub struct Alone;

impl<H> View<H> for Alone {
    fn is_shared(&self, _: &Vertex<H>, _: usize) -> bool {
        false
    }

    fn is_confirmed(&self, _: &Producer<H>) -> bool {
        true
    }
}

pub struct Member<H> {
    pub vertex: Arc<Vertex<H>>,
    /// The last of its frames that the head reads.
    pub last_frame: u32,
}

pub struct Selection<H> {
    /// The head comes first, and each consumer before its producers.
    pub members: Vec<Member<H>>,
    pub cuts: Vec<(Arc<Vertex<H>>, Reason)>,
}

/// A node that members read, and how they do.
struct Candidate<H> {
    member: Member<H>,
    edges: usize,
    /// For each of its planes, a bit for each plane of the head that needs it.
    needed_by: [u8; 3],
    objection: Option<Reason>,
}

#[derive(Clone, Copy, Default)]
struct Load {
    nodes: usize,
    size: usize,
    reach: u32,
}

impl Load {
    /// Each plane of the head is a program of its own, so a node counts as its largest.
    fn with<H>(self, vertex: &Vertex<H>) -> Self {
        Self {
            nodes: self.nodes + 1,
            size: self.size + footprints(vertex).map(|footprint| footprint.size).max().unwrap_or(0),
            reach: self.reach.saturating_add(footprints(vertex).map(|footprint| footprint.reach).max().unwrap_or(0)),
        }
    }

    fn fits(self) -> bool {
        self.nodes <= MOST_NODES && self.size <= MOST_SIZE && self.reach <= MOST_REACH
    }
}

pub fn select<H>(head: &Arc<Vertex<H>>, view: &impl View<H>) -> Selection<H> {
    let mut selection = Selection { members: Vec::new(), cuts: Vec::new() };
    let member = Member { vertex: Arc::clone(head), last_frame: head.output.frames - 1 };
    let mut candidates =
        BTreeMap::from([(head.id, Candidate { member, edges: 0, needed_by: [1, 2, 4], objection: None })]);
    let (mut load, mut first_filter) = (Load::default(), None::<Arc<Vertex<H>>>);
    // The latest first, so that all the members that read a node are known when its turn comes.
    while let Some((id, candidate)) = candidates.pop_last() {
        let vertex = &candidate.member.vertex;
        if id != head.id
            && let Some(reason) = objection(&candidate, view, load, first_filter.as_deref())
        {
            selection.cuts.push((Arc::clone(vertex), reason));
            continue;
        }
        view.admit(vertex);
        load = load.with(vertex);
        if first_filter.is_none() && vertex.filter.is_some() {
            first_filter = Some(Arc::clone(vertex));
        }
        propose_producers(&candidate, head.output.frames, view, &mut candidates);
        selection.members.push(candidate.member);
    }
    selection
}

fn objection<H>(
    candidate: &Candidate<H>,
    view: &impl View<H>,
    load: Load,
    first: Option<&Vertex<H>>,
) -> Option<Reason> {
    let vertex = &*candidate.member.vertex;
    let code =
        |vertex: &Vertex<H>| vertex.filter.as_ref().map(|filter| (filter.options().backend, filter.options().cpu));
    let is_computed_twice = |(shared, users): (&Option<_>, u8)| shared.is_none() && users.count_ones() > 1;
    if candidate.objection.is_some() {
        candidate.objection
    } else if view.is_shared(vertex, candidate.edges) {
        Some(Reason::Shared)
    } else if vertex.route.shared.iter().zip(candidate.needed_by).any(is_computed_twice) {
        Some(Reason::SharedPlane)
    } else if first.is_some_and(|first| differ_in_device(first, vertex)) {
        Some(Reason::OtherDevice)
    } else if first.is_some_and(|first| code(vertex).is_some() && code(vertex) != code(first)) {
        Some(Reason::OtherCode)
    } else if !load.with(vertex).fits() {
        Some(Reason::Full)
    } else {
        None
    }
}

fn propose_producers<H>(
    consumer: &Candidate<H>,
    frames: u32,
    view: &impl View<H>,
    candidates: &mut BTreeMap<u64, Candidate<H>>,
) {
    let vertex = &*consumer.member.vertex;
    for (clip, input, producer) in vertex.route.edges() {
        let last_frame = consumer.member.last_frame.min(input.last_frame);
        let candidate = candidates.entry(producer.vertex.id).or_insert_with(|| Candidate {
            member: Member { vertex: Arc::clone(&producer.vertex), last_frame },
            edges: 0,
            needed_by: [0; 3],
            objection: None,
        });
        candidate.edges += 1;
        for (plane, users) in consumer.needed_by.into_iter().enumerate() {
            for read in planes_read(vertex, plane, clip) {
                candidate.needed_by[read] |= users;
            }
        }
        // On its own, a node gives its last frame once, and the host keeps that.
        let repeats = last_frame != candidate.member.last_frame || last_frame + 1 < frames - frames / 4;
        if let Some(reason) = bars_edge(vertex, clip, &producer.vertex) {
            candidate.objection = Some(reason);
        } else if repeats {
            candidate.objection.get_or_insert(Reason::Repeats);
        } else if !view.is_confirmed(producer) {
            candidate.objection.get_or_insert(Reason::Unconfirmed);
        }
    }
}

/// The planes of input `clip` that go into a plane of the node, or into its totals.
fn planes_read<H>(vertex: &Vertex<H>, plane: usize, clip: usize) -> impl Iterator<Item = usize> {
    let shared = vertex.route.shared.get(plane).copied().flatten().filter(|&(from, _)| from == clip);
    let program = vertex.filter.as_ref().and_then(|filter| filter.program(plane));
    let sampled = program.into_iter().flat_map(|(_, summary)| &summary.facts.sampled);
    let sampled = sampled.filter(move |read| vertex.input_of(read.clip, read.dt) == clip);
    shared.map(|(_, read)| read).into_iter().chain(sampled.map(move |read| read.plane_for(plane)))
}

/// What keeps a producer from ever being joined to a consumer, whose input `clip` it is.
fn bars_edge<H>(consumer: &Vertex<H>, clip: usize, producer: &Vertex<H>) -> Option<Reason> {
    let planes = || 0..consumer.route.shared.len();
    let is_measured = |plane| consumer.measures(plane) && consumer.route.shared[plane] == Some((clip, plane));
    let size = |vertex: &Vertex<H>, plane| (vertex.output.plane(plane).width, vertex.output.plane(plane).height);
    let is_resized = |plane| {
        consumer.filter.is_some()
            && size(consumer, 0) == size(producer, 0)
            && planes_read(consumer, plane, clip).any(|read| size(producer, read) != size(consumer, plane))
    };
    let is_gathered = |footprint: &Footprint| footprint.gathered.iter().any(|read| read.clip == clip && read.dt == 0);
    if let Some(reason) = [consumer, producer].into_iter().find_map(|vertex| bars_filter(vertex.filter.as_ref()?)) {
        Some(reason)
    } else if differ_in_device(consumer, producer) {
        Some(Reason::OtherDevice)
    } else if footprints(producer).any(|footprint| footprint.may_fail)
        || producer.filter.as_ref().and_then(Filter::executor).is_some_and(Executor::may_fail)
    {
        // So only a head can fail, and an error comes from the same filter, plane and source as it would apart.
        Some(Reason::MayFail)
    } else if producer.filter.as_ref().is_some_and(Filter::reduces) {
        Some(Reason::Reduces)
    } else if planes().any(is_measured) {
        Some(Reason::Measured)
    } else if consumer.route.input(clip).shift.is_some() {
        Some(Reason::OtherFrame)
    } else if planes().any(is_resized) {
        Some(Reason::OtherSize)
    } else if footprints(consumer).any(is_gathered) {
        Some(Reason::Gathered)
    } else {
        None
    }
}

/// A node that only picks planes goes with any device.
fn differ_in_device<H>(one: &Vertex<H>, other: &Vertex<H>) -> bool {
    let (Some(one), Some(other)) = (&one.filter, &other.filter) else { return false };
    match (one.executor(), other.executor()) {
        (Some(one), Some(other)) => !one.placement.is_same_as(&other.placement),
        (one, other) => one.is_some() || other.is_some(),
    }
}

fn bars_filter(filter: &Filter) -> Option<Reason> {
    let options = filter.options();
    if filter.is_single_expr() {
        Some(Reason::SingleExpr)
    } else if !options.fuse {
        Some(Reason::OptedOut)
    } else if filter.backend() == Some(Backend::Interpreter) || options.opt_level == 1 {
        Some(Reason::NotOptimised)
    } else if filter.summaries().any(|summary| summary.facts.footprint.scatters) {
        Some(Reason::Scatters)
    } else {
        None
    }
}

fn footprints<H>(vertex: &Vertex<H>) -> impl Iterator<Item = &Footprint> {
    vertex.filter.iter().flat_map(Filter::summaries).map(|summary| &summary.facts.footprint)
}

/// The inputs of other nodes that `head` may come to read in their stead, and that it can never take in.
pub fn possible_sources<H: Clone + PartialEq>(head: &Vertex<H>) -> Vec<Input<H>> {
    let mut sources: Vec<Input<H>> = Vec::new();
    let (mut seen, mut level) = (BTreeSet::new(), vec![(head, head.output.frames - 1)]);
    for depth in 0..MOST_NODES {
        for (vertex, last_frame) in std::mem::take(&mut level) {
            for (clip, input) in vertex.route.inputs.iter().enumerate() {
                let Some(input) = input else { continue };
                let last_frame = last_frame.min(input.last_frame);
                let is_listed = |source: &Input<H>| source.handle == input.handle && source.shift == input.shift;
                match &input.producer {
                    Some(Producer { vertex: producer, .. }) if bars_edge(vertex, clip, producer).is_none() => {
                        if seen.insert(producer.id) {
                            level.push((producer, last_frame));
                        }
                    }
                    _ if depth == 0 || sources.iter().any(is_listed) => {}
                    _ => sources.push(Input { last_frame, ..input.clone() }),
                }
            }
        }
    }
    sources
}
