//! A filter as a host drives it: for each frame, which clips to ask for, and what to run on them.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex};

use mlirexpr_backends::frame::{Inputs, Plane, PlaneMut, Property, PropertyWrite, ResidentPlane};
use mlirexpr_dialects::Diagnostic;

use super::code::Code;
use super::cut::{self, Alone, Member, Observed};
use super::demand;
use super::graph::{Input, Producer, Route, Shift, Vertex};
use super::join::Chain;
use crate::clip::Clip;
use crate::filter::Filter;
use crate::report::Report;
use crate::sync::lock;
use crate::vulkan::ResidentFrame;

/// By the time that a head has made this many frames, the other consumers of its producers have shown themselves.
const FRAMES_APART: u64 = 2;

pub struct Node<H> {
    pub(super) vertex: Arc<Vertex<H>>,
    choice: Mutex<Choice<H>>,
    frames_made: AtomicU64,
}

/// The chain that a node heads, if any, and the epoch in which it last chose.
struct Choice<H> {
    chain: Option<Arc<Chain<H>>>,
    epoch: u64,
}

impl<H: Clone + PartialEq> Node<H> {
    /// `inputs` are the clips that the filter was created with.
    pub fn of_filter(filter: Filter, inputs: Vec<Input<H>>) -> Result<Self, Report> {
        let (output, dumps) = (filter.output(), filter.options().dump_ir.is_some());
        let (current, shifted): (Vec<_>, Vec<_>) = filter.reads().partition(|&(_, dt)| dt == 0);
        let as_it_is = |(clip, input): (usize, &Input<H>)| current.contains(&(clip, 0)).then(|| input.clone());
        let shift = |&(clip, dt): &(usize, i32)| {
            let shift = Some(Shift { dt, end: inputs[clip].last_frame });
            Some(Input { last_frame: output.frames - 1, shift, ..inputs[clip].clone() })
        };
        let route = Route {
            inputs: inputs.iter().enumerate().map(as_it_is).chain(shifted.iter().map(shift)).collect(),
            shared: (0..output.format.planes()).map(|plane| Some((filter.passed_on(plane)?, plane))).collect(),
            properties: 0,
        };
        let node = Self::new(Vertex::new(output, Some(filter), route, shifted));
        if dumps {
            // A dump is made at creation, so it shows the largest chain that the node could head.
            let members = cut::select(&node.vertex, &Alone).members;
            if members.len() > 1 {
                match Chain::new(members, true).code {
                    // A chain may exceed a device's limits where its filters do not, and they then stay apart.
                    code @ Code::Gpu(_) => _ = code.compile(),
                    code => code.compile().map_err(|report| report.about("Expr"))?,
                }
            }
        }
        Ok(node)
    }

    /// A node that computes nothing. Each of its planes is a plane of an input, and `properties` is an input too.
    ///
    /// `clips` describes the inputs that have the planes.
    pub fn of_planes(output: Clip, clips: &[Clip], route: Route<H>) -> Result<Self, Report> {
        let shape =
            |shared: &Option<(usize, usize)>| shared.and_then(|(clip, plane)| clips.get(clip)?.planes().nth(plane));
        if !route.shared.iter().map(shape).eq(output.planes().map(Some)) {
            return Err(Diagnostic::error(format!("these planes do not make a clip of {}", output.format)).into());
        }
        Ok(Self::new(Vertex::new(output, None, route, Vec::new())))
    }

    fn new(vertex: Vertex<H>) -> Self {
        let choice = Mutex::new(Choice { chain: None, epoch: 0 });
        Self { vertex: Arc::new(vertex), choice, frames_made: AtomicU64::new(0) }
    }

    /// What a consumer of this node puts in its [`Input`].
    pub fn as_producer(&self) -> Producer<H> {
        Producer::new(&self.vertex)
    }

    /// The clips that the node may ask for, for the host's caches to know.
    ///
    /// Nodes that it could join are listed only if they are its own inputs. Whenever it asks for another, it does so in
    /// place of a member that lists it, and a host that heard of both would keep a cache for every step of a chain.
    pub fn dependencies(&self) -> Vec<Input<H>> {
        self.vertex.route.inputs.iter().flatten().cloned().chain(cut::possible_sources(&self.vertex)).collect()
    }

    /// Starts on a frame. The host gets the inputs of the request's route, and then runs it.
    pub fn request(self: &Arc<Self>, number: u32) -> Request<H> {
        let Vertex { id, demand, filter, .. } = &*self.vertex;
        if demand.note_request(*id, number) {
            self.vertex.activate();
        }
        let is_active = demand.is_active();
        let chain = if is_active { self.compiled_chain() } else { None };
        if let Some(filter) = filter {
            filter.defer_llvm(demand.is_in_chain());
        }
        let request = Request { node: Arc::clone(self), chain, number, is_expected: is_active };
        if is_active {
            request.route().edges().for_each(|(.., producer)| producer.vertex.demand.expect_request());
        }
        request
    }

    fn compiled_chain(&self) -> Option<Arc<Chain<H>>> {
        let Vertex { id, demand, .. } = &*self.vertex;
        // A member goes on with what it has, until its head stops asking.
        let is_head = !demand.is_member(*id);
        let chain = {
            let (mut choice, epoch) = (lock(&self.choice), demand::epoch());
            // No epoch marks the confirmation of a producer.
            if is_head && (choice.epoch != epoch || demand.requests().is_power_of_two()) {
                choice.epoch = epoch;
                self.choose(&mut choice.chain);
            }
            choice.chain.clone()?
        };
        if is_head && self.frames_made.load(Relaxed) >= FRAMES_APART {
            chain.compile_if_due();
        }
        if chain.code.has_failed() {
            // The filters still give the right result, and can have LLVM's code one by one.
            release(&chain.members, *id);
        }
        chain.code.is_compiled().then_some(chain)
    }

    fn choose(&self, chain: &mut Option<Arc<Chain<H>>>) {
        let (id, selection) = (self.vertex.id, cut::select(&self.vertex, &Observed));
        if let Some(old) = chain.take_if(|old| !old.has_members(&selection.members)) {
            release(&old.members, id);
        }
        selection.cuts.iter().for_each(|(vertex, _)| vertex.demand.cut(vertex.id));
        if selection.members.len() > 1 {
            let chain = chain.get_or_insert_with(|| Arc::new(Chain::new(selection.members, false)));
            if !chain.code.has_failed() {
                chain.members.iter().for_each(|member| member.vertex.demand.join(id));
            }
        }
    }
}

impl<H> Node<H> {
    /// Whether its next frame would come from a chain of just these members.
    pub(super) fn runs_as(&self, members: &[Member<H>]) -> bool {
        lock(&self.choice).chain.as_ref().is_some_and(|chain| chain.has_members(members) && chain.code.is_compiled())
    }
}

impl<H> Drop for Node<H> {
    fn drop(&mut self) {
        if let Some(chain) = lock(&self.choice).chain.take() {
            release(&chain.members, self.vertex.id);
        }
    }
}

fn release<H>(members: &[Member<H>], head: u64) {
    members.iter().for_each(|member| member.vertex.demand.leave(head));
}

/// One frame in the making. Its route stays as it is, whatever the node chooses meanwhile.
pub struct Request<H> {
    node: Arc<Node<H>>,
    chain: Option<Arc<Chain<H>>>,
    number: u32,
    /// Whether the nodes on its route were told of it.
    is_expected: bool,
}

impl<H> Request<H> {
    pub fn route(&self) -> &Route<H> {
        self.chain.as_ref().map_or(&self.node.vertex.route, |chain| &chain.route)
    }

    /// Computes each plane that the route does not share, and gives the changes to the properties.
    ///
    /// The clips of `inputs` are the route's inputs. Each is one frame, so none is asked for at an offset.
    pub fn run(&self, inputs: &dyn Inputs, outputs: &mut [Option<PlaneMut<'_>>]) -> Result<Vec<PropertyWrite>, Report> {
        self.run_on(inputs, outputs, None)
    }

    /// The same for a node whose filter is resident.
    pub fn run_resident(&self, frame: &dyn ResidentFrame) -> Result<Vec<PropertyWrite>, Report> {
        self.run_on(frame, &mut [], Some(frame))
    }

    fn run_on(
        &self,
        inputs: &dyn Inputs,
        outputs: &mut [Option<PlaneMut<'_>>],
        resident: Option<&dyn ResidentFrame>,
    ) -> Result<Vec<PropertyWrite>, Report> {
        self.node.frames_made.fetch_add(1, Relaxed);
        match (&self.chain, &self.node.vertex.filter) {
            (Some(chain), _) => chain.run(self.number, inputs, outputs, resident),
            (None, Some(filter)) => {
                filter.run_on(self.number, &Routed { inputs, vertex: &self.node.vertex }, outputs, resident)
            }
            (None, None) => Ok(Vec::new()),
        }
    }
}

/// A route's inputs, as its own filter knows them.
struct Routed<'a, H> {
    inputs: &'a dyn Inputs,
    vertex: &'a Vertex<H>,
}

impl<H> Inputs for Routed<'_, H> {
    fn plane(&self, clip: usize, dt: i32, plane: usize) -> Plane<'_> {
        self.inputs.plane(self.vertex.input_of(clip, dt), 0, plane)
    }

    fn resident_plane(&self, clip: usize, dt: i32, plane: usize) -> Option<ResidentPlane> {
        self.inputs.resident_plane(self.vertex.input_of(clip, dt), 0, plane)
    }

    fn property(&self, clip: usize, name: &str) -> Option<Property> {
        self.inputs.property(clip, name)
    }
}

impl<H> Drop for Request<H> {
    fn drop(&mut self) {
        if self.is_expected {
            self.route().edges().for_each(|(.., producer)| producer.vertex.demand.finish_request());
        }
    }
}
