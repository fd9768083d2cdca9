//! VapourSynth's clips, frames and properties, as the engine sees them.

use std::{ptr, slice};

use mlirexpr_runtime::chain::{self, Route};
use mlirexpr_runtime::{Clip, Family, Format, Inputs, Number, Plane, PlaneMut, Property, SampleFormat, VaryingClip};
use vapoursynth4_rs::core::Core;
use vapoursynth4_rs::frame::{Frame, VideoFormat, VideoFrame};
use vapoursynth4_rs::map::{AppendMode, Key, MapPropertyError, Value};
use vapoursynth4_rs::node::{Node, RequestPattern, VideoNode};
use vapoursynth4_rs::{ColorFamily, SampleType, VideoInfo};

use super::error::Result;
use super::request::Request;

/// An input clip. Beyond its end it repeats its last frame.
pub struct Input {
    node: VideoNode,
    pub info: VideoInfo,
    /// A clip that the program never reads need not be rendered.
    pub is_read: bool,
}

impl Input {
    pub fn new(node: VideoNode) -> Self {
        Self { info: node.info().clone(), node, is_read: true }
    }

    /// `None` if the format or the size varies.
    pub fn describe(&self) -> Option<Clip> {
        let format = describe_format(&self.info.format).filter(|_| self.info.width > 0)?;
        Some(self.describe_with(format))
    }

    pub fn describe_varying(&self) -> VaryingClip {
        let VideoInfo { width, height, num_frames, .. } = self.info;
        let size = (width > 0).then_some((width as u32, height as u32));
        VaryingClip { format: describe_format(&self.info.format), size, frames: num_frames as u32 }
    }

    /// For a program that reads only properties, so that the format may vary. A size that varies is 1.
    pub fn describe_loosely(&self) -> Clip {
        let any = Format { family: Family::Gray, sample: SampleFormat::Integer(8), subsampling: [0; 2] };
        self.describe_with(describe_format(&self.info.format).unwrap_or(any))
    }

    fn describe_with(&self, format: Format) -> Clip {
        let VideoInfo { width, height, num_frames, .. } = self.info;
        Clip { format, width: width.max(1) as u32, height: height.max(1) as u32, frames: num_frames as u32 }
    }

    /// No two living clips have the same.
    pub fn address(&self) -> usize {
        self.node.as_ptr().addr()
    }

    pub fn node(&self) -> &VideoNode {
        &self.node
    }

    pub fn request(&self, request: &mut Request<'_>) {
        self.request_at(request, 0);
    }

    /// Requests the frame that is `dt` after the one being made.
    pub fn request_at(&self, request: &mut Request<'_>, dt: i32) {
        request.ask_for(self.frame_number(request, dt), &self.node);
    }

    /// The frame that was requested.
    pub fn frame(&self, request: &mut Request<'_>) -> VideoFrame {
        self.frame_at(request, 0)
    }

    pub fn frame_at(&self, request: &mut Request<'_>, dt: i32) -> VideoFrame {
        request.take(self.frame_number(request, dt), &self.node)
    }

    pub fn frame_number(&self, request: &Request<'_>, dt: i32) -> i32 {
        request.number.saturating_add(dt).clamp(0, self.info.num_frames - 1)
    }
}

/// How a clip of this length reads `node`, if it asks for each frame by its own number, up to `last_frame`.
pub fn dependency(node: &VideoNode, last_frame: i32, length: i32) -> (VideoNode, RequestPattern) {
    let repeats = last_frame + 1 < length;
    (node.clone(), if repeats { RequestPattern::General } else { RequestPattern::StrictSpatial })
}

/// `None` for the format that stands for a varying one.
pub fn describe_format(format: &VideoFormat) -> Option<Format> {
    let family = match format.color_family {
        ColorFamily::Undefined => return None,
        ColorFamily::Gray => Family::Gray,
        ColorFamily::RGB => Family::Rgb,
        ColorFamily::YUV => Family::Yuv,
    };
    let sample = match (format.sample_type, format.bits_per_sample) {
        (SampleType::Float, 16) => SampleFormat::Float16,
        (SampleType::Float, _) => SampleFormat::Float32,
        (SampleType::Integer, bits) => SampleFormat::Integer(bits as u8),
    };
    Some(Format { family, sample, subsampling: [format.sub_sampling_w as u32, format.sub_sampling_h as u32] })
}

/// VapourSynth's own form of a format.
pub fn video_format(core: &Core, Format { family, sample, subsampling: [across, down] }: Format) -> VideoFormat {
    let family = match family {
        Family::Gray => ColorFamily::Gray,
        Family::Rgb => ColorFamily::RGB,
        Family::Yuv => ColorFamily::YUV,
    };
    let sample_type = if sample.is_float() { SampleType::Float } else { SampleType::Integer };
    core.query_video_format(family, sample_type, sample.bits() as i32, across as i32, down as i32)
}

/// A clip of this length in which every frame is like this one.
pub fn describe_frame(frame: &VideoFrame, frames: u32) -> Clip {
    let format = describe_format(frame.get_video_format()).expect("a frame has a format");
    Clip { format, width: frame.frame_width(0) as u32, height: frame.frame_height(0) as u32, frames }
}

/// One frame of each clip that is read.
pub struct Frames(Vec<Option<VideoFrame>>);

impl Frames {
    /// Says whether there was anything to request.
    pub fn request(inputs: &[Input], request: &mut Request<'_>) -> bool {
        inputs.iter().filter(|input| input.is_read).map(|input| input.request(request)).count() > 0
    }

    pub fn collect(inputs: &[Input], request: &mut Request<'_>) -> Self {
        Self(inputs.iter().map(|input| input.is_read.then(|| input.frame(request))).collect())
    }

    pub fn dependencies(inputs: &[Input], length: i32) -> Vec<(VideoNode, RequestPattern)> {
        let read = inputs.iter().filter(|input| input.is_read);
        read.map(|input| dependency(&input.node, input.info.num_frames - 1, length)).collect()
    }

    /// The same as [`Frames::request`], for the clips of one of the engine's routes.
    pub fn request_route(route: &Route<VideoNode>, request: &mut Request<'_>) {
        for input in route.inputs.iter().flatten() {
            request.ask_for(input.frame(request.number as u32) as i32, &input.handle);
        }
    }

    pub fn collect_route(route: &Route<VideoNode>, request: &mut Request<'_>) -> Self {
        let frame = |input: &Option<chain::Input<VideoNode>>| {
            let input = input.as_ref()?;
            Some(request.take(input.frame(request.number as u32) as i32, &input.handle))
        };
        Self(route.inputs.iter().map(frame).collect())
    }

    pub fn iter(&self) -> impl Iterator<Item = &VideoFrame> {
        self.0.iter().flatten()
    }

    pub fn get(&self, clip: usize) -> &VideoFrame {
        self.0[clip].as_ref().expect("the engine reads only the clips that it said it would")
    }
}

/// Whoever reads other frames of a clip has them here as clips of their own.
impl Inputs for Frames {
    fn plane(&self, clip: usize, _: i32, plane: usize) -> Plane<'_> {
        read_plane(self.get(clip), plane)
    }

    fn property(&self, clip: usize, name: &str) -> Option<Property> {
        read_property(self.get(clip), name)
    }
}

pub fn read_plane(frame: &VideoFrame, plane: usize) -> Plane<'_> {
    let (stride, length) = extent(frame, plane);
    // SAFETY: the plane has that many bytes, and nobody writes to a frame while we hold a reference to it.
    Plane { bytes: unsafe { slice::from_raw_parts(frame.plane(plane as i32), length) }, stride }
}

pub fn read_property(frame: &VideoFrame, name: &str) -> Option<Property> {
    let properties = frame.properties()?;
    let first = |bytes: &[u8]| bytes.first().map_or(Property::Other, |&byte| Property::Byte(byte));
    match properties.get(&key(name)?, 0) {
        Ok(Value::Int(value)) => Some(Property::Integer(value)),
        Ok(Value::Float(value)) => Some(Property::Float(value)),
        Ok(Value::Data(bytes)) => Some(first(bytes)),
        Ok(Value::Utf8(text)) => Some(first(text.as_bytes())),
        Err(MapPropertyError::KeyNotFound) => None,
        _ => Some(Property::Other),
    }
}

/// For each plane that is shared, the frame that has it and its number there.
pub type Sources<'a> = [Option<(&'a VideoFrame, usize)>; 3];

/// A new frame that shares each plane that has a source. The other planes are still to be written.
pub fn assemble(core: &Core, info: &VideoInfo, sources: Sources<'_>, properties: &VideoFrame) -> VideoFrame {
    let frames = sources.map(|source| source.map_or(ptr::null(), |(frame, _)| frame.as_ptr().cast_const()));
    let planes = sources.map(|source| source.map_or(0, |(_, plane)| plane as i32));
    core.new_video_frame2(&info.format, info.width, info.height, &frames, &planes, Some(properties))
}

/// The planes of a frame for which `wanted` holds. Asking for a shared plane would copy it.
pub fn planes_mut(frame: &mut VideoFrame, wanted: impl Fn(usize) -> bool) -> [Option<PlaneMut<'_>>; 3] {
    let count = frame.get_video_format().num_planes as usize;
    [0, 1, 2].map(|plane| {
        (plane < count && wanted(plane)).then(|| {
            let (stride, length) = extent(frame, plane);
            // SAFETY: VapourSynth makes a plane unshared before it gives a pointer for writing, so no two of these
            // overlap. The plane has that many bytes, and the frame stays borrowed.
            PlaneMut { bytes: unsafe { slice::from_raw_parts_mut(frame.plane_mut(plane as i32), length) }, stride }
        })
    })
}

/// A plane's stride and its length, in bytes.
fn extent(frame: &VideoFrame, plane: usize) -> (usize, usize) {
    assert!(plane < frame.get_video_format().num_planes as usize, "the frame has no plane {plane}");
    let stride = frame.stride(plane as i32) as usize;
    (stride, stride * frame.frame_height(plane as i32) as usize)
}

/// With no values, this deletes the property.
pub fn write_property(frame: &mut VideoFrame, name: &str, values: &[Number]) -> Result<()> {
    let refusal = || format!("VapourSynth allows no property called {name:?}");
    let (key, mut properties) = key(name).zip(frame.properties_mut()).ok_or_else(refusal)?;
    properties.delete_key(&key);
    for value in values {
        let value = match *value {
            Number::Integer(value) => Value::Int(value),
            Number::Float(value) => Value::Float(value),
        };
        properties.set(&key, value, AppendMode::Append).map_err(|_| refusal())?;
    }
    Ok(())
}

fn key(name: &str) -> Option<Key> {
    // `Key::new` would cut the name short there.
    Key::new(name).ok().filter(|_| !name.contains('\0'))
}
