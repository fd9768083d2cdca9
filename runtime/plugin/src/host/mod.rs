//! A safe layer over vapoursynth4-rs, in the engine's terms.

mod callbacks;
mod frames;

use std::any::Any;
use std::ffi::CStr;

use mlirexpr_runtime::Report;
use vapoursynth4_rs::VideoInfo;
use vapoursynth4_rs::core::CoreRef;
use vapoursynth4_rs::frame::{FrameContext, VideoFrame};
use vapoursynth4_rs::map::MapRef;
use vapoursynth4_rs::node::{RequestPattern, VideoNode};

pub use callbacks::{Registry, warn};
pub use frames::{
    Frames, Input, assemble, dependency, describe_format, describe_frame, planes_mut, read_plane, read_property,
    video_format, write_property,
};

use crate::arguments::Arguments;

pub type Result<T> = std::result::Result<T, Error>;

pub enum Error {
    /// From the engine, with the function's name already in it.
    Named(Report),
    Plain(String),
}

impl From<String> for Error {
    fn from(message: String) -> Self {
        Self::Plain(message)
    }
}

/// A function that scripts can call.
pub trait Function {
    const NAME: &CStr;
    const ARGUMENTS: &CStr;
    const RETURNS: &CStr = c"clip:vnode;";

    /// Gives the clip to return, or puts other results into `results`.
    fn call(arguments: Arguments<'_>, results: MapRef<'_>, core: CoreRef<'_>) -> Result<Option<Box<dyn Source>>>;
}

/// A clip that we make. Its frames are asked for from many threads at once.
pub trait Source: Send + Sync {
    fn info(&self) -> VideoInfo;

    fn dependencies(&self) -> Vec<(VideoNode, RequestPattern)>;

    /// Tells it which clip it has become.
    fn created(&self, _: &Input) {}

    /// Requests input frames, and says whether it requested any.
    fn begin(&self, request: &mut Request<'_>) -> bool;

    /// Called when the requested frames are there. Gives the frame, or requests more and gives `None`.
    fn resume(&self, request: &mut Request<'_>) -> Result<Option<VideoFrame>>;
}

/// The making of one frame.
pub struct Request<'a> {
    pub number: i32,
    pub core: CoreRef<'a>,
    /// Kept from one step to the next, and dropped when the frame is made or fails.
    pub state: Option<Box<dyn Any + Send>>,
    context: FrameContext,
}
