//! `Expr` and `SingleExpr` on clips whose size or format varies.
//!
//! A frame takes two rounds of requests. The first shows the clips' shapes, and the filter for those says which other
//! frames it needs.

use std::collections::BTreeMap;
use std::sync::Arc;

use mlirexpr_runtime::{Clip, Filter, Inputs, Plane, Property, Varying};
use vapoursynth4_rs::VideoInfo;
use vapoursynth4_rs::core::CoreRef;
use vapoursynth4_rs::frame::VideoFrame;
use vapoursynth4_rs::node::{RequestPattern, VideoNode};

use crate::host::{self, Error, Input, Request, Result, Source};

pub struct VaryingExpr {
    name: &'static str,
    inputs: Vec<Input>,
    filters: Varying,
    info: VideoInfo,
}

/// What the first round has found.
struct Shapes {
    clips: Vec<Clip>,
    filter: Arc<Filter>,
}

impl VaryingExpr {
    pub fn new(name: &'static str, inputs: Vec<Input>, filters: Varying, core: CoreRef<'_>) -> Result<Self> {
        let clips: Vec<_> = inputs.iter().map(Input::describe_varying).collect();
        let trial = filters.check(&clips).map_err(Error::Named)?;
        trial.warnings().iter().for_each(|warning| host::warn(core, &warning.to_string()));
        let mut info = inputs[0].info.clone();
        if clips[0].format.is_some() {
            info.format = host::video_format(&core, trial.output().format);
        }
        Ok(Self { name, inputs, filters, info })
    }

    fn is_in_first_round(&self, clip: usize, dt: i32) -> bool {
        dt == 0 && (clip == 0 || self.inputs[clip].describe().is_none())
    }

    fn shapes(&self, request: &mut Request<'_>) -> Result<Shapes> {
        let describe = |input: &Input| {
            input
                .describe()
                .unwrap_or_else(|| host::describe_frame(&input.frame(request), input.info.num_frames as u32))
        };
        let clips: Vec<_> = self.inputs.iter().map(describe).collect();
        let filter = self.filters.filter(&clips).map_err(|report| {
            let message = report.to_string();
            let cause = message.strip_prefix(self.name).unwrap_or(&message).trim_start_matches(": ");
            format!("frame {}: {cause}", request.number)
        })?;
        Ok(Shapes { clips, filter })
    }

    fn compute(&self, Shapes { clips, filter }: &Shapes, request: &mut Request<'_>) -> Result<VideoFrame> {
        let mut frames = Window(BTreeMap::new());
        for (clip, dt) in filter.reads() {
            let frame = self.inputs[clip].frame_at(request, dt);
            let (found, wanted) = (host::describe_frame(&frame, clips[clip].frames), clips[clip]);
            if found != wanted {
                let shape = |Clip { format, width, height, .. }| format!("{format}, {width}x{height}");
                let [other, own] = [dt, 0].map(|dt| self.inputs[clip].frame_number(request, dt));
                let shapes = format!("frame {other} is {}, and frame {own} is {}", shape(found), shape(wanted));
                let error = format!("the frames that are read of clip {clip} differ in size or format: {shapes}");
                return Err(format!("frame {}: error: {error}", request.number).into());
            }
            frames.0.insert((clip, dt), frame);
        }

        let Clip { format, width, height, .. } = filter.output();
        let (planes, format) = (format.planes(), host::video_format(&request.core, format));
        let info = VideoInfo { format, width: width as i32, height: height as i32, ..self.info.clone() };
        let shared = [0, 1, 2].map(|plane| {
            let clip = if plane < planes { filter.passed_on(plane)? } else { return None };
            Some((&frames.0[&(clip, 0)], plane))
        });
        let mut frame = host::assemble(&request.core, &info, shared, &frames.0[&(0, 0)]);
        let mut outputs = host::planes_mut(&mut frame, |plane| shared[plane].is_none());
        for write in filter.run(request.number as u32, &frames, &mut outputs[..planes]).map_err(Error::Named)? {
            host::write_property(&mut frame, &write.name, &write.values)?;
        }
        Ok(frame)
    }
}

impl Source for VaryingExpr {
    fn info(&self) -> VideoInfo {
        self.info.clone()
    }

    /// Which frames are read may depend on the shapes, through the macros that describe them.
    fn dependencies(&self) -> Vec<(VideoNode, RequestPattern)> {
        self.inputs.iter().map(|input| (input.node().clone(), RequestPattern::General)).collect()
    }

    fn begin(&self, request: &mut Request<'_>) -> bool {
        for (_, input) in self.inputs.iter().enumerate().filter(|&(clip, _)| self.is_in_first_round(clip, 0)) {
            input.request(request);
        }
        true
    }

    fn resume(&self, request: &mut Request<'_>) -> Result<Option<VideoFrame>> {
        if let Some(shapes) = request.state.take().and_then(|state| state.downcast::<Shapes>().ok()) {
            return self.compute(&shapes, request).map(Some);
        }
        let shapes = self.shapes(request)?;
        let others: Vec<_> = shapes.filter.reads().filter(|&(clip, dt)| !self.is_in_first_round(clip, dt)).collect();
        if others.is_empty() {
            return self.compute(&shapes, request).map(Some);
        }
        for (clip, dt) in others {
            self.inputs[clip].request_at(request, dt);
        }
        request.state = Some(Box::new(shapes));
        Ok(None)
    }
}

/// The frames that are read, by clip and offset.
struct Window(BTreeMap<(usize, i32), VideoFrame>);

impl Inputs for Window {
    fn plane(&self, clip: usize, dt: i32, plane: usize) -> Plane<'_> {
        host::read_plane(&self.0[&(clip, dt)], plane)
    }

    fn property(&self, clip: usize, name: &str) -> Option<Property> {
        host::read_property(&self.0[&(clip, 0)], name)
    }
}
