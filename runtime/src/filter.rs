//! `Expr`, `SingleExpr` and `VkExpr`.

use std::collections::BTreeSet;
use std::sync::Arc;

use mlirexpr_backends::frame::Call;
use mlirexpr_dialects::Diagnostic;
use mlirexpr_dialects::settings::Mode;
use mlirexpr_dialects::target::Target;

use crate::clip::output_of;
use crate::platform::with_ieee_floats;
use crate::summary::Summary;
use crate::tiers::{Client, Kernel, fallback};
use crate::vulkan::{CheckedPlane, Executor, HostDevice, Placement, ResidentFrame};
use crate::{Backend, Clip, GpuOptions, Inputs, Options, PlaneMut, PropertyWrite, Report, Syntax, Typing, Unit, dump};

/// A checked program with its clips. It keeps nothing from one frame to the next.
pub struct Filter {
    name: &'static str,
    /// Its name and the start of its text.
    label: String,
    options: Options,
    output: Clip,
    /// Each frame that is read, as its clip and its offset from the current one.
    reads: BTreeSet<(usize, i32)>,
    reduces: bool,
    /// By plane: the clip whose plane is the result.
    passed_on: Vec<Option<usize>>,
    warnings: Vec<Report>,
    work: Work,
    client: Arc<Client>,
}

enum Work {
    /// A kernel for each plane that is computed or measured.
    Planes(Vec<(usize, Arc<Kernel>)>),
    Frame(Arc<Kernel>),
    Gpu(Executor),
}

impl Filter {
    /// Runs a text for each pixel. The last text serves the remaining planes, and an empty one passes clip 0's on.
    pub fn expr(clips: &[Clip], texts: &[impl AsRef<str>], options: &Options) -> Result<Self, Report> {
        Self::create("Expr", Mode::Pixel, texts, clips, options, |filter| {
            let mut kernels = Vec::new();
            for (plane, unit) in filter.units(clips, texts, options, cpu_target(options)?)? {
                let kernel = Kernel::new(unit, options).map_err(|report| report.in_plane(plane))?;
                if filter.adopt(plane, &kernel.summary) {
                    kernels.push((plane, kernel));
                }
            }
            Ok(Work::Planes(kernels))
        })
    }

    /// Runs a text once for each frame.
    pub fn single_expr(clips: &[Clip], text: &str, options: &Options) -> Result<Self, Report> {
        Self::create("SingleExpr", Mode::Frame, &[text], clips, options, |filter| {
            let kernel = Kernel::new(Unit::new(Mode::Frame, cpu_target(options)?, clips, 0, text, options)?, options)?;
            let Summary { sources, warnings, facts, .. } = &*kernel.summary;
            filter.reads.extend(facts.frames());
            facts.planes.iter().for_each(|&plane| filter.passed_on[plane] = None);
            let report = |warning: &Diagnostic| Report::new(vec![warning.clone()], sources).about(filter.name);
            filter.warnings = warnings.iter().map(report).collect();
            Ok(Work::Frame(kernel))
        })
    }

    /// [`Filter::expr`] on a Vulkan device.
    pub fn vk_expr(
        clips: &[Clip],
        texts: &[impl AsRef<str>],
        options: &Options,
        gpu: &GpuOptions,
    ) -> Result<Self, Report> {
        Self::on_device(clips, texts, options, gpu, || Placement::own(gpu, options.verify))
    }

    /// The same on a host's device, where all planes that it reads and writes are resident.
    pub fn resident_vk_expr(
        clips: &[Clip],
        texts: &[impl AsRef<str>],
        options: &Options,
        gpu: &GpuOptions,
        host: Arc<dyn HostDevice>,
    ) -> Result<Self, Report> {
        Self::on_device(clips, texts, options, gpu, || Ok(Placement::resident(host, gpu)))
    }

    fn on_device(
        clips: &[Clip],
        texts: &[impl AsRef<str>],
        options: &Options,
        gpu: &GpuOptions,
        placement: impl FnOnce() -> Result<Placement, Diagnostic>,
    ) -> Result<Self, Report> {
        Self::create("VkExpr", Mode::Pixel, texts, clips, options, |filter| {
            let mut planes = Vec::new();
            for (index, unit) in filter.units(clips, texts, options, Target::Gpu)? {
                let plane = CheckedPlane::new(index, unit)?;
                if filter.adopt(index, &plane.summary) {
                    planes.push(plane);
                }
            }
            let executor = Executor::new(planes, placement()?)?;
            gpu.dump_spirv.as_deref().map(|path| executor.dump(path)).transpose()?;
            Ok(Work::Gpu(executor))
        })
    }

    /// The clip that the filter makes.
    pub fn output(&self) -> Clip {
        self.output
    }

    pub fn warnings(&self) -> &[Report] {
        &self.warnings
    }

    /// The frames whose samples or properties a frame needs, each as its clip and its offset. The current frame of
    /// clip 0 is always needed, for the result's properties.
    pub fn reads(&self) -> impl Iterator<Item = (usize, i32)> {
        self.reads.iter().copied()
    }

    /// Whether a frame of an `Expr` or a `VkExpr` needs any plane of a clip, and not just its properties.
    pub fn needs_planes_of(&self, clip: usize) -> bool {
        let mut sampled = self.summaries().flat_map(|summary| &summary.facts.sampled);
        self.passed_on.contains(&Some(clip)) || sampled.any(|input| input.clip == clip)
    }

    /// Whether it takes totals over its planes.
    pub fn reduces(&self) -> bool {
        self.reduces
    }

    /// The clip whose same plane is the result as it stands. The host shares or copies such a plane itself.
    pub fn passed_on(&self, plane: usize) -> Option<usize> {
        self.passed_on[plane]
    }

    /// What would compute the first plane of the next frame, if that is done on the CPU. It is never [`Backend::Auto`].
    pub fn backend(&self) -> Option<Backend> {
        match &self.work {
            Work::Planes(kernels) => kernels.first().map(|(_, kernel)| kernel.backend()),
            Work::Frame(kernel) => Some(kernel.backend()),
            Work::Gpu(_) => None,
        }
    }

    /// Computes each plane of frame `number` that is not passed on, and gives the changes to clip 0's properties.
    pub fn run(
        &self,
        number: u32,
        inputs: &dyn Inputs,
        outputs: &mut [Option<PlaneMut<'_>>],
    ) -> Result<Vec<PropertyWrite>, Report> {
        self.run_on(number, inputs, outputs, None)
    }

    /// The same, with the frame if its planes are resident.
    pub(crate) fn run_on(
        &self,
        number: u32,
        inputs: &dyn Inputs,
        outputs: &mut [Option<PlaneMut<'_>>],
        resident: Option<&dyn ResidentFrame>,
    ) -> Result<Vec<PropertyWrite>, Report> {
        self.client.start_frame();
        let mut call = Call { number, inputs, outputs, first_plane: 0, writes: Vec::new() };
        let outcome = with_ieee_floats(|| match &self.work {
            _ if number >= self.output.frames => Err(Diagnostic::error("the clip has no such frame").into()),
            Work::Planes(kernels) => kernels.iter().try_for_each(|(plane, kernel)| {
                call.first_plane = *plane;
                kernel.run(&mut call, Some(&self.client)).map_err(|report| report.in_plane(*plane))
            }),
            Work::Frame(kernel) => kernel.run(&mut call, Some(&self.client)),
            Work::Gpu(executor) => executor.run(&mut call, &[inputs; 3], resident),
        });
        outcome.map(|()| call.writes).map_err(|report| report.about(format_args!("{}: frame {number}", self.name)))
    }

    pub(crate) fn label(&self) -> &str {
        &self.label
    }

    pub(crate) fn options(&self) -> &Options {
        &self.options
    }

    pub(crate) fn is_single_expr(&self) -> bool {
        matches!(self.work, Work::Frame(_))
    }

    pub(crate) fn executor(&self) -> Option<&Executor> {
        if let Work::Gpu(executor) = &self.work { Some(executor) } else { None }
    }

    /// The checked program of a plane of an `Expr` or a `VkExpr`, unless that is passed on unmeasured.
    pub(crate) fn program(&self, plane: usize) -> Option<(&Unit, &Summary)> {
        match &self.work {
            Work::Planes(kernels) => {
                kernels.iter().find(|(own, _)| *own == plane).map(|(_, kernel)| (kernel.unit(), &*kernel.summary))
            }
            Work::Gpu(executor) => {
                executor.planes.iter().find(|own| own.index == plane).map(|own| (&own.unit, &own.summary))
            }
            Work::Frame(_) => None,
        }
    }

    pub(crate) fn summaries(&self) -> impl Iterator<Item = &Summary> {
        (0..self.passed_on.len()).filter_map(|plane| Some(self.program(plane)?.1))
    }

    /// Whether it does enough work to repay LLVM's time.
    pub(crate) fn repays_llvm(&self) -> bool {
        self.client.repays_llvm() || self.backend() == Some(Backend::Llvm)
    }

    /// Says whether a chain is to take its place. If so, it asks for no code of its own from LLVM.
    pub(crate) fn defer_llvm(&self, is_deferred: bool) {
        self.client.defer(is_deferred);
    }

    fn create(
        name: &'static str,
        mode: Mode,
        texts: &[impl AsRef<str>],
        clips: &[Clip],
        options: &Options,
        plan: impl FnOnce(&mut Self) -> Result<Work, Report>,
    ) -> Result<Self, Report> {
        let create = || {
            let output = output_of(mode, clips, options)?;
            options.dump_ir.as_deref().map(dump::start).transpose()?;
            let mut filter = Self {
                name,
                label: label(name, texts),
                options: options.clone(),
                output,
                reads: BTreeSet::from([(0, 0)]),
                reduces: false,
                passed_on: vec![Some(0); output.format.planes()],
                warnings: Vec::new(),
                work: Work::Planes(Vec::new()),
                client: Arc::default(),
            };
            filter.work = plan(&mut filter)?;
            if filter.backend() == Some(Backend::Interpreter) {
                filter.warnings.extend(fallback::warning(options.backend).map(|it| Report::from(it).about(name)));
            }
            Ok(filter)
        };
        create().map_err(|report: Report| report.describing(clips).about(name))
    }

    /// A unit for each plane, unless its text is empty and its samples need no conversion.
    fn units(
        &self,
        clips: &[Clip],
        texts: &[impl AsRef<str>],
        options: &Options,
        target: Target,
    ) -> Result<Vec<(usize, Unit)>, Diagnostic> {
        let format = self.output.format;
        if texts.is_empty() {
            return Err(Diagnostic::error("at least one expression is needed"));
        } else if texts.len() > format.planes() {
            let (texts, planes) = (texts.len(), format.planes());
            return Err(Diagnostic::error(format!("more expressions ({texts}) than {format} has planes ({planes})")));
        }
        let mut units = Vec::new();
        for plane in 0..format.planes() {
            let text = texts[plane.min(texts.len() - 1)].as_ref();
            if !text.chars().all(|character| character.is_whitespace() || character == '\u{feff}') {
                units.push((plane, Unit::new(Mode::Pixel, target, clips, plane, text, options)?));
            } else if format.planes() != clips[0].format.planes() {
                let error = format!("plane {plane} needs a program, because {format} is not of clip 0's colour family");
                return Err(Diagnostic::error(error)
                    .about_clip(0)
                    .help("write `x^0` for a copy of clip 0's first plane"));
            } else if format.sample != clips[0].format.sample {
                let plain = Options { syntax: Syntax::Postfix, typing: Typing::Float, ..options.clone() };
                units.push((plane, Unit::new(Mode::Pixel, target, clips, plane, "x", &plain)?));
            }
        }
        Ok(units)
    }

    /// Takes in what checking a plane's text found, and says whether the text must be run.
    fn adopt(&mut self, plane: usize, summary: &Summary) -> bool {
        self.reads.extend(summary.facts.frames());
        self.reduces |= summary.facts.footprint.reduces;
        for warning in &summary.warnings {
            // One text often serves several planes, and one warning about it is enough.
            if !self.warnings.iter().any(|report| report.says(warning)) {
                let report = Report::new(vec![warning.clone()], &summary.sources);
                self.warnings.push(report.in_plane(plane).about(self.name));
            }
        }
        self.passed_on[plane] = summary.facts.copy_of;
        summary.facts.copy_of.is_none() || summary.facts.footprint.reduces
    }
}

fn cpu_target(options: &Options) -> Result<Target, Diagnostic> {
    if options.cpu.is_supported() {
        Ok(options.cpu.target())
    } else {
        Err(Diagnostic::error(format!("this CPU cannot run code for {}", options.cpu)))
    }
}

fn label(name: &str, texts: &[impl AsRef<str>]) -> String {
    const LONGEST: usize = 48;
    let text = texts.iter().map(|text| text.as_ref().trim()).find(|text| !text.is_empty()).unwrap_or_default();
    // On one line, a comment would seem to cover the code after it. No postfix token is a lone `#`.
    let code = text.lines().flat_map(|line| line.split_whitespace().take_while(|&word| word != "#"));
    let mut characters = code.flat_map(|word| std::iter::once(' ').chain(word.chars())).skip(1);
    let start: String = characters.by_ref().take(LONGEST).collect();
    format!("{name} {start:?}{}", if characters.next().is_some() { "..." } else { "" })
}
