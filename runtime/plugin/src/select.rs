//! `Select`: takes each plane from the clip that an expression over properties picks.

use std::ffi::CStr;

use mlirexpr_runtime::{Clip, PropertyExpr};
use vapoursynth4_rs::VideoInfo;
use vapoursynth4_rs::core::CoreRef;
use vapoursynth4_rs::frame::VideoFrame;
use vapoursynth4_rs::map::MapRef;
use vapoursynth4_rs::node::{RequestPattern, VideoNode};

use crate::host::arguments::Arguments;
use crate::host::{self, Frames, Function, Input, Request, Result, Source};

pub struct Select {
    candidates: Vec<Input>,
    property_clips: Vec<Input>,
    /// The last one serves the remaining planes.
    choosers: Vec<PropertyExpr>,
}

impl Function for Select {
    const NAME: &CStr = c"Select";
    const ARGUMENTS: &CStr = c"clip_src:vnode[];prop_src:vnode[];expr:data[];";

    fn call(arguments: Arguments<'_>, _: MapRef<'_>, core: CoreRef<'_>) -> Result<Option<Box<dyn Source>>> {
        let candidates = arguments.clips(c"clip_src")?;
        let first = candidates[0].describe();
        let first = first.ok_or("error: `clip_src` must have a constant format and size".to_owned())?;
        if let Some(index) = candidates.iter().position(|clip| clip.describe() != Some(first)) {
            let describe = |clip: Option<Clip>| match clip {
                Some(Clip { format, width, height, frames }) => format!("{frames} frames of {width}x{height} {format}"),
                None => "a format or size that varies".to_owned(),
            };
            let (theirs, ours) = (describe(candidates[index].describe()), describe(Some(first)));
            let error = format!("clip {index} of `clip_src` differs from clip 0 in format, size or length");
            return Err(format!("error: {error}: it has {theirs}, and clip 0 has {ours}").into());
        }
        let (texts, planes) = (arguments.programs(c"expr")?, first.format.planes());
        if texts.len() > planes {
            return Err(format!("error: there are more expressions ({}) than planes ({planes})", texts.len()).into());
        }

        let mut property_clips = arguments.clips(c"prop_src")?;
        // `width` and `height` are those of the result.
        let describe = |clip: &Input| Clip { width: first.width, height: first.height, ..clip.describe_loosely() };
        let clips: Vec<_> = property_clips.iter().map(describe).collect();
        let compile = |(plane, text): (usize, &String)| {
            PropertyExpr::new(&clips, text).map_err(|report| format!("plane {plane}: {report}").into())
        };
        let choosers = texts.iter().enumerate().map(compile).collect::<Result<Vec<_>>>()?;
        for (plane, chooser) in choosers.iter().enumerate() {
            chooser.warnings().for_each(|warning| host::warn(core, &format!("Select: plane {plane}: {warning}")));
        }
        for (index, clip) in property_clips.iter_mut().enumerate() {
            clip.is_read = choosers.iter().any(|chooser| chooser.reads(index));
        }
        Ok(Some(Box::new(Self { candidates, property_clips, choosers })))
    }
}

impl Select {
    fn choose(&self, request: &mut Request<'_>) -> Result<[usize; 3]> {
        let frames = Frames::collect(&self.property_clips, request);
        let mut choices = [0; 3];
        for (plane, chooser) in self.choosers.iter().enumerate() {
            let value = chooser.evaluate(request.number as u32, &frames);
            let value = value.map_err(|report| format!("plane {plane}: {report}"))?;
            // The cast takes NaN and negative numbers to 0.
            choices[plane..].fill((value.round() as usize).min(self.candidates.len() - 1));
        }
        Ok(choices)
    }
}

impl Source for Select {
    fn info(&self) -> VideoInfo {
        self.candidates[0].info.clone()
    }

    fn dependencies(&self) -> Vec<(VideoNode, RequestPattern)> {
        let length = self.candidates[0].info.num_frames;
        let candidates = self.candidates.iter().map(|clip| (clip.node().clone(), RequestPattern::NoFrameReuse));
        candidates.chain(Frames::dependencies(&self.property_clips, length)).collect()
    }

    fn begin(&self, request: &mut Request<'_>) -> bool {
        Frames::request(&self.property_clips, request)
    }

    fn resume(&self, request: &mut Request<'_>) -> Result<Option<VideoFrame>> {
        if let Some(&choices) = request.state.as_ref().and_then(|state| state.downcast_ref::<[usize; 3]>()) {
            let frames = choices.map(|choice| self.candidates[choice].frame(request));
            let planes = [0, 1, 2].map(|plane| Some((&frames[plane], plane)));
            return Ok(Some(host::assemble(&request.core, &self.info(), planes, &frames[0])));
        }
        let choices = self.choose(request)?;
        for (plane, choice) in choices.iter().enumerate() {
            if !choices[..plane].contains(choice) {
                self.candidates[*choice].request(request);
            }
        }
        request.state = Some(Box::new(choices));
        Ok(None)
    }
}
