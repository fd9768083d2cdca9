//! The making of one frame.

use std::any::Any;

use vapoursynth4_rs::core::CoreRef;
use vapoursynth4_rs::frame::FrameContext;

pub struct Request<'a> {
    pub number: i32,
    pub core: CoreRef<'a>,
    /// Kept from one step to the next, and dropped when the frame is made or fails.
    pub state: Option<Box<dyn Any + Send>>,
    pub(super) context: FrameContext,
}
