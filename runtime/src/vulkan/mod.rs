//! Runs `VkExpr` on a Vulkan device.
//!
//! Filters share the [`Device`]. Each has its pipelines, and a few streams that each carry one frame at a time.

mod buffer;
mod device;
mod instance;
mod object;
mod pipelines;
mod pool;
mod stream;

use std::path::Path;
use std::sync::Arc;

use mlirexpr_backends::frame::Call;
use mlirexpr_backends::spirv::{self, Capabilities, Program};
use mlirexpr_dialects::source::Sources;
use mlirexpr_dialects::{Diagnostic, Level};

use self::device::Device;
use self::pipelines::Pipelines;
use self::pool::Pool;
use self::stream::Stream;
use crate::context_pool::on_large_stack;
use crate::summary::Summary;
use crate::{GpuOptions, Report, Unit};

pub(crate) struct Executor {
    // Streams refer to the pipelines, so they are dropped first.
    streams: Pool<Stream>,
    planes: Vec<Plane>,
    device: Arc<Device>,
}

/// One plane that is computed.
struct Plane {
    index: usize,
    /// Planes with equal units share this.
    code: Arc<Code>,
}

struct Code {
    program: Program,
    pipelines: Pipelines,
    sources: Arc<Sources>,
}

impl Executor {
    /// Takes the checked unit of each plane that must be computed. `validate` puts the Khronos layer in between, and
    /// makes errors of all that it says.
    pub fn new(units: &[(usize, Unit, Summary)], options: &GpuOptions, validate: bool) -> Result<Self, Report> {
        if options.num_streams == 0 {
            return Err(Diagnostic::error("num_streams must be 1 or more").into());
        }
        let device = Device::shared(options.device_id, validate)?;
        let capabilities = device.capabilities.and(options.capabilities);
        let mut planes: Vec<Plane> = Vec::new();
        for (index, unit, summary) in units {
            let code = match planes.iter().zip(units).find(|(_, (_, earlier, _))| earlier == unit) {
                Some((twin, _)) => Arc::clone(&twin.code),
                None => {
                    Arc::new(Code::new(unit, summary, &device, capabilities).map_err(|report| report.in_plane(*index))?)
                }
            };
            planes.push(Plane { index: *index, code });
        }
        if let Some(path) = &options.dump_spirv {
            dump(&planes, path)?;
        }
        device.instance.complaints()?;
        Ok(Self { streams: Pool::new(options.num_streams), planes, device })
    }

    pub fn run(&self, call: &mut Call<'_, '_>) -> Result<(), Report> {
        if self.planes.is_empty() {
            return Ok(());
        }
        let mut stream = self.streams.lease(|| Stream::new(&self.device, &self.planes))?;
        for (position, plane) in self.planes.iter().enumerate() {
            call.first_plane = plane.index;
            plane.code.program.upload(call, &mut stream.staging(position)).map_err(|error| plane.report(error))?;
        }
        stream.run()?;
        self.device.instance.complaints()?;
        for (position, plane) in self.planes.iter().enumerate() {
            call.first_plane = plane.index;
            plane.code.program.download(&stream.staging(position), call).map_err(|error| plane.report(error))?;
        }
        Ok(())
    }
}

impl Plane {
    fn report(&self, error: Diagnostic) -> Report {
        Report::new(vec![error], &self.code.sources).in_plane(self.index)
    }
}

impl Code {
    fn new(unit: &Unit, summary: &Summary, device: &Arc<Device>, capabilities: Capabilities) -> Result<Self, Report> {
        let program = unit.compile(summary, Level::Plane, |module, driver| {
            let interface = driver.step(module, &spirv::LOWERING, |module| spirv::lower(module, capabilities))?;
            spirv::compile(module, interface)
        })?;
        // A driver's compiler recurses too.
        let pipelines = on_large_stack(|| Pipelines::new(device, &program))?;
        Ok(Self { program, pipelines, sources: Arc::clone(&summary.sources) })
    }
}

fn dump(planes: &[Plane], path: &Path) -> Result<(), Diagnostic> {
    let listing = |plane: &Plane| Ok(format!("; Plane {}\n{}", plane.index, plane.code.program.disassemble()?));
    let text = planes.iter().map(listing).collect::<Result<String, Diagnostic>>()?;
    crate::platform::create(path)
        .and_then(|mut file| std::io::Write::write_all(&mut file, text.as_bytes()))
        .map_err(|error| Diagnostic::error(format!("cannot write the SPIR-V to {}: {error}", path.display())))
}

/// Says what Vulkan's error means while `doing` something.
fn failed(doing: &'static str) -> impl Fn(ash::vk::Result) -> Diagnostic {
    use ash::vk::Result as Code;
    move |code| match code {
        Code::ERROR_OUT_OF_DEVICE_MEMORY | Code::ERROR_OUT_OF_HOST_MEMORY => out_of_memory(doing),
        Code::ERROR_DEVICE_LOST => Diagnostic::error(format!("the Vulkan device was lost while {doing}"))
            .note("a driver resets the device if a frame takes too long")
            .help("shorten the program's loops, and create the filter again"),
        _ => Diagnostic::error(format!("Vulkan failed while {doing}: {code} ({code:?})")),
    }
}

fn out_of_memory(doing: &str) -> Diagnostic {
    Diagnostic::error(format!("Vulkan ran out of memory while {doing}"))
        .help("use fewer filters at once, or lower their num_streams")
}
