//! What each of our functions, and each clip that they make, must do.

use std::ffi::CStr;

use vapoursynth4_rs::VideoInfo;
use vapoursynth4_rs::core::CoreRef;
use vapoursynth4_rs::frame::VideoFrame;
use vapoursynth4_rs::map::MapRef;
use vapoursynth4_rs::node::{RequestPattern, VideoNode};

use super::arguments::Arguments;
use super::error::Result;
use super::frames::Input;
use super::request::Request;

/// A function that scripts can call.
pub trait Function {
    const NAME: &CStr;
    const ARGUMENTS: &CStr;
    const RETURNS: &CStr = c"clip:vnode;";

    /// Gives the clip to return, or puts other results into `results`.
    fn call(arguments: Arguments<'_>, results: MapRef<'_>, core: CoreRef<'_>) -> Result<Option<Box<dyn Source>>>;

    /// What the script gets in place of that clip.
    fn finish(clip: VideoNode, _: Arguments<'_>, _: CoreRef<'_>) -> Result<VideoNode> {
        Ok(clip)
    }
}

/// A clip that we make. Its frames are asked for from many threads at once.
pub trait Source: Send + Sync {
    fn info(&self) -> VideoInfo;

    fn dependencies(&self) -> Vec<(VideoNode, RequestPattern)>;

    /// Whether its frames stay on the core's GPU.
    fn is_resident(&self) -> bool {
        false
    }

    /// Tells it which clip it has become.
    fn created(&self, _: &Input) {}

    /// Requests input frames, and says whether it requested any.
    fn begin(&self, request: &mut Request<'_>) -> bool;

    /// Called when the requested frames are there. Gives the frame, or requests more and gives `None`.
    fn resume(&self, request: &mut Request<'_>) -> Result<Option<VideoFrame>>;
}
