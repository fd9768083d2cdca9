//! `mlirexpr run`: filters files on the engine alone.
//!
//! Ensures: frames are computed in parallel and written in order, in memory that does not grow with their number.
//! An output file is replaced only once all of it has been written.

pub mod frames;
pub mod inputs;
mod ordered;
mod properties;
mod window;

use std::io::Write;
use std::path::PathBuf;
use std::sync::Arc;

use anyhow::{Context, ensure};
use clap::{Args, value_parser};
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use mlirexpr_dialects::source::Sources;
use mlirexpr_runtime::{Backend, Clip, Cpu, Filter, Format, GpuOptions, Options, Report, Varying};

use crate::console::{Console, Outcome, Rendered};
use crate::flags::{Language, cpus, one_of};
use crate::media::{Encoder, Source};
use crate::output::{Output, is_standard_output};
use crate::program::{Kind, Program};
use frames::{Filtered, Job};
use inputs::InputFlags;

#[derive(Args)]
pub struct Run {
    #[command(flatten)]
    program: Program,
    #[command(flatten)]
    inputs: InputFlags,
    /// A .y4m or .png file; - is y4m on standard output [default: -, but none with `--mode single`]
    #[arg(short, long)]
    output: Option<PathBuf>,
    /// A format whose sample type and depth the result takes, such as YUV420P10, and its family if its planes differ in number
    #[arg(long)]
    format: Option<Format>,
    /// Where the properties that the program writes are printed [default: standard output, or standard error if the video goes there]
    #[arg(long, value_name = "FILE")]
    props_output: Option<PathBuf>,
    /// The frames to compute at once [default: the number of cores]
    #[arg(long, value_name = "N", value_parser = value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
    #[command(flatten)]
    language: Language,
    #[command(flatten)]
    machine: Machine,
}

#[derive(Args)]
#[command(next_help_heading = "Machine")]
struct Machine {
    /// What runs the program on the CPU; all give the same bits
    #[arg(long, default_value = "auto", value_parser = one_of::<Backend>(&["auto", "llvm", "cranelift", "interpreter"]))]
    backend: Backend,
    /// The instructions that may be used
    #[arg(long, default_value = "native", value_parser = cpus())]
    cpu: Cpu,
    /// Write the IR after each pass to this file
    #[arg(long, value_name = "FILE")]
    dump_ir: Option<PathBuf>,
    /// The Vulkan device for `--mode vk`; -1 picks the best
    #[arg(long, value_name = "N", default_value_t = -1, allow_negative_numbers = true, value_parser = value_parser!(i32).range(-1..))]
    device_id: i32,
    /// The frames in flight on that device
    #[arg(long, value_name = "N", default_value_t = 8, value_parser = value_parser!(u16).range(1..))]
    num_streams: u16,
    /// Write the SPIR-V assembly to this file
    #[arg(long, value_name = "FILE", alias = "dump-glsl")]
    dump_spirv: Option<PathBuf>,
}

pub fn main(run: &Run, console: &mut Console<'_>) -> Outcome {
    let is_single = run.program.mode == Kind::Single;
    let has_video = run.output.is_some() || !is_single;
    let video_is_standard = has_video && run.output.as_deref().is_none_or(is_standard_output);
    let props_are_standard = run.props_output.as_deref().map_or(!video_is_standard, is_standard_output);
    run.inputs.check(&run.program)?;
    ensure!(
        !(video_is_standard && props_are_standard),
        "the video and the properties cannot both go to standard output"
    );
    ensure!(
        !(video_is_standard && console.out_is_terminal),
        "y4m would garble this terminal; give `-o FILE`, or a pipe"
    );

    let (texts, source_name) = run.program.read()?;
    let sources = run.inputs.open()?;
    let clips: Vec<_> = sources.iter().map(|source| source.clip).collect();
    let filters = run.filters(texts, source_name)?;
    let filter = first_filter(&filters, &sources, console)?;
    let has_props = is_single || filter.reduces();
    ensure!(has_props || run.props_output.is_none(), "only `--mode single` writes properties, or a reduction");
    let mut encoder = None;
    if has_video {
        let chosen = Encoder::new(run.output.as_deref(), &sources[0], filter.output())?;
        console.warn(chosen.warning().as_slice(), &Sources::new("", ""));
        encoder = Some(chosen);
    }

    let progress = progress(console.terminal, sources[0].length);
    let (colour, Console { out, errors, .. }) = (console.colour(), console);
    let (mut nowhere, mut video, mut props) = (std::io::sink(), None, None);
    let (for_video, for_props): (&mut (dyn Write + Send), &mut (dyn Write + Send)) =
        if video_is_standard { (*out, &mut nowhere) } else { (&mut nowhere, *out) };
    if has_video {
        video = Some(Output::open(run.output.as_deref(), for_video)?);
    }
    if has_props && (props_are_standard || run.props_output.is_some()) {
        props = Some(Output::open(run.props_output.as_deref(), for_props)?);
    }

    let names: Vec<_> = sources.iter().map(|source| source.name.clone()).collect();
    let given = run.inputs.properties(&sources);
    let work = |job: Job| {
        let (number, shapes) = (job.number(), job.clips());
        let render = |report: Report| Rendered(report.render(colour));
        let unfit = || format!("cannot compute frame {number}");
        let mut filter = Arc::clone(&filter);
        if shapes != clips {
            ensure!(run.program.mode != Kind::Vk, "{}: `--mode vk` needs frames of one size and format", unfit());
            let explain = |report| Rendered(format!("{}\nnote: this is about frame {number}", render(report).0));
            filter = filters.filter(&shapes).map_err(explain)?;
        }
        job.check(&filter).with_context(unfit)?;
        Ok(job.filter(&filter, &given).map_err(render)?)
    };
    let others = filter.reads().filter(|&(_, dt)| dt != 0).collect();
    ordered::process(frames::read(sources, others), run.threads(), work, |filtered| {
        let Filtered { number, ended, original, result, planes, writes } = filtered;
        // A still picture is meant to serve for every frame.
        if number > 1 {
            for name in ended.into_iter().map(|input| &names[input]) {
                progress
                    .suspend(|| writeln!(errors, "warning: {name} has no frame {number}, so its last one repeats"))?;
            }
        }
        if let Some((encoder, video)) = encoder.as_mut().zip(video.as_mut()) {
            let unfit = || format!("cannot write the result for frame {number} of {}", names[0]);
            encoder.check(result, &original).with_context(unfit)?;
            encoder.write(result, &planes, &original, video).with_context(|| format!("cannot write frame {number}"))?;
        }
        if has_props {
            let line = properties::json_line(number, &writes);
            let stream: &mut dyn Write = if let Some(props) = &mut props { props } else { errors };
            progress.suspend(|| stream.write_all(line.as_bytes())).context("cannot write the properties")?;
        }
        progress.inc(1);
        Ok(())
    })?;
    props.into_iter().chain(video).try_for_each(Output::finish)
}

impl Run {
    /// The filter for each size and format that the inputs come to have.
    fn filters(&self, texts: Vec<String>, source_name: String) -> Outcome<Varying> {
        let Machine { backend, cpu, device_id, num_streams, .. } = self.machine;
        let dump_ir = self.machine.dump_ir.clone();
        let options = self.language.options().map_err(|error| anyhow::anyhow!(error.message))?;
        let options = Options { format: self.format, source_name, backend, cpu, dump_ir, ..options };
        let gpu = GpuOptions {
            num_streams: num_streams.into(),
            device_id: device_id.try_into().ok(),
            dump_spirv: self.machine.dump_spirv.clone(),
            ..GpuOptions::default()
        };
        let kind = self.program.mode;
        Ok(Varying::new(move |clips| kind.create(clips, &texts, &options, &gpu)))
    }

    fn threads(&self) -> usize {
        self.threads.map_or_else(|| std::thread::available_parallelism().map_or(1, usize::from), usize::from)
    }
}

fn first_filter(filters: &Varying, sources: &[Source], console: &mut Console<'_>) -> Outcome<Arc<Filter>> {
    let clips: Vec<_> = sources.iter().map(|source| source.clip).collect();
    let filter = filters.filter(&clips).map_err(|report| {
        // The engine knows clips only by their numbers.
        let differs = |clip: &Clip| Clip { frames: clips[0].frames, ..*clip } != clips[0];
        let mut text = report.render(console.colour());
        for (index, Source { name, clip, .. }) in sources.iter().enumerate().filter(|_| clips.iter().any(differs)) {
            text += &format!(
                "\nnote: clip {index} is {name}, whose frame 0 is {}x{} {}",
                clip.width, clip.height, clip.format
            );
        }
        Rendered(text)
    })?;
    for warning in filter.warnings() {
        console.say(warning.render(console.colour()));
    }
    Ok(filter)
}

fn progress(is_watched: bool, frames: Option<u32>) -> ProgressBar {
    let (bar, template) = match frames {
        _ if !is_watched => return ProgressBar::hidden(),
        Some(1) => return ProgressBar::hidden(),
        Some(frames) => (ProgressBar::new(frames.into()), "{wide_bar} {pos}/{len} frames, {per_sec}, {eta} left"),
        None => (ProgressBar::new_spinner(), "{spinner} {pos} frames, {per_sec}"),
    };
    bar.with_style(ProgressStyle::with_template(template).expect("the template is valid"))
        .with_finish(ProgressFinish::AndClear)
}
