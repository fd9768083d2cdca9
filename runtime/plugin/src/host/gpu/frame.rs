//! Making a resident frame, through one of the core's exec pools.

use std::ffi::c_void;
use std::mem::ManuallyDrop;
use std::sync::Arc;

use ash::vk::{self, Handle};
use mlirexpr_runtime::{Inputs, Plane, Property, ResidentFrame, ResidentPlane, Retained};
use vapoursynth4_rs::VideoInfo;
use vapoursynth4_rs::core::Core;
use vapoursynth4_rs::frame::{Frame, VideoFrame};

use super::device::CoreDevice;
use super::tables::{self, COMPUTE_QUEUE, ExecContext, PlaneInfo, VulkanTable, attempt};
use crate::host::frames::{Frames, Sources, assemble};
use crate::host::request::adopt_frame;

/// It orders submissions after those that they read from, and keeps their frames alive. Each filter needs its own.
pub struct ExecPool {
    device: Arc<CoreDevice>,
    pool: *mut tables::ExecPool,
}

// SAFETY: a pool may be freed by any thread.
unsafe impl Send for ExecPool {}
// SAFETY: it is made for all the threads that ask one filter for frames.
unsafe impl Sync for ExecPool {}

impl ExecPool {
    pub fn new(device: Arc<CoreDevice>) -> Result<Self, String> {
        // SAFETY: the core is alive.
        let create =
            |text, size| unsafe { (device.table.create_gpu_exec_pool)(device.core, COMPUTE_QUEUE, text, size) };
        Ok(Self { pool: attempt(create, |pool| pool.is_null())?, device })
    }

    /// As [`assemble`], for a resident frame that is computed from `inputs`. Its sources must be resident too.
    pub fn begin<'a>(
        &'a self,
        core: &Core,
        info: &VideoInfo,
        sources: Sources<'_>,
        properties: &VideoFrame,
        inputs: &'a Frames,
    ) -> Result<Making<'a>, String> {
        let frame = if sources.iter().any(Option::is_some) {
            assemble(core, info, sources, properties)
        } else {
            let create = self.device.table.new_gpu_video_frame;
            // SAFETY: the core and the frame are alive, and the new frame is ours.
            unsafe {
                adopt_frame(create(&info.format, info.width, info.height, properties.as_ptr(), core.as_ptr()), core)
            }
        };
        if frame.as_ptr().is_null() {
            return Err("error: the core could not make a frame on its GPU".to_owned());
        }
        let computed = (0..info.format.num_planes as usize).filter(|&plane| sources[plane].is_none()).collect();
        Ok(Making { pool: self, inputs, frame, computed })
    }
}

impl Drop for ExecPool {
    fn drop(&mut self) {
        // SAFETY: no context outlives a borrow of the pool. This waits for the device, and releases all that is retained.
        unsafe { (self.device.table.free_gpu_exec_pool)(self.pool) }
    }
}

/// A resident frame whose planes are still to be computed.
pub struct Making<'a> {
    pool: &'a ExecPool,
    inputs: &'a Frames,
    frame: VideoFrame,
    computed: Vec<usize>,
}

impl Making<'_> {
    pub fn finish(self) -> VideoFrame {
        self.frame
    }

    /// `None` if the frame is an ordinary one.
    fn plane_of(&self, frame: &VideoFrame, plane: usize) -> Option<ResidentPlane> {
        let mut info = PlaneInfo::default();
        // SAFETY: the frame is alive, and the core checks the plane's number.
        let status = unsafe { (self.pool.device.table.get_gpu_plane)(frame.as_ptr(), plane as i32, &mut info) };
        let stride = || frame.stride(plane as i32) as usize;
        (status == 0).then(|| ResidentPlane {
            buffer: info.buffer.as_raw(),
            bytes: info.buffer_size as usize,
            stride: stride(),
        })
    }
}

impl Inputs for Making<'_> {
    fn plane(&self, _: usize, _: i32, _: usize) -> Plane<'_> {
        unreachable!("a resident filter reads no plane on the host")
    }

    fn resident_plane(&self, clip: usize, _: i32, plane: usize) -> Option<ResidentPlane> {
        self.plane_of(self.inputs.get(clip), plane)
    }

    fn property(&self, clip: usize, name: &str) -> Option<Property> {
        self.inputs.property(clip, name)
    }
}

// SAFETY: a core has one device, and the computed planes are new. Each submission declares every frame to the pool.
unsafe impl ResidentFrame for Making<'_> {
    fn output(&self, plane: usize) -> Option<ResidentPlane> {
        self.plane_of(&self.frame, plane).filter(|_| self.computed.contains(&plane))
    }

    fn submit(&self, record: &mut dyn FnMut(vk::CommandBuffer), retained: Retained, waits: bool) -> Result<(), String> {
        let (table, pool, mut signalled) = (self.pool.device.table, self.pool.pool, 0);
        // SAFETY: this thread holds no other context, and ends this one exactly once. The result owns the planes that
        // are written, and `release` takes back the box that it is given.
        unsafe {
            let context =
                attempt(|text, size| (table.gpu_exec_acquire)(pool, text, size), |context| context.is_null())?;
            let unsubmitted = Unsubmitted(table, context);
            for frame in self.inputs.iter().filter(|frame| self.plane_of(frame, 0).is_some()) {
                (table.gpu_exec_reads_frame)(context, frame.as_ptr());
            }
            for &plane in &self.computed {
                (table.gpu_exec_writes_plane)(context, self.frame.as_ptr(), plane as i32);
            }
            let bytes = retained.bytes as u64;
            (table.gpu_exec_retain)(context, release, Box::into_raw(Box::new(retained)).cast(), bytes);
            record((table.gpu_exec_command_buffer)(context));
            let context = ManuallyDrop::new(unsubmitted).1;
            attempt(|text, size| (table.gpu_exec_submit)(context, &mut signalled, text, size), |&status| status != 0)?;
            if waits {
                attempt(|text, size| (table.gpu_exec_wait_value)(pool, signalled, text, size), |&status| status != 0)?;
            }
        }
        Ok(())
    }
}

/// Abandons a context after a panic. One that was left open would end the process.
struct Unsubmitted(&'static VulkanTable, *mut ExecContext);

impl Drop for Unsubmitted {
    fn drop(&mut self) {
        // SAFETY: this thread has acquired the context, and has not ended it.
        unsafe { (self.0.gpu_exec_abandon)(self.1) }
    }
}

unsafe extern "system" fn release(retained: *mut c_void) {
    // SAFETY: the core calls this once, with the pointer that `submit` made.
    drop(unsafe { Box::from_raw(retained.cast::<Retained>()) });
}
