//! One filter's work on a device.

use std::io::Write;
use std::path::Path;
use std::sync::Arc;

use mlirexpr_backends::frame::Call;
use mlirexpr_backends::spirv::{self, Capabilities};
use mlirexpr_dialects::source::Sources;
use mlirexpr_dialects::{Diagnostic, Level};

use super::pipelines::Pipelines;
use super::shared::Shared;
use super::stream::Stream;
use crate::context_pool::on_large_stack;
use crate::options::GpuOptions;
use crate::platform;
use crate::report::Report;
use crate::summary::Summary;
use crate::unit::Unit;

pub(crate) struct Executor {
    planes: Vec<Plane>,
    num_streams: usize,
    shared: Arc<Shared>,
}

/// One plane that is computed.
struct Plane {
    index: usize,
    /// Planes with equal units share these.
    pipelines: Arc<Pipelines>,
    sources: Arc<Sources>,
}

impl Executor {
    /// Takes the checked unit of each plane that must be computed. `validate` puts the Khronos layer in between, and
    /// makes errors of all that it says.
    pub fn new(units: &[(usize, Unit, Summary)], options: &GpuOptions, validate: bool) -> Result<Self, Report> {
        if options.num_streams == 0 {
            return Err(Diagnostic::error("num_streams must be 1 or more").into());
        }
        let shared = Shared::open(options.device_id, validate)?;
        let capabilities = shared.device.capabilities.and(options.capabilities);
        let mut planes: Vec<Plane> = Vec::new();
        for (index, unit, summary) in units {
            let pipelines = match planes.iter().zip(units).find(|(_, (_, earlier, _))| earlier == unit) {
                Some((equal, _)) => Arc::clone(&equal.pipelines),
                None => compile(unit, summary, &shared, capabilities).map_err(|report| report.in_plane(*index))?,
            };
            planes.push(Plane { index: *index, pipelines, sources: Arc::clone(&summary.sources) });
        }
        if let Some(path) = &options.dump_spirv {
            dump(&planes, path)?;
        }
        shared.device.instance.check_validation()?;
        Ok(Self { planes, num_streams: options.num_streams, shared })
    }

    pub fn run(&self, call: &mut Call<'_, '_>) -> Result<(), Report> {
        if self.planes.is_empty() {
            return Ok(());
        }
        let Shared { device, streams } = &*self.shared;
        let pipelines: Vec<_> = self.planes.iter().map(|plane| &*plane.pipelines).collect();
        let stream = streams.lease(self.num_streams, |old| Stream::fit(old, device, &pipelines));
        let mut stream = stream.map_err(Diagnostic::from)?;
        for (position, plane) in self.planes.iter().enumerate() {
            call.first_plane = plane.index;
            plane.pipelines.program.upload(call, &mut stream.staging(position)).map_err(|error| plane.report(error))?;
        }
        // SAFETY: the stream has just been fitted to these pipelines.
        unsafe { stream.run(&pipelines) }.map_err(Diagnostic::from)?;
        device.instance.check_validation()?;
        for (position, plane) in self.planes.iter().enumerate() {
            call.first_plane = plane.index;
            plane.pipelines.program.download(&stream.staging(position), call).map_err(|error| plane.report(error))?;
        }
        Ok(())
    }
}

impl Drop for Executor {
    /// The streams may have grown for this filter alone.
    fn drop(&mut self) {
        self.shared.streams.free_idle();
    }
}

impl Plane {
    fn report(&self, error: Diagnostic) -> Report {
        Report::new(vec![error], &self.sources).in_plane(self.index)
    }
}

fn compile(
    unit: &Unit,
    summary: &Summary,
    shared: &Shared,
    capabilities: Capabilities,
) -> Result<Arc<Pipelines>, Report> {
    let program = unit.compile(summary, Level::Plane, |module, driver| {
        let interface = driver.step(module, &spirv::LOWERING, |module| spirv::lower(module, capabilities))?;
        spirv::compile(module, interface)
    })?;
    let program = Arc::new(program);
    // A driver's compiler recurses too.
    let pipelines = shared.streams.making_room(|| on_large_stack(|| Pipelines::new(&shared.device, &program)));
    Ok(Arc::new(pipelines.map_err(Diagnostic::from)?))
}

fn dump(planes: &[Plane], path: &Path) -> Result<(), Diagnostic> {
    let listing = |plane: &Plane| Ok(format!("; Plane {}\n{}", plane.index, plane.pipelines.program.disassemble()?));
    let text = planes.iter().map(listing).collect::<Result<String, Diagnostic>>()?;
    let written = platform::create(path).and_then(|mut file| file.write_all(text.as_bytes()));
    written.map_err(|error| Diagnostic::error(format!("cannot write the SPIR-V to {}: {error}", path.display())))
}
