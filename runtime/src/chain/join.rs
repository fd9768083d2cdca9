//! Makes a chain of some members: its route, and a linked program for each plane that it computes.

use std::collections::HashMap;

use mlirexpr_backends::frame::{Call, Inputs, Plane, PlaneMut, Property, PropertyWrite, ResidentPlane};
use mlirexpr_passes::{Binding, Origin};

use super::code::Code;
use super::cut::Member;
use super::graph::{Input, Route, Vertex};
use crate::filter::Filter;
use crate::options::{Backend, Options};
use crate::report::Report;
use crate::unit::Unit;
use crate::vulkan::ResidentFrame;

pub struct Chain<H> {
    /// The head comes first.
    pub members: Vec<Member<H>>,
    pub route: Route<H>,
    programs: Vec<Program>,
    /// The code of each program.
    pub code: Code,
}

struct Program {
    /// For each of its clips, an input of the route and a plane of that. They are numbered in the order that they are
    /// met, so that planes with equal programs share their code.
    clips: Vec<(usize, usize)>,
}

/// Where a plane really is, once all that only pass it on are left out.
enum Source<'a, H> {
    Computed(&'a Member<H>, usize),
    Input(usize, usize),
}

impl<H: Clone + PartialEq> Chain<H> {
    /// `dumps` makes the programs write their IR where the head's `dump_ir` says.
    pub fn new(members: Vec<Member<H>>, dumps: bool) -> Self {
        let mut joiner = Joiner { members: &members, inputs: Vec::new() };
        // Also those that no plane needs, because their errors must still arrive.
        for member in &members {
            for input in member.vertex.route.inputs.iter().flatten() {
                joiner.follow(member, input);
            }
        }
        let filter = members.iter().find_map(|member| member.vertex.filter.as_ref());
        let mut options = filter.map_or_else(Options::default, |filter| filter.options().clone());
        options.dump_ir.take_if(|_| !dumps);

        let (head, mut shared, mut programs, mut units) = (&members[0], Vec::new(), Vec::new(), Vec::new());
        for plane in 0..head.vertex.route.shared.len() {
            let (member, own_plane) = match joiner.plane(head, plane) {
                Source::Input(input, shared_plane) => {
                    shared.push(Some((input, shared_plane)));
                    if !head.vertex.measures(plane) {
                        continue;
                    }
                    (head, plane)
                }
                Source::Computed(member, own_plane) => {
                    shared.push(None);
                    (member, own_plane)
                }
            };
            let mut linker =
                Linker { joiner: &mut joiner, filters: Vec::new(), numbers: HashMap::new(), clips: Vec::new() };
            linker.add(member, own_plane);
            programs.push(Program { clips: linker.clips });
            units.push((plane, Unit::linked(linker.filters, options.dump_ir.clone())));
        }
        let properties = joiner.properties(head, head.vertex.route.properties);
        let route = Route { inputs: joiner.inputs.into_iter().map(Some).collect(), shared, properties };
        let code = Code::new(units, options, filter.and_then(Filter::executor).map(|executor| &executor.placement));
        Self { members, route, programs, code }
    }
}

impl<H> Chain<H> {
    pub fn has_members(&self, members: &[Member<H>]) -> bool {
        self.members.iter().map(|member| member.vertex.id).eq(members.iter().map(|member| member.vertex.id))
    }

    /// Compiles it, or asks for that in the background, if its filters have earned it.
    pub fn compile_if_due(&self) {
        let filters = || self.members.iter().filter_map(|member| member.vertex.filter.as_ref());
        match &self.code {
            Code::Cpu(batch, _)
                if !self.programs.is_empty() && filters().all(|filter| filter.options().backend == Backend::Auto) =>
            {
                if filters().any(Filter::repays_llvm) {
                    batch.compile_in_background();
                }
            }
            // Shaders are never compiled in the background, where the work could outlive a host's device.
            code => _ = code.compile(),
        }
    }

    /// Computes the planes that the route does not share, and gives the head's totals. The chain has been compiled.
    pub fn run(
        &self,
        number: u32,
        inputs: &dyn Inputs,
        outputs: &mut [Option<PlaneMut<'_>>],
        resident: Option<&dyn ResidentFrame>,
    ) -> Result<Vec<PropertyWrite>, Report> {
        let renumbered: Vec<_> =
            self.programs.iter().map(|program| Renumbered { inputs, clips: &program.clips }).collect();
        let of_programs: Vec<_> = renumbered.iter().map(|inputs| inputs as &dyn Inputs).collect();
        let mut call = Call { number, inputs, outputs, first_plane: 0, writes: Vec::new() };
        self.code.run(&mut call, &of_programs, resident)?;
        Ok(call.writes)
    }
}

/// Follows edges through the members, and gathers the inputs at which they leave the chain.
struct Joiner<'a, H> {
    members: &'a [Member<H>],
    inputs: Vec<Input<H>>,
}

enum Edge<'a, H> {
    Member(&'a Member<H>),
    Input(usize),
}

impl<'a, H: Clone + PartialEq> Joiner<'a, H> {
    fn follow(&mut self, consumer: &Member<H>, input: &Input<H>) -> Edge<'a, H> {
        let id = input.producer.as_ref().map(|producer| producer.vertex.id);
        if let Some(member) = self.members.iter().find(|member| Some(member.vertex.id) == id) {
            return Edge::Member(member);
        }
        let last_frame = consumer.last_frame.min(input.last_frame);
        let is_same = |known: &Input<H>| {
            known.handle == input.handle && known.last_frame == last_frame && known.shift == input.shift
        };
        let known = self.inputs.iter().position(is_same);
        Edge::Input(known.unwrap_or_else(|| {
            self.inputs.push(Input { last_frame, ..input.clone() });
            self.inputs.len() - 1
        }))
    }

    fn plane(&mut self, member: &'a Member<H>, plane: usize) -> Source<'a, H> {
        match member.vertex.route.shared[plane] {
            Some((clip, plane)) => self.plane_of_clip(member, clip, plane),
            None => Source::Computed(member, plane),
        }
    }

    fn plane_of_clip(&mut self, member: &Member<H>, clip: usize, plane: usize) -> Source<'a, H> {
        match self.follow(member, member.vertex.route.input(clip)) {
            Edge::Member(producer) => self.plane(producer, plane),
            Edge::Input(input) => Source::Input(input, plane),
        }
    }

    /// The input that has the properties of a member's clip. Only a head changes them.
    fn properties(&mut self, member: &Member<H>, clip: usize) -> usize {
        match self.follow(member, member.vertex.route.input(clip)) {
            Edge::Member(producer) => self.properties(producer, producer.vertex.route.properties),
            Edge::Input(input) => input,
        }
    }
}

/// Lists the filters of one program, each after those that it reads.
struct Linker<'j, 'a, H> {
    joiner: &'j mut Joiner<'a, H>,
    filters: Vec<(Unit, Binding)>,
    /// The place in that list of each plane of a member.
    numbers: HashMap<(u64, usize), usize>,
    clips: Vec<(usize, usize)>,
}

impl<'a, H: Clone + PartialEq> Linker<'_, 'a, H> {
    fn add(&mut self, member: &'a Member<H>, plane: usize) -> usize {
        let Vertex { id, filter, .. } = &*member.vertex;
        if let Some(&number) = self.numbers.get(&(*id, plane)) {
            return number;
        }
        let (unit, summary) =
            filter.as_ref().and_then(|filter| filter.program(plane)).expect("a plane is shared or computed");
        let is_shorter = member.last_frame < self.joiner.members[0].last_frame;
        let mut binding = Binding { last_frame: is_shorter.then_some(member.last_frame), ..Binding::default() };
        for &read in &summary.facts.sampled {
            let input = member.vertex.input_of(read.clip, read.dt);
            let origin = match self.joiner.plane_of_clip(member, input, read.plane_for(plane)) {
                Source::Computed(producer, plane) => Origin::Filter(self.add(producer, plane)),
                Source::Input(input, plane) => Origin::Input(self.clip(input, plane)),
            };
            binding.samples.push((read, origin));
        }
        for &clip in &summary.facts.queried {
            let input = self.joiner.properties(member, clip);
            let known = self.clips.iter().position(|&(known, _)| known == input);
            binding.properties.push((clip, known.unwrap_or_else(|| self.clip(input, 0))));
        }
        self.numbers.insert((*id, plane), self.filters.len());
        self.filters.push((unit.clone(), binding));
        self.filters.len() - 1
    }

    fn clip(&mut self, input: usize, plane: usize) -> usize {
        self.clips.iter().position(|&known| known == (input, plane)).unwrap_or_else(|| {
            self.clips.push((input, plane));
            self.clips.len() - 1
        })
    }
}

/// The route's inputs, as one program numbers them.
struct Renumbered<'a> {
    inputs: &'a dyn Inputs,
    clips: &'a [(usize, usize)],
}

impl Inputs for Renumbered<'_> {
    fn plane(&self, clip: usize, _: i32, _: usize) -> Plane<'_> {
        let (input, plane) = self.clips[clip];
        self.inputs.plane(input, 0, plane)
    }

    fn resident_plane(&self, clip: usize, _: i32, _: usize) -> Option<ResidentPlane> {
        let (input, plane) = self.clips[clip];
        self.inputs.resident_plane(input, 0, plane)
    }

    fn property(&self, clip: usize, name: &str) -> Option<Property> {
        self.inputs.property(self.clips[clip].0, name)
    }
}
