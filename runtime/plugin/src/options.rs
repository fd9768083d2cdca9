//! From a call's arguments to the engine's options. An argument that a function lacks keeps its default.

use mlirexpr_runtime::{Compat, Cpu, Format, GpuOptions, LanguageArguments, Options, Report, Syntax};
use vapoursynth4_rs::core::Core;

use crate::host::arguments::Arguments;
use crate::host::{Result, describe_format};

pub fn options(arguments: Arguments<'_>, core: &Core) -> Result<Options> {
    let options = language(arguments)?.options().map_err(|error| Report::from(error).to_string())?;
    Ok(Options {
        format: format(arguments, core)?,
        dump_ir: arguments.path(c"dump_ir"),
        backend: arguments.word(c"backend", "auto, llvm, cranelift or interpreter")?.unwrap_or(options.backend),
        cpu: arguments.word(c"cpu", &any_of(Cpu::NAMES))?.unwrap_or(options.cpu),
        fuse: arguments.integer(c"fuse", 0..=1)? != Some(0),
        ..options
    })
}

fn language(arguments: Arguments<'_>) -> Result<LanguageArguments> {
    let compat = arguments.word(c"compat", &any_of(Compat::NAMES))?;
    let (boundary, opt) = match compat {
        // akarin takes any number for these.
        Some(Compat::Akarin) => {
            let any = |name| arguments.integer(name, i64::MIN..=i64::MAX).map(Option::unwrap_or_default);
            (any(c"boundary")? != 0, any(c"opt")? & 1 == 1)
        }
        Some(Compat::Std) | None => (arguments.flag(c"boundary")?, arguments.flag(c"opt")?),
    };
    let saturate = |number: i64| u32::try_from(number).unwrap_or(u32::MAX);
    Ok(LanguageArguments {
        syntax: arguments.word(c"syntax", &any_of(Syntax::NAMES))?,
        infix: arguments.flag(c"infix")?,
        boundary,
        approx_math: arguments.integer(c"approx_math", 0..=2)?.map(saturate),
        opt_level: arguments.integer(c"opt_level", 1..=i64::MAX)?.map(saturate),
        compat,
        opt,
        loop_limit: arguments.integer(c"loop_limit", 0..=i64::MAX)?.map(i64::unsigned_abs),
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
