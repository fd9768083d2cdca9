//! The few commands that a frame needs.

use std::ops::Range;

use ash::vk::{self, AccessFlags as Access, PipelineStageFlags as Step};

use super::buffer::Buffer;
use super::pipelines::Pipelines;
use super::transfers::Transfers;

/// One side of a barrier.
type Scope = (Step, Access);

pub const SHADERS: Scope =
    (Step::COMPUTE_SHADER, Access::from_raw(Access::SHADER_READ.as_raw() | Access::SHADER_WRITE.as_raw()));

/// Commands on their way to the device.
pub struct Recording<'a> {
    api: &'a ash::Device,
    buffer: vk::CommandBuffer,
}

impl<'a> Recording<'a> {
    /// # Safety
    ///
    /// The buffer is recording, for a compute queue. It is submitted only if all that its commands use stays alive.
    pub unsafe fn new(api: &'a ash::Device, buffer: vk::CommandBuffer) -> Self {
        Self { api, buffer }
    }

    pub fn upload(&mut self, staging: &Buffer, storage: &Buffer, bytes: usize) {
        Transfers::count_upload(bytes);
        self.copy(staging, storage, bytes);
    }

    pub fn download(&mut self, storage: &Buffer, staging: &Buffer, bytes: usize) {
        Transfers::count_download(bytes);
        self.copy(storage, staging, bytes);
    }

    pub fn clear(&mut self, buffer: &Buffer, bytes: Range<usize>) {
        let (offset, size) = (bytes.start as u64, bytes.len() as u64);
        // SAFETY: callers pass whole words inside a storage buffer.
        unsafe { self.api.cmd_fill_buffer(self.buffer, buffer.handle(), offset, size, 0) };
    }

    /// Runs every dispatch of every stage, each after the one before.
    pub fn compute(&mut self, plane: &Pipelines, set: vk::DescriptorSet) {
        let (api, layout, point) = (self.api, *plane.layout, vk::PipelineBindPoint::COMPUTE);
        let mut is_first = true;
        // SAFETY: the set has the pipelines' layout, and the compiler has kept each dispatch within the limits.
        unsafe {
            api.cmd_bind_descriptor_sets(self.buffer, point, layout, 0, &[set], &[]);
            for (stage, pipeline) in plane.program.stages.iter().zip(&plane.stages) {
                api.cmd_bind_pipeline(self.buffer, point, **pipeline);
                for dispatch in &stage.dispatches {
                    if !std::mem::take(&mut is_first) {
                        self.barrier(SHADERS, SHADERS);
                    }
                    let constants = dispatch.constants.map(u32::to_ne_bytes);
                    let constants = constants.as_flattened();
                    api.cmd_push_constants(self.buffer, layout, vk::ShaderStageFlags::COMPUTE, 0, constants);
                    api.cmd_dispatch(self.buffer, dispatch.workgroups[0], dispatch.workgroups[1], 1);
                }
            }
        }
    }

    pub fn barrier(&mut self, before: Scope, after: Scope) {
        let barrier = [vk::MemoryBarrier::default().src_access_mask(before.1).dst_access_mask(after.1)];
        let flags = vk::DependencyFlags::empty();
        // SAFETY: a compute queue supports each step that callers name.
        unsafe { self.api.cmd_pipeline_barrier(self.buffer, before.0, after.0, flags, &barrier, &[], &[]) };
    }

    fn copy(&mut self, from: &Buffer, to: &Buffer, bytes: usize) {
        let start = vk::BufferCopy::default().size(bytes as u64);
        // SAFETY: callers pass two buffers that have this size, and the usage for it.
        unsafe { self.api.cmd_copy_buffer(self.buffer, from.handle(), to.handle(), &[start]) };
    }
}
