//! One text with everything that decides what it compiles to, and its way down the pipeline.

use std::path::PathBuf;
use std::sync::Arc;

use mlirexpr_backends::frame::{Call, Inputs};
use mlirexpr_backends::interpreter::Interpreter;
use mlirexpr_dialects::constant::Constant;
use mlirexpr_dialects::ir::{Context, Module};
use mlirexpr_dialects::ops::PROBED;
use mlirexpr_dialects::settings::Mode;
use mlirexpr_dialects::source::Sources;
use mlirexpr_dialects::target::Target;
use mlirexpr_dialects::video::Family;
use mlirexpr_dialects::{Diagnostic, Level, Settings};
use mlirexpr_frontends::{infix, postfix};
use mlirexpr_passes::{Binding, Driver, Linker, pipeline};

use crate::clip::output_of;
use crate::context_pool::{ModuleKey, Needs, with_context};
use crate::summary::{Facts, Summary};
use crate::{Clip, Cpu, Options, Report, Syntax, dump};

/// The module's attribute that names the CPU to tune for, unless that is the machine that compiles it.
pub const CPU_ATTRIBUTE: &str = "mlirexpr.cpu";

/// A program for one plane of an `Expr`, or for a whole frame. Equal units compile to equal code.
///
/// It holds no IR, which would keep a context alive: a compilation that finds no stored module reads the text again.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Unit {
    text: Arc<str>,
    source_name: String,
    /// Absent for postfix.
    infix: Option<infix::Options>,
    settings: Settings,
    cpu: Cpu,
    verify: bool,
    /// Whether it is compiled for a trace.
    probed: bool,
    dump_ir: Option<PathBuf>,
    /// Present if the text is the last filter of a chain.
    chain: Option<Arc<Chain>>,
}

/// The filters that are linked in ahead of a unit's own text, and what the clips of that text are.
#[derive(Debug, PartialEq, Eq, Hash)]
struct Chain {
    earlier: Vec<(Unit, Binding)>,
    binding: Binding,
}

impl Unit {
    /// `plane` is the one that an `Expr` computes. The other modes ignore it.
    pub fn new(
        mode: Mode,
        target: Target,
        clips: &[Clip],
        plane: usize,
        text: &str,
        options: &Options,
    ) -> Result<Self, Diagnostic> {
        let output = output_of(mode, clips, options)?;
        let adds_planes = output.format.planes() > clips[0].format.planes();
        let planes = |clip: &Clip| match mode {
            // No plane of such a clip answers to one of the result, so the program must name it.
            Mode::Pixel if adds_planes && clip.format.planes() < output.format.planes() => Vec::new(),
            Mode::Pixel => clip.planes().nth(plane).into_iter().collect(),
            Mode::Frame | Mode::Properties => clip.planes().collect(),
        };
        if mode == Mode::Pixel && plane >= output.format.planes() {
            return Err(Diagnostic::error(format!("{} has no plane {plane}", output.format)));
        }
        let default_limit = if mode == Mode::Frame { 1 << 32 } else { 1 << 20 };
        // Luma and chroma share their code unless the text names a constant that differs, or could paste one together.
        let may_ask = Constant::tells_chroma_apart(text) || (options.syntax == Syntax::Infix && text.contains('@'));
        let settings = Settings {
            mode,
            inputs: clips.iter().map(planes).collect(),
            planes: clips.iter().map(|clip| clip.planes().collect()).collect(),
            families: clips.iter().map(|clip| clip.format.family).collect(),
            is_chroma: may_ask && mode == Mode::Pixel && plane > 0 && output.format.family == Family::Yuv,
            outputs: if mode == Mode::Properties { Vec::new() } else { planes(&output) },
            // Rounded up, so that clips of nearly the same length share code.
            frames: output.frames.checked_next_power_of_two().unwrap_or(u32::MAX).min(1 << 31),
            boundary: options.boundary,
            accuracy: options.accuracy,
            typing: options.typing,
            loop_limit: Some(options.loop_limit.unwrap_or(default_limit)).filter(|&limit| limit != 0),
            optimise: options.opt_level > 1,
            target,
        };
        Ok(Self {
            text: text.into(),
            source_name: options.source_name.clone(),
            infix: infix_options(mode, target, clips, plane, text, options.syntax, &output),
            settings,
            cpu: options.cpu,
            verify: options.verify,
            probed: false,
            dump_ir: options.dump_ir.clone(),
            chain: None,
        })
    }

    /// One program for planes of several filters, each listed after those that it reads.
    pub(crate) fn linked(filters: Vec<(Self, Binding)>, dump_ir: Option<PathBuf>) -> Self {
        let mut earlier: Vec<_> = filters.into_iter().map(|(unit, binding)| (unit.quiet(), binding)).collect();
        let (last, binding) = earlier.pop().expect("a program has a filter");
        Self { dump_ir, chain: Some(Arc::new(Chain { earlier, binding })), ..last }
    }

    pub fn settings(&self) -> &Settings {
        &self.settings
    }

    /// The text, for [`Unit::parse`] and for rendering what it reports.
    pub fn sources(&self) -> Sources {
        Sources::new(&self.source_name, &self.text)
    }

    /// Runs the front end, for its warnings and a module that carries the settings.
    pub fn parse<'c>(
        &self,
        context: &'c Context,
        sources: &mut Sources,
    ) -> Result<(Module<'c>, Vec<Diagnostic>), Vec<Diagnostic>> {
        let (module, warnings) = match &self.infix {
            Some(options) => infix::parse(context, sources, options)?,
            None => postfix::parse(context, sources, self.settings.mode)?,
        };
        self.annotate(&module);
        Ok((module, warnings))
    }

    /// Writes into a module all that decides how it is compiled from here on.
    pub(crate) fn annotate(&self, module: &Module<'_>) {
        module.set_settings(&self.settings);
        if self.cpu != Cpu::Native {
            module.set_text(CPU_ATTRIBUTE, &self.cpu.to_string());
        }
        if self.probed {
            module.set_text(PROBED, "");
        }
    }

    /// A driver that verifies and dumps as the options ask.
    pub(crate) fn driver(&self) -> Driver<'_> {
        let driver = Driver::default().verifying(self.verify);
        if self.dump_ir.is_some() { driver.observed_by(|step, module, _| self.dump(module, step.name)) } else { driver }
    }

    pub(crate) fn text_bytes(&self) -> usize {
        let earlier = self.chain.iter().flat_map(|chain| &chain.earlier);
        self.text.len() + earlier.map(|(unit, _)| unit.text.len()).sum::<usize>()
    }

    /// The same without a dump.
    fn quiet(self) -> Self {
        Self { dump_ir: None, ..self }
    }

    /// The same with a probe at each token or statement.
    pub(crate) fn probed(self) -> Self {
        Self { probed: true, infix: self.infix.map(|infix| infix::Options { probed: true, ..infix }), ..self }
    }

    /// The same program for another back end. Neither choice has a say before `kernel` IR.
    pub(crate) fn retargeted(&self, target: Target, optimise: bool) -> Self {
        Self { settings: Settings { target, optimise, ..self.settings.clone() }, ..self.clone() }
    }

    /// Does just enough to report every mistake, and stores the module for the first compilation.
    pub(crate) fn check(&self) -> Result<Summary, Report> {
        let quiet = self.clone().quiet();
        let mut sources = self.sources();
        let outcome = with_context(self.needs(None), |mut lease| {
            let (module, warnings) = quiet.bind(lease.context, &mut sources)?;
            Ok((Facts::of(&module), warnings, lease.store(module)))
        })?;
        let sources = Arc::new(sources);
        let (facts, warnings, key) = outcome.map_err(|errors| Report::new(errors, &sources))?;
        Ok(Summary { sources, warnings, facts, module: key })
    }

    /// Takes a checked unit down to `level`, and hands the module to a back end.
    pub(crate) fn compile<T>(
        &self,
        summary: &Summary,
        level: Level,
        back_end: impl FnOnce(&mut Module<'_>, &mut Driver<'_>) -> Result<T, Diagnostic>,
    ) -> Result<T, Report> {
        // A dump shows the whole way down.
        let key = self.dump_ir.is_none().then_some(summary.module);
        let outcome = with_context(self.needs(key), |mut lease| {
            let mut module = match key.and_then(|key| lease.take(key)) {
                Some(module) => module,
                None => self.bind(lease.context, &mut self.sources())?.0,
            };
            // A stored module may have been bound for another back end.
            module.retarget(&self.settings);
            let mut driver = self.driver();
            driver.run(&mut module, pipeline::between(Level::Kernel, level)).map_err(|error| vec![error])?;
            back_end(&mut module, &mut driver).map_err(|error| vec![error])
        })?;
        outcome.map_err(|errors| Report::new(errors, &summary.sources))
    }

    /// Whether any pixel of frame `number` fails on the interpreter as `report` says. Tests ask this of other back ends'
    /// errors, since those need not meet the same pixel first.
    pub fn can_fail_with(
        &self,
        report: &Report,
        number: u32,
        plane: usize,
        inputs: &dyn Inputs,
    ) -> Result<bool, Report> {
        let interpreter = self.compile(&self.check()?, Level::Kernel, |module, _| Interpreter::new(module))?;
        let call = Call { number, inputs, outputs: &mut [], first_plane: plane, writes: Vec::new() };
        Ok(interpreter.can_fail_with(&call, |fault| report.says(fault))?)
    }

    fn needs(&self, key: Option<ModuleKey>) -> Needs {
        Needs { is_shallow: self.infix.is_none() && self.chain.is_none() && self.text.len() <= 1024, key }
    }

    /// From the text to `kernel` IR, with the front end's warnings.
    fn bind<'c>(
        &self,
        context: &'c Context,
        sources: &mut Sources,
    ) -> Result<(Module<'c>, Vec<Diagnostic>), Vec<Diagnostic>> {
        if let Some(chain) = &self.chain {
            return Ok((self.link(chain, context, sources)?, Vec::new()));
        }
        let (mut module, warnings) = self.parse(context, sources)?;
        self.dump(&module, "the front end").map_err(|error| vec![error])?;
        if self.verify {
            module.verify().map_err(|error| vec![error.note("after the front end")])?;
        }
        self.driver().run(&mut module, pipeline::between(Level::Rpn, Level::Kernel)).map_err(|error| vec![error])?;
        Ok((module, warnings))
    }

    /// Only the last filter can fail a frame, so `sources` need hold no other's text.
    fn link<'c>(
        &self,
        chain: &Chain,
        context: &'c Context,
        sources: &mut Sources,
    ) -> Result<Module<'c>, Vec<Diagnostic>> {
        let mut linker = Linker::new(context);
        for (unit, binding) in &chain.earlier {
            linker.add(&unit.bind(context, &mut unit.sources())?.0, binding);
        }
        let last = Self { chain: None, ..self.clone().quiet() };
        let module = linker.finish(&last.bind(context, sources)?.0, &chain.binding);
        self.annotate(&module);
        self.dump(&module, "linking the chain").map_err(|error| vec![error])?;
        Ok(module)
    }

    fn dump(&self, module: &Module<'_>, after: &str) -> Result<(), Diagnostic> {
        match &self.dump_ir {
            Some(path) => dump::append(path, module, after),
            None => Ok(()),
        }
    }
}

/// The text of a program that is given as a file's bytes, in whatever encoding an editor saved them.
pub fn decode(bytes: &[u8]) -> Result<String, Report> {
    Ok(mlirexpr_frontends::decode(bytes)?)
}

/// What the infix front end is told, if it is the one to read the text.
fn infix_options(
    mode: Mode,
    target: Target,
    clips: &[Clip],
    plane: usize,
    text: &str,
    syntax: Syntax,
    output: &Clip,
) -> Option<infix::Options> {
    let describe = |&Clip { format, width, height, .. }: &Clip| infix::ClipInfo { format, width, height };
    let options = match syntax {
        Syntax::Postfix => return None,
        Syntax::Classic => infix::Options::new(infix::Syntax::Classic, mode),
        Syntax::Infix => infix::Options {
            gpu: target == Target::Gpu,
            // Planes share their code unless the text names the macro, or could paste its name together.
            plane: (text.contains("__PLANE_NO__") || text.contains('@')).then_some(plane),
            video: Some(infix::Video { inputs: clips.iter().map(describe).collect(), output: describe(output) }),
            ..infix::Options::new(infix::Syntax::Infix, mode)
        },
    };
    Some(options)
}
