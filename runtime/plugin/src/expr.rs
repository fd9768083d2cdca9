//! `Expr`, `SingleExpr` and `VkExpr`: the functions that compute pixels.

use std::ffi::CStr;

use mlirexpr_runtime::chain::Node;
use mlirexpr_runtime::{Clip, Filter, Options, Report, Varying};
use vapoursynth4_rs::VideoInfo;
use vapoursynth4_rs::core::CoreRef;
use vapoursynth4_rs::map::MapRef;

use crate::host::arguments::Arguments;
use crate::host::{self, Error, Function, Input, Result, Source};
use crate::nodes::{self, Computed};
use crate::options::{gpu_options, options};
use crate::varying::VaryingExpr;

pub struct Expr;

impl Function for Expr {
    const NAME: &CStr = c"Expr";
    const ARGUMENTS: &CStr = c"clips:vnode[];expr:data[];format:int:opt;boundary:int:opt;\
        dump_ir:data:opt;opt_level:int:opt;approx_math:int:opt;infix:int:opt;\
        syntax:data:opt;compat:data:opt;opt:int:opt;loop_limit:int:opt;backend:data:opt;cpu:data:opt;fuse:int:opt;";

    fn call(arguments: Arguments<'_>, _: MapRef<'_>, core: CoreRef<'_>) -> Result<Option<Box<dyn Source>>> {
        create(arguments, core, Some("Expr"), Filter::expr)
    }
}

/// `Expr` with akarin's arguments and its integer rules.
pub struct AkarinExpr;

impl Function for AkarinExpr {
    const NAME: &CStr = c"Expr";
    const ARGUMENTS: &CStr = c"clips:vnode[];expr:data[];format:int:opt;opt:int:opt;boundary:int:opt;";

    fn call(arguments: Arguments<'_>, _: MapRef<'_>, core: CoreRef<'_>) -> Result<Option<Box<dyn Source>>> {
        create(arguments.with_compat("akarin"), core, Some("Expr"), Filter::expr)
    }
}

pub struct SingleExpr;

impl Function for SingleExpr {
    const NAME: &CStr = c"SingleExpr";
    const ARGUMENTS: &CStr = c"clips:vnode[];expr:data;format:int:opt;boundary:int:opt;\
        dump_ir:data:opt;opt_level:int:opt;approx_math:int:opt;infix:int:opt;\
        syntax:data:opt;compat:data:opt;opt:int:opt;loop_limit:int:opt;backend:data:opt;cpu:data:opt;";

    fn call(arguments: Arguments<'_>, _: MapRef<'_>, core: CoreRef<'_>) -> Result<Option<Box<dyn Source>>> {
        create(arguments, core, Some("SingleExpr"), |clips, texts, options| {
            Filter::single_expr(clips, &texts[0], options)
        })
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
        create(arguments, core, None, move |clips, texts, options| Filter::vk_expr(clips, texts, options, &gpu))
    }
}

/// `varying_name` is the function's, if it takes clips whose size or format varies.
fn create(
    arguments: Arguments<'_>,
    core: CoreRef<'_>,
    varying_name: Option<&'static str>,
    compile: impl Fn(&[Clip], &[String], &Options) -> std::result::Result<Filter, Report> + Send + Sync + 'static,
) -> Result<Option<Box<dyn Source>>> {
    let inputs = arguments.clips(c"clips")?;
    let (texts, options) = (arguments.programs(c"expr")?, options(arguments, &core)?);
    if let Some(index) = inputs.iter().position(|input| input.describe().is_none()) {
        let name = varying_name.ok_or_else(|| format!("error: clip {index} must have a constant format and size"))?;
        let filters = Varying::new(move |clips| compile(clips, &texts, &options));
        return Ok(Some(Box::new(VaryingExpr::new(name, inputs, filters, core)?)));
    }
    let clips: Vec<_> = inputs.iter().filter_map(Input::describe).collect();
    let filter = compile(&clips, &texts, &options).map_err(Error::Named)?;
    for warning in filter.warnings() {
        host::warn(core, &warning.to_string());
    }

    let info = VideoInfo { format: host::video_format(&core, filter.output().format), ..inputs[0].info.clone() };
    let node = Node::of_filter(filter, inputs.iter().map(nodes::link).collect()).map_err(Error::Named)?;
    Ok(Some(Box::new(Computed::new(node, info))))
}
