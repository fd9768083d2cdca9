//! `VkExpr`, on a device of our own for ordinary clips, and on the core's if a clip or the result is resident.

use std::ffi::CStr;
use std::sync::Arc;

use mlirexpr_runtime::{Clip, Filter, GpuOptions, Options};
use vapoursynth4_rs::core::CoreRef;
use vapoursynth4_rs::map::MapRef;
use vapoursynth4_rs::node::VideoNode;

use crate::host::arguments::Arguments;
use crate::host::gpu::{CoreDevice, ExecPool, Residency};
use crate::host::{self, Error, Function, Input, Result, Source};
use crate::nodes::{self, Computed};
use crate::options::{gpu_options, options};

/// A core without resident clips would refuse the signature that lets them in.
pub struct VkExpr<const TAKES_RESIDENT_CLIPS: bool>;

impl<const TAKES_RESIDENT_CLIPS: bool> Function for VkExpr<TAKES_RESIDENT_CLIPS> {
    const NAME: &CStr = c"VkExpr";
    const ARGUMENTS: &CStr = if TAKES_RESIDENT_CLIPS {
        c"clips:vnode[]:all;expr:data[];format:int:opt;boundary:int:opt;\
        num_streams:int:opt;device_id:int:opt;dump_glsl:data:opt;infix:int:opt;\
        syntax:data:opt;compat:data:opt;opt:int:opt;loop_limit:int:opt;dump_ir:data:opt;fuse:int:opt;resident:int:opt;"
    } else {
        c"clips:vnode[];expr:data[];format:int:opt;boundary:int:opt;\
        num_streams:int:opt;device_id:int:opt;dump_glsl:data:opt;infix:int:opt;\
        syntax:data:opt;compat:data:opt;opt:int:opt;loop_limit:int:opt;dump_ir:data:opt;fuse:int:opt;resident:int:opt;"
    };
    const RETURNS: &CStr = if TAKES_RESIDENT_CLIPS { c"clip:vnode:all;" } else { c"clip:vnode;" };

    fn call(arguments: Arguments<'_>, _: MapRef<'_>, core: CoreRef<'_>) -> Result<Option<Box<dyn Source>>> {
        let call = Call::new(arguments, core)?;
        let (mut inputs, stays) = (arguments.clips(c"clips")?, arguments.flag(c"resident")?);
        let Some(residency) = Residency::of(&core) else {
            if stays {
                let release = core.get_info().core;
                return Err(
                    format!("error: `resident=1` needs VapourSynth R80 or later, and this is R{release}").into()
                );
            }
            return call.ordinary(&inputs, core);
        };
        // What an earlier `VkExpr` has downloaded is still on the device.
        for input in &mut inputs {
            let resident = residency.before_download(input.node()).map(Input::new);
            if let Some(ours) = resident.filter(|clip| nodes::find(clip).is_some()) {
                *input = ours;
            }
        }
        let is_resident = |input: &Input| residency.is_resident(input.node());
        match residency.obstacle() {
            _ if !stays && !inputs.iter().any(is_resident) => call.ordinary(&inputs, core),
            None => call.resident(inputs, residency, core),
            Some(obstacle) if stays => Err(format!("error: `resident=1` is not possible, because {obstacle}").into()),
            Some(obstacle) => {
                host::warn(core, &format!("VkExpr: warning: resident clips are downloaded, because {obstacle}"));
                for input in inputs.iter_mut().filter(|input| is_resident(input)) {
                    *input = Input::new(residency.download(input.node())?);
                }
                call.ordinary(&inputs, core)
            }
        }
    }

    fn finish(clip: VideoNode, arguments: Arguments<'_>, core: CoreRef<'_>) -> Result<VideoNode> {
        match Residency::of(&core) {
            Some(residency) if residency.is_resident(&clip) && !arguments.flag(c"resident")? => {
                Ok(residency.download(&clip)?)
            }
            _ => Ok(clip),
        }
    }
}

/// What a call says, wherever its clips are.
struct Call {
    clips: Vec<Clip>,
    texts: Vec<String>,
    options: Options,
    gpu: GpuOptions,
}

impl Call {
    fn new(arguments: Arguments<'_>, core: CoreRef<'_>) -> Result<Self> {
        let gpu = gpu_options(arguments)?;
        if gpu.dump_spirv.is_some() {
            host::warn(core, "VkExpr: warning: mlirexpr makes no GLSL, so `dump_glsl` receives SPIR-V assembly");
        }
        let inputs = arguments.clips(c"clips")?;
        let (texts, options) = (arguments.programs(c"expr")?, options(arguments, &core)?);
        let describe = |(index, input): (usize, &Input)| {
            Ok(input.describe().ok_or_else(|| format!("error: clip {index} must have a constant format and size"))?)
        };
        Ok(Self { clips: inputs.iter().enumerate().map(describe).collect::<Result<_>>()?, texts, options, gpu })
    }

    fn ordinary(&self, inputs: &[Input], core: CoreRef<'_>) -> Result<Option<Box<dyn Source>>> {
        let filter = Filter::vk_expr(&self.clips, &self.texts, &self.options, &self.gpu).map_err(Error::Named)?;
        Ok(Some(Box::new(Computed::of_filter(filter, inputs, core)?)))
    }

    /// The core uploads the ordinary clips among `inputs`, unless only their properties are read.
    fn resident(
        &self,
        mut inputs: Vec<Input>,
        residency: Residency<'_>,
        core: CoreRef<'_>,
    ) -> Result<Option<Box<dyn Source>>> {
        let unusable = |why| format!("error: the core's Vulkan device cannot be used: {why}");
        let device = Arc::new(CoreDevice::new(residency).map_err(unusable)?);
        if self.gpu.device_id.is_some() {
            host::warn(
                core,
                "VkExpr: warning: `device_id` is ignored, because resident clips are on the core's device",
            );
        }
        let filter = Filter::resident_vk_expr(&self.clips, &self.texts, &self.options, &self.gpu, device.clone());
        let filter = filter.map_err(Error::Named)?;
        for (clip, input) in inputs.iter_mut().enumerate() {
            if filter.needs_planes_of(clip) && !residency.is_resident(input.node()) {
                *input = Input::new(residency.upload(input.node())?);
            }
        }
        let pool = ExecPool::new(device).map_err(unusable)?;
        Ok(Some(Box::new(Computed::of_filter(filter, &inputs, core)?.resident(pool))))
    }
}
