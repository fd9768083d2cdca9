//! From a call's arguments to the engine's options. An argument that a function lacks keeps its default.

use mlirexpr_runtime::{Accuracy, Cpu, Edge, Format, GpuOptions, Options, Syntax, Typing};
use vapoursynth4_rs::core::Core;

use crate::arguments::Arguments;
use crate::host::{Result, describe_format};

#[derive(strum::EnumString)]
#[strum(serialize_all = "lowercase")]
enum Compat {
    Akarin,
    Std,
}

pub fn options(arguments: Arguments<'_>, core: &Core) -> Result<Options> {
    let default = Options::default();
    let opt_level = arguments.integer(c"opt_level", 1..=i64::MAX)?;
    let compat: Option<Compat> = arguments.word(c"compat", "akarin or std")?;
    let (mirrors, loads_integers) = match compat {
        // akarin takes any number for these.
        Some(Compat::Akarin) => {
            let any = |name| arguments.integer(name, i64::MIN..=i64::MAX).map(Option::unwrap_or_default);
            (any(c"boundary")? != 0, any(c"opt")? & 1 == 1)
        }
        Some(Compat::Std) | None => (arguments.flag(c"boundary")?, arguments.flag(c"opt")?),
    };
    Ok(Options {
        format: format(arguments, core)?,
        boundary: if mirrors { Edge::Mirror } else { Edge::Clamp },
        dump_ir: arguments.path(c"dump_ir"),
        opt_level: opt_level.map_or(default.opt_level, |level| level.try_into().unwrap_or(u32::MAX)),
        accuracy: if arguments.integer(c"approx_math", 0..=2)? == Some(0) { Accuracy::Precise } else { Accuracy::Fast },
        syntax: syntax(arguments)?,
        typing: match (compat, loads_integers) {
            (Some(Compat::Std), true) => return Err(r#"error: `opt=1` contradicts `compat="std"`"#.to_owned().into()),
            (Some(Compat::Std), false) => Typing::Std,
            (_, true) => Typing::AkarinIntegers,
            (Some(Compat::Akarin), false) => Typing::Akarin,
            (None, false) => Typing::Float,
        },
        loop_limit: arguments.integer(c"loop_limit", 0..=i64::MAX)?.map(i64::unsigned_abs),
        backend: arguments.word(c"backend", "auto, llvm, cranelift or interpreter")?.unwrap_or(default.backend),
        cpu: arguments.word(c"cpu", &any_of(Cpu::NAMES))?.unwrap_or(default.cpu),
        fuse: arguments.integer(c"fuse", 0..=1)? != Some(0),
        ..default
    })
}

pub fn gpu_options(arguments: Arguments<'_>) -> Result<GpuOptions> {
    let streams = arguments.integer(c"num_streams", 1..=i64::MAX)?;
    Ok(GpuOptions {
        num_streams: streams.map_or(GpuOptions::default().num_streams, |count| count as usize),
        device_id: arguments.integer(c"device_id", -1..=i64::MAX)?.and_then(|id| id.try_into().ok()),
        dump_spirv: arguments.path(c"dump_glsl"),
        ..GpuOptions::default()
    })
}

/// A list as a sentence has it: "a, b or c".
fn any_of(names: &[&str]) -> String {
    match names {
        [others @ .., last] if !others.is_empty() => format!("{} or {last}", others.join(", ")),
        _ => names.concat(),
    }
}

fn format(arguments: Arguments<'_>, core: &Core) -> Result<Option<Format>> {
    let find = |id: i64| {
        let format = u32::try_from(id).ok().and_then(|id| describe_format(&core.get_video_format_by_id(id)));
        Ok(format.ok_or_else(|| format!("error: `format` must be a video format, and none has the id {id}"))?)
    };
    arguments.integer(c"format", i64::MIN..=i64::MAX)?.map(find).transpose()
}

fn syntax(arguments: Arguments<'_>) -> Result<Syntax> {
    match (arguments.word(c"syntax", "postfix, infix or classic")?, arguments.flag(c"infix")?) {
        (Some(Syntax::Postfix), true) => Err(r#"error: `infix=1` contradicts `syntax="postfix"`"#.to_owned().into()),
        (Some(syntax), _) => Ok(syntax),
        (None, true) => Ok(Syntax::Infix),
        (None, false) => Ok(Syntax::Postfix),
    }
}
