//! `Expr`, `SingleExpr` and `VkExpr`: the functions that compute pixels.

use std::ffi::CStr;

use mlirexpr_runtime::{Clip, Filter, Options, Report};
use vapoursynth4_rs::core::CoreRef;
use vapoursynth4_rs::frame::VideoFrame;
use vapoursynth4_rs::map::MapRef;
use vapoursynth4_rs::node::{RequestPattern, VideoNode};
use vapoursynth4_rs::{SampleType, VideoInfo};

use crate::arguments::Arguments;
use crate::host::{self, Error, Frames, Function, Input, Request, Result, Source};
use crate::options::{gpu_options, options};

pub struct Expr;

impl Function for Expr {
    const NAME: &CStr = c"Expr";
    const ARGUMENTS: &CStr = c"clips:vnode[];expr:data[];format:int:opt;boundary:int:opt;\
        dump_ir:data:opt;opt_level:int:opt;approx_math:int:opt;infix:int:opt;\
        syntax:data:opt;compat:data:opt;opt:int:opt;loop_limit:int:opt;backend:data:opt;cpu:data:opt;";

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
        syntax:data:opt;compat:data:opt;opt:int:opt;loop_limit:int:opt;dump_ir:data:opt;";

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
    let mut inputs = arguments.clips(c"clips")?;
    let describe = |(index, input): (usize, &Input)| {
        input.describe().ok_or_else(|| format!("error: clip {index} must have a constant format and size").into())
    };
    let clips = inputs.iter().enumerate().map(describe).collect::<Result<Vec<_>>>()?;
    let filter = compile(&clips, &arguments.programs(c"expr")?, options(arguments, &core)?).map_err(Error::Named)?;
    for warning in filter.warnings() {
        host::warn(core, &warning.to_string());
    }
    for (index, input) in inputs.iter_mut().enumerate() {
        input.is_read = filter.reads(index);
    }

    let (first, sample) = (&inputs[0].info, filter.output().format.sample);
    let format = core.query_video_format(
        first.format.color_family,
        if sample.is_float() { SampleType::Float } else { SampleType::Integer },
        sample.bits() as i32,
        first.format.sub_sampling_w,
        first.format.sub_sampling_h,
    );
    Ok(Some(Box::new(Computed { info: VideoInfo { format, ..first.clone() }, filter, inputs })))
}

struct Computed {
    filter: Filter,
    inputs: Vec<Input>,
    info: VideoInfo,
}

impl Source for Computed {
    fn info(&self) -> VideoInfo {
        self.info.clone()
    }

    fn dependencies(&self) -> Vec<(&VideoNode, RequestPattern)> {
        Frames::dependencies(&self.inputs, self.info.num_frames)
    }

    fn begin(&self, request: &mut Request<'_>) -> bool {
        Frames::request(&self.inputs, request)
    }

    fn resume(&self, request: &mut Request<'_>) -> Result<Option<VideoFrame>> {
        let frames = Frames::collect(&self.inputs, request);
        let count = self.info.format.num_planes as usize;
        let shared = [0, 1, 2].map(|plane| Some(frames.get((plane < count).then(|| self.filter.passed_on(plane))??)));
        let mut frame = host::assemble(&request.core, &self.info, shared, frames.get(0));
        let mut planes = host::planes_mut(&mut frame, |plane| shared[plane].is_none());
        let writes = self.filter.run(request.number as u32, &frames, &mut planes[..count]).map_err(Error::Named)?;
        for write in writes {
            host::write_property(&mut frame, &write.name, write.value)?;
        }
        Ok(Some(frame))
    }
}
