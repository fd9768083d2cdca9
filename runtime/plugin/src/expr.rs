//! `Expr`, `SingleExpr` and `VkExpr`: the functions that compute pixels.

use std::ffi::CStr;

use mlirexpr_runtime::chain::Node;
use mlirexpr_runtime::{Clip, Filter, Options, Report};
use vapoursynth4_rs::core::CoreRef;
use vapoursynth4_rs::map::MapRef;
use vapoursynth4_rs::{SampleType, VideoInfo};

use crate::arguments::Arguments;
use crate::host::{self, Error, Function, Input, Result, Source};
use crate::nodes::{self, Computed};
use crate::options::{gpu_options, options};

pub struct Expr;

impl Function for Expr {
    const NAME: &CStr = c"Expr";
    const ARGUMENTS: &CStr = c"clips:vnode[];expr:data[];format:int:opt;boundary:int:opt;\
        dump_ir:data:opt;opt_level:int:opt;approx_math:int:opt;infix:int:opt;\
        syntax:data:opt;compat:data:opt;opt:int:opt;loop_limit:int:opt;backend:data:opt;cpu:data:opt;fuse:int:opt;";

    fn call(arguments: Arguments<'_>, _: MapRef<'_>, core: CoreRef<'_>) -> Result<Option<Box<dyn Source>>> {
        create(arguments, core, |clips, texts, options| Filter::expr(clips, texts, &options))
    }
}

/// `Expr` with akarin's arguments and its integer rules.
pub struct AkarinExpr;

impl Function for AkarinExpr {
    const NAME: &CStr = c"Expr";
    const ARGUMENTS: &CStr = c"clips:vnode[];expr:data[];format:int:opt;opt:int:opt;boundary:int:opt;";

    fn call(arguments: Arguments<'_>, _: MapRef<'_>, core: CoreRef<'_>) -> Result<Option<Box<dyn Source>>> {
        create(arguments.with_compat("akarin"), core, |clips, texts, options| Filter::expr(clips, texts, &options))
    }
}

pub struct SingleExpr;

impl Function for SingleExpr {
    const NAME: &CStr = c"SingleExpr";
    const ARGUMENTS: &CStr = c"clips:vnode[];expr:data;format:int:opt;boundary:int:opt;\
        dump_ir:data:opt;opt_level:int:opt;approx_math:int:opt;infix:int:opt;\
        syntax:data:opt;compat:data:opt;opt:int:opt;loop_limit:int:opt;backend:data:opt;cpu:data:opt;";

    fn call(arguments: Arguments<'_>, _: MapRef<'_>, core: CoreRef<'_>) -> Result<Option<Box<dyn Source>>> {
        create(arguments, core, |clips, texts, options| Filter::single_expr(clips, &texts[0], &options))
    }
}

pub struct VkExpr;

impl Function for VkExpr {
    const NAME: &CStr = c"VkExpr";
    const ARGUMENTS: &CStr = c"clips:vnode[];expr:data[];format:int:opt;boundary:int:opt;\
        num_streams:int:opt;device_id:int:opt;dump_glsl:data:opt;infix:int:opt;\
        syntax:data:opt;compat:data:opt;opt:int:opt;loop_limit:int:opt;dump_ir:data:opt;fuse:int:opt;";

    fn call(arguments: Arguments<'_>, _: MapRef<'_>, core: CoreRef<'_>) -> Result<Option<Box<dyn Source>>> {
        let gpu = gpu_options(arguments)?;
        if gpu.dump_spirv.is_some() {
            host::warn(core, "VkExpr: warning: mlirexpr makes no GLSL, so `dump_glsl` receives SPIR-V assembly");
        }
        create(arguments, core, |clips, texts, options| Filter::vk_expr(clips, texts, &options, &gpu))
    }
}

fn create(
    arguments: Arguments<'_>,
    core: CoreRef<'_>,
    compile: impl FnOnce(&[Clip], &[String], Options) -> std::result::Result<Filter, Report>,
) -> Result<Option<Box<dyn Source>>> {
    let inputs = arguments.clips(c"clips")?;
    let describe = |(index, input): (usize, &Input)| {
        input.describe().ok_or_else(|| format!("error: clip {index} must have a constant format and size").into())
    };
    let clips = inputs.iter().enumerate().map(describe).collect::<Result<Vec<_>>>()?;
    let filter = compile(&clips, &arguments.programs(c"expr")?, options(arguments, &core)?).map_err(Error::Named)?;
    for warning in filter.warnings() {
        host::warn(core, &warning.to_string());
    }

    let (first, sample) = (&inputs[0].info, filter.output().format.sample);
    let format = core.query_video_format(
        first.format.color_family,
        if sample.is_float() { SampleType::Float } else { SampleType::Integer },
        sample.bits() as i32,
        first.format.sub_sampling_w,
        first.format.sub_sampling_h,
    );
    let node = Node::of_filter(filter, inputs.iter().map(nodes::link).collect()).map_err(Error::Named)?;
    Ok(Some(Box::new(Computed::new(node, VideoInfo { format, ..first.clone() }))))
}
