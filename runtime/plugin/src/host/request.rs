//! The making of one frame.

use std::any::Any;

use vapoursynth4_rs::core::{Core, CoreRef};
use vapoursynth4_rs::ffi;
use vapoursynth4_rs::frame::{Frame, VideoFrame};
use vapoursynth4_rs::node::{Node, VideoNode};

pub struct Request<'a> {
    pub number: i32,
    pub core: CoreRef<'a>,
    /// Kept from one step to the next, and dropped when the frame is made or fails.
    pub state: Option<Box<dyn Any + Send>>,
    /// Valid during the callback that has made the request.
    pub(super) context: *mut ffi::VSFrameContext,
}

impl Request<'_> {
    pub(super) fn ask_for(&mut self, number: i32, clip: &VideoNode) {
        // SAFETY: the node and the context are alive.
        unsafe { (self.core.api().requestFrameFilter)(number, clip.as_ptr(), self.context) }
    }

    /// A frame that was asked for.
    pub(super) fn take(&mut self, number: i32, clip: &VideoNode) -> VideoFrame {
        // SAFETY: the node and the context are alive, and the reference that this gives is ours.
        unsafe { adopt_frame((self.core.api().getFrameFilter)(number, clip.as_ptr(), self.context), &self.core) }
    }
}

/// # Safety
///
/// `frame` is null, or a reference to a frame of this kind that the caller gives up.
pub(super) unsafe fn adopt_frame<F: Frame>(frame: *const ffi::VSFrame, core: &Core) -> F {
    // SAFETY: the caller's promise is all that this needs.
    unsafe { F::from_ptr(frame, core.api()) }
}
