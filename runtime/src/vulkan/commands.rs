//! A command buffer, and the few commands that a frame needs.

use std::ops::Range;
use std::sync::Arc;

use ash::vk::{self, AccessFlags as Access, PipelineStageFlags as Step};

use super::buffer::Buffer;
use super::device::Device;
use super::error::{Error, failed};
use super::object::Owned;
use super::pipelines::Pipelines;

const DOING: &str = "recording the commands for a frame";

/// One side of a barrier.
type Scope = (Step, Access);

pub const SHADERS: Scope =
    (Step::COMPUTE_SHADER, Access::from_raw(Access::SHADER_READ.as_raw() | Access::SHADER_WRITE.as_raw()));

/// A command buffer, with the fence that tells when it has run. It has its own pool, so it needs no lock.
pub struct Commands {
    pool: Owned<vk::CommandPool>,
    buffer: vk::CommandBuffer,
    fence: Owned<vk::Fence>,
}

/// Commands on their way to the device. All that they refer to is borrowed until they have run.
pub struct Recording<'a> {
    device: &'a Device,
    buffer: vk::CommandBuffer,
    fence: vk::Fence,
}

impl Commands {
    pub fn new(device: &Arc<Device>) -> Result<Self, Error> {
        let api = &device.api;
        let info = vk::CommandPoolCreateInfo::default().queue_family_index(device.queue_family);
        // SAFETY: the family is the device's, and each step uses only what the one before has made.
        unsafe {
            let pool = Owned::new(device, api.create_command_pool(&info, None), DOING)?;
            let info = vk::CommandBufferAllocateInfo::default().command_pool(*pool).command_buffer_count(1);
            let buffer = api.allocate_command_buffers(&info).map_err(failed(DOING))?[0];
            let fence = Owned::new(device, api.create_fence(&vk::FenceCreateInfo::default(), None), DOING)?;
            Ok(Self { pool, buffer, fence })
        }
    }

    /// Discards the last frame's commands.
    pub fn begin(&mut self) -> Result<Recording<'_>, Error> {
        let device = &*self.pool.device;
        let info = vk::CommandBufferBeginInfo::default().flags(vk::CommandBufferUsageFlags::ONE_TIME_SUBMIT);
        // SAFETY: no submission outlasts the call that made it, so the buffer is idle.
        unsafe {
            device.api.reset_command_pool(*self.pool, vk::CommandPoolResetFlags::empty()).map_err(failed(DOING))?;
            device.api.begin_command_buffer(self.buffer, &info).map_err(failed(DOING))?;
        }
        Ok(Recording { device, buffer: self.buffer, fence: *self.fence })
    }
}

impl<'a> Recording<'a> {
    pub fn copy(&mut self, from: &'a Buffer, to: &'a Buffer, bytes: usize) {
        let start = vk::BufferCopy::default().size(bytes as u64);
        // SAFETY: callers pass two buffers that have this size, and the usage for it.
        unsafe { self.device.api.cmd_copy_buffer(self.buffer, *from.handle, *to.handle, &[start]) };
    }

    pub fn clear(&mut self, buffer: &'a Buffer, bytes: Range<usize>) {
        let (offset, size) = (bytes.start as u64, bytes.len() as u64);
        // SAFETY: callers pass whole words inside a storage buffer.
        unsafe { self.device.api.cmd_fill_buffer(self.buffer, *buffer.handle, offset, size, 0) };
    }

    /// Runs every dispatch of every stage, each after the one before.
    pub fn compute(&mut self, plane: &'a Pipelines, set: vk::DescriptorSet) {
        let (api, layout, point) = (&self.device.api, *plane.layout, vk::PipelineBindPoint::COMPUTE);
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
        unsafe { self.device.api.cmd_pipeline_barrier(self.buffer, before.0, after.0, flags, &barrier, &[], &[]) };
    }

    /// Runs the commands to their end.
    pub fn execute(self) -> Result<(), Error> {
        // SAFETY: the buffer and the fence are borrowed exclusively, and all that the commands refer to is alive.
        unsafe {
            self.device.api.end_command_buffer(self.buffer).map_err(failed(DOING))?;
            self.device.execute(self.buffer, self.fence)
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::vulkan::buffer::Purpose;
    use crate::vulkan::shared::Shared;

    /// The silence of the layer in all other tests means something only if it can be made to speak.
    #[test]
    fn the_validation_layer_notices_a_missing_barrier() {
        let device = &Shared::open(None, true).unwrap().device;
        let buffer = Buffer::fit(None, device, 16, Purpose::Storage).unwrap();
        let mut commands = Commands::new(device).unwrap();
        let mut recording = commands.begin().unwrap();
        recording.clear(&buffer, 0..16);
        recording.clear(&buffer, 0..16);
        let error = device.instance.check_validation().unwrap_err();
        assert!(error.notes[0].contains("SYNC-HAZARD-WRITE-AFTER-WRITE"), "{error:?}");
    }
}
