//! `mlirexpr trace`: shows each step of one pixel's run.
//!
//! Ensures: the values are those that `mlirexpr run` computes, since the same lowering and the reference interpreter
//! give them. The steps up to a fault are shown before its message.

mod printer;
mod repeats;
mod store;
mod table;

use std::ops::ControlFlow;

use anyhow::{Context, bail, ensure};
use clap::Args;
use mlirexpr_dialects::target::Target;
use mlirexpr_runtime::{Backend, Clip, Filter, Format, GpuOptions, Mode, Options, Tracer, Unit};

use crate::console::{Console, Outcome};
use crate::flags::Language;
use crate::media::Source;
use crate::program::{Kind, Program};
use crate::run::frames::{self, Job};
use crate::run::inputs::InputFlags;
use printer::Printer;

#[derive(Args)]
pub struct Trace {
    #[command(flatten)]
    program: Program,
    #[command(flatten)]
    inputs: InputFlags,
    /// The pixel's column and row in its plane, from 0; `--mode single` has none
    #[arg(long, value_name = "X,Y", value_parser = pixel)]
    at: Option<[u32; 2]>,
    /// The frame, from 0
    #[arg(long, value_name = "N", default_value_t = 0)]
    frame: u32,
    /// The plane [default: 0]
    #[arg(long, value_name = "P")]
    plane: Option<usize>,
    /// The format of the result, as for `run`
    #[arg(long)]
    format: Option<Format>,
    /// Show every turn of every loop
    #[arg(long)]
    all: bool,
    #[command(flatten)]
    language: Language,
}

pub fn main(trace: &Trace, console: &mut Console<'_>) -> Outcome {
    let (mode, plane, pixel) = trace.subject()?;
    trace.inputs.check(&trace.program)?;
    let (texts, source_name) = trace.program.read()?;
    let options = trace.language.options().map_err(|error| console.relay(&error.into()))?;
    let options = Options { format: trace.format, source_name, backend: Backend::Interpreter, ..options };
    // The whole filter is made, though never run, so that the mistakes are those that `run` reports.
    let create = |clips: &[Clip]| {
        trace.program.mode.create(clips, &texts, &options, &GpuOptions::default()).map_err(|it| console.relay(&it))
    };

    let sources = trace.inputs.open()?;
    let given = trace.inputs.properties(&sources);
    let first = create(&sources.iter().map(|source| source.clip).collect::<Vec<_>>())?;
    let job = seek(sources, &first, trace.frame)?;
    let filter = create(&job.clips())?;
    job.check(&filter).with_context(|| format!("cannot compute frame {}", trace.frame))?;
    for warning in filter.warnings() {
        console.say(warning.render(console.colour()));
    }

    check_place(filter.output(), plane, pixel)?;
    let text = &texts[plane.min(texts.len() - 1)];
    ensure!(
        !text.trim_start_matches('\u{feff}').trim().is_empty(),
        "the program for plane {plane} is empty, so it takes the samples of clip 0"
    );
    let unit = Unit::new(mode, Target::Portable, &job.clips(), plane, text, &options);
    let tracer = unit.map_err(Into::into).and_then(Tracer::new).map_err(|report| console.relay(&report))?;

    let mut printer = Printer::new(&tracer, trace.all, &mut *console.out);
    let mut written = Ok(());
    let outcome = tracer.run(trace.frame, &job.view(&given), plane, pixel, |event| {
        written = printer.take(event);
        if written.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    });
    written.and(printer.finish()).context("cannot write the trace")?;
    outcome.map_err(|report| console.relay(&report))
}

impl Trace {
    /// The mode, the plane and the pixel.
    fn subject(&self) -> Outcome<(Mode, usize, [u32; 2])> {
        match (self.program.mode, self.at, self.plane) {
            (Kind::Expr, Some(pixel), plane) => Ok((Mode::Pixel, plane.unwrap_or(0), pixel)),
            (Kind::Expr, None, _) => bail!("say which pixel to trace, as in `--at 10,20`"),
            (Kind::Single, None, None) => Ok((Mode::Frame, 0, [0, 0])),
            (Kind::Single, ..) => bail!("`--mode single` runs once for a frame, so it takes no `--at` or `--plane`"),
            (Kind::Vk, ..) => bail!("a trace runs on the CPU; leave out `--mode vk` to trace the program as an Expr"),
        }
    }
}

fn pixel(text: &str) -> Result<[u32; 2], &'static str> {
    let pixel = text.split_once(',').and_then(|(x, y)| Some([x.trim().parse().ok()?, y.trim().parse().ok()?]));
    pixel.ok_or("expected a column and a row, such as 10,20")
}

/// Reads up to frame `number`, and gives all that `filter` needs for it.
fn seek(sources: Vec<Source>, filter: &Filter, number: u32) -> Outcome<Job> {
    let (name, mut last) = (sources[0].name.clone(), 0);
    for job in frames::read(sources, filter.reads().filter(|&(_, dt)| dt != 0).collect()) {
        let job = job?;
        last = job.number();
        if last == number {
            return Ok(job);
        }
    }
    bail!("{name} has no frame {number}: its last is frame {last}")
}

fn check_place(result: Clip, plane: usize, [x, y]: [u32; 2]) -> Outcome {
    let missing = || format!("the result is {}, which has no plane {plane}", result.format);
    let shape = result.planes().nth(plane).with_context(missing)?;
    let (width, height) = (shape.width, shape.height);
    ensure!(x < width && y < height, "pixel {x},{y} is outside plane {plane}, which is {width}x{height}");
    Ok(())
}
