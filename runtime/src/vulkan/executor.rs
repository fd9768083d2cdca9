//! The work of one filter, or of one chain, on a device.

use std::io::Write;
use std::path::Path;
use std::sync::Arc;

use mlirexpr_backends::frame::{Call, Inputs, ResidentPlane};
use mlirexpr_backends::spirv::{self, Capabilities, Program, Residency};
use mlirexpr_dialects::ir::Module;
use mlirexpr_dialects::{Diagnostic, Level};

use super::commands::Recording;
use super::device::Device;
use super::error::{Cause, Error};
use super::host::{HostDevice, ResidentFrame, Retained};
use super::memory::FrameMemory;
use super::pipelines::Pipelines;
use super::shared::Shared;
use super::stream::Stream;
use crate::context_pool::on_large_stack;
use crate::options::GpuOptions;
use crate::platform;
use crate::report::Report;
use crate::summary::Summary;
use crate::unit::Unit;

/// Where filters run.
#[derive(Clone)]
pub(crate) struct Placement {
    device: Arc<Device>,
    capabilities: Capabilities,
    /// For a device of our own, its streams, and how many may be in use when a frame starts. A host's device has the
    /// planes already, and the host bounds the frames in flight.
    streams: Option<(Arc<Shared>, usize)>,
}

impl Placement {
    /// `validate` puts the Khronos layer in between, and makes errors of all that it says.
    pub fn own(options: &GpuOptions, validate: bool) -> Result<Self, Diagnostic> {
        if options.num_streams == 0 {
            return Err(Diagnostic::error("num_streams must be 1 or more"));
        }
        let shared = Shared::open(options.device_id, validate)?;
        Ok(Self::new(Arc::clone(&shared.device), options, Some((shared, options.num_streams))))
    }

    pub fn resident(host: Arc<dyn HostDevice>, options: &GpuOptions) -> Self {
        Self::new(Arc::new(Device::of_host(host)), options, None)
    }

    fn new(device: Arc<Device>, options: &GpuOptions, streams: Option<(Arc<Shared>, usize)>) -> Self {
        Self { capabilities: device.capabilities.and(options.capabilities), device, streams }
    }

    /// Whether the programs of both can run as one.
    pub fn is_same_as(&self, other: &Self) -> bool {
        (self.device.handle(), self.capabilities) == (other.device.handle(), other.capabilities)
    }

    fn compile(&self, unit: &Unit, summary: &Summary) -> Result<Arc<Pipelines>, Report> {
        let residency = if self.streams.is_some() { Residency::Host } else { Residency::Device };
        let program = unit.compile(summary, Level::Plane, |module, driver| {
            let lower = |module: &mut Module<'_>| spirv::lower(module, self.capabilities, residency);
            let interface = driver.step(module, &spirv::LOWERING, lower)?;
            spirv::compile(module, interface)
        })?;
        let program = Arc::new(program);
        // A driver's compiler recurses too.
        let create = || on_large_stack(|| Pipelines::new(&self.device, &program));
        let pipelines = match &self.streams {
            Some((shared, _)) => shared.streams.making_room(create),
            None => create(),
        };
        Ok(Arc::new(pipelines.map_err(Diagnostic::from)?))
    }

    fn check_validation(&self) -> Result<(), Diagnostic> {
        self.streams.as_ref().map_or(Ok(()), |(shared, _)| shared.own.instance.check_validation())
    }
}

pub(crate) struct Executor {
    pub planes: Vec<CheckedPlane>,
    /// By plane. Those with equal units share theirs.
    pipelines: Vec<Arc<Pipelines>>,
    pub placement: Placement,
}

/// The program of a plane that is computed or measured.
pub(crate) struct CheckedPlane {
    pub index: usize,
    pub unit: Unit,
    pub summary: Summary,
}

impl Executor {
    pub fn new(planes: Vec<CheckedPlane>, placement: Placement) -> Result<Self, Report> {
        let mut pipelines: Vec<Arc<Pipelines>> = Vec::new();
        for CheckedPlane { index, unit, summary } in &planes {
            pipelines.push(match pipelines.iter().zip(&planes).find(|(_, earlier)| earlier.unit == *unit) {
                Some((equal, _)) => Arc::clone(equal),
                None => placement.compile(unit, summary).map_err(|report| report.in_plane(*index))?,
            });
        }
        placement.check_validation()?;
        Ok(Self { planes, pipelines, placement })
    }

    /// Whether a shader can fail a frame. A driver may stop any loop, so more can than on a CPU.
    pub fn may_fail(&self) -> bool {
        self.programs().any(|(_, program)| program.may_fail())
    }

    pub fn dump(&self, path: &Path) -> Result<(), Diagnostic> {
        let mut text = String::new();
        for (plane, program) in self.programs() {
            text += &format!("; Plane {}\n{}", plane.index, program.disassemble()?);
        }
        let written = platform::create(path).and_then(|mut file| file.write_all(text.as_bytes()));
        written.map_err(|error| Diagnostic::error(format!("cannot write the SPIR-V to {}: {error}", path.display())))
    }

    /// Computes all planes in one submission. `inputs` are those of each plane's program, and `resident` is the frame
    /// if the device is a host's.
    pub fn run<'a>(
        &self,
        call: &mut Call<'a, '_>,
        inputs: &[&'a dyn Inputs],
        resident: Option<&dyn ResidentFrame>,
    ) -> Result<(), Report> {
        let device = &self.placement.device;
        match (&self.placement.streams, resident) {
            _ if self.planes.is_empty() => Ok(()),
            (Some((shared, most)), None) => {
                let stream = shared.streams.lease(*most, |old| Stream::fit(old, device, &shared.own, &self.pipelines));
                let Stream { commands, memory } = &mut *stream.map_err(Diagnostic::from)?;
                let planes = self.upload(call, inputs, None, memory)?;
                // SAFETY: the memory has just been fitted to these pipelines, and no plane is resident.
                let frame = unsafe { memory.bind(&self.pipelines, &planes) }.map_err(Diagnostic::from)?;
                commands.run(&frame).map_err(Diagnostic::from)?;
                self.placement.check_validation()?;
                self.download(memory, call)
            }
            (None, Some(resident)) => {
                let mut memory = FrameMemory::default().fit(device, &self.pipelines).map_err(Diagnostic::from)?;
                let planes = self.upload(call, inputs, Some(resident), &mut memory)?;
                // The commands may outlast this call, and the filter too.
                let retained = Arc::new((memory, self.pipelines.clone()));
                // SAFETY: the memory has just been fitted to these pipelines, and the host vouches for the planes.
                let frame = unsafe { retained.0.bind(&self.pipelines, &planes) }.map_err(Diagnostic::from)?;
                // SAFETY: the host's buffer is recording, and the host keeps all that the commands use.
                let mut record = |buffer| frame.record(&mut unsafe { Recording::new(&device.api, buffer) });
                let waits = self.programs().any(|(_, program)| program.gives_to_host());
                let failed = |why| Diagnostic::from(Error { doing: "computing the frame", cause: Cause::Other(why) });
                let bytes = self.programs().flat_map(|(_, program)| program.banks()).map(|bank| bank.bytes).sum();
                resident.submit(&mut record, Retained { objects: retained.clone(), bytes }, waits).map_err(failed)?;
                if waits { self.download(&retained.0, call) } else { Ok(()) }
            }
            _ => Err(Diagnostic::internal("the frame is not where the filter was made to find it").into()),
        }
    }

    /// Fills the staging memory, and gives the resident planes of each program.
    fn upload<'a>(
        &self,
        call: &mut Call<'a, '_>,
        inputs: &[&'a dyn Inputs],
        resident: Option<&dyn ResidentFrame>,
        memory: &mut FrameMemory,
    ) -> Result<Vec<Vec<ResidentPlane>>, Report> {
        let (mut all, most_bytes) = (Vec::new(), self.placement.capabilities.buffer_bytes as usize);
        for (position, (plane, program)) in self.programs().enumerate() {
            (call.first_plane, call.inputs) = (plane.index, inputs[position]);
            let planes = program.resident_planes(call, |index| resident?.output(index), most_bytes);
            let planes = planes.map_err(|error| plane.report(error))?;
            program.upload(call, &planes, &mut memory.staging_mut(position)).map_err(|error| plane.report(error))?;
            all.push(planes);
        }
        Ok(all)
    }

    fn download(&self, memory: &FrameMemory, call: &mut Call<'_, '_>) -> Result<(), Report> {
        for (position, (plane, program)) in self.programs().enumerate().filter(|(_, (_, it))| it.gives_to_host()) {
            call.first_plane = plane.index;
            program.download(&memory.staging(position), call).map_err(|error| plane.report(error))?;
        }
        Ok(())
    }

    fn programs(&self) -> impl Iterator<Item = (&CheckedPlane, &Program)> {
        self.planes.iter().zip(self.pipelines.iter().map(|pipelines| &*pipelines.program))
    }
}

impl Drop for Executor {
    /// The streams may have grown for this filter alone.
    fn drop(&mut self) {
        if let Some((shared, _)) = &self.placement.streams {
            shared.streams.free_idle();
        }
    }
}

impl CheckedPlane {
    pub fn new(index: usize, unit: Unit) -> Result<Self, Report> {
        Ok(Self { index, summary: unit.check().map_err(|report| report.in_plane(index))?, unit })
    }

    fn report(&self, error: Diagnostic) -> Report {
        Report::new(vec![error], &self.summary.sources).in_plane(self.index)
    }
}
