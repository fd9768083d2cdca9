//! The memory and the commands of one frame in flight on a device of our own.
//!
//! A stream serves any filter on its device. Its buffers grow to the most that a frame has needed, and its commands
//! are recorded for each frame.

use std::sync::Arc;

use ash::vk;

use super::commands::Recording;
use super::device::Device;
use super::error::{Error, failed};
use super::memory::{Bound, FrameMemory};
use super::object::Owned;
use super::own::OwnDevice;
use super::pipelines::Pipelines;

const DOING: &str = "recording the commands for a frame";

pub struct Stream {
    pub commands: Commands,
    pub memory: FrameMemory,
}

/// A command buffer, with the fence that tells when it has run. It has its own pool, so it needs no lock.
pub struct Commands {
    own: Arc<OwnDevice>,
    pool: Owned<vk::CommandPool>,
    buffer: vk::CommandBuffer,
    fence: Owned<vk::Fence>,
}

impl Stream {
    /// A stream with room for these planes, made of `old` as far as that goes.
    pub fn fit(
        old: Option<Self>,
        device: &Arc<Device>,
        own: &Arc<OwnDevice>,
        planes: &[Arc<Pipelines>],
    ) -> Result<Self, Error> {
        let (commands, memory) = match old {
            Some(Self { commands, memory }) => (commands, memory),
            None => (Commands::new(device, own)?, FrameMemory::default()),
        };
        Ok(Self { commands, memory: memory.fit(device, planes)? })
    }
}

impl Commands {
    fn new(device: &Arc<Device>, own: &Arc<OwnDevice>) -> Result<Self, Error> {
        let api = &device.api;
        let info = vk::CommandPoolCreateInfo::default().queue_family_index(own.queue_family);
        // SAFETY: the family is the device's, and each step uses only what the one before has made.
        unsafe {
            let pool = Owned::new(device, api.create_command_pool(&info, None), DOING)?;
            let info = vk::CommandBufferAllocateInfo::default().command_pool(*pool).command_buffer_count(1);
            let buffer = api.allocate_command_buffers(&info).map_err(failed(DOING))?[0];
            let fence = Owned::new(device, api.create_fence(&vk::FenceCreateInfo::default(), None), DOING)?;
            Ok(Self { own: Arc::clone(own), pool, buffer, fence })
        }
    }

    /// Records a frame in place of the last, and runs it to its end.
    pub fn run(&mut self, frame: &Bound<'_>) -> Result<(), Error> {
        frame.record(&mut self.begin()?);
        // SAFETY: the buffer and the fence are borrowed exclusively, and the frame borrows all that its commands use.
        unsafe {
            self.own.api.end_command_buffer(self.buffer).map_err(failed(DOING))?;
            self.own.execute(self.buffer, *self.fence)
        }
    }

    fn begin(&mut self) -> Result<Recording<'_>, Error> {
        let api = &self.own.api;
        let info = vk::CommandBufferBeginInfo::default().flags(vk::CommandBufferUsageFlags::ONE_TIME_SUBMIT);
        // SAFETY: no submission outlasts the call that made it, so the buffer is idle. After this it is recording.
        unsafe {
            api.reset_command_pool(*self.pool, vk::CommandPoolResetFlags::empty()).map_err(failed(DOING))?;
            api.begin_command_buffer(self.buffer, &info).map_err(failed(DOING))?;
            Ok(Recording::new(api, self.buffer))
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::vulkan::buffer::{Buffer, Purpose};
    use crate::vulkan::instance::Instance;
    use crate::vulkan::physical::PhysicalDevice;

    /// The silence of the layer in all other tests means something only if it can be made to speak.
    #[test]
    fn the_validation_layer_notices_a_missing_barrier() {
        let instance = Instance::shared(true).unwrap();
        let (device, own) = Device::open(instance, &PhysicalDevice::choose(instance, None).unwrap()).unwrap();
        let device = Arc::new(device);
        let buffer = Buffer::fit(None, &device, 16, Purpose::Storage).unwrap();
        let mut commands = Commands::new(&device, &own).unwrap();
        let mut recording = commands.begin().unwrap();
        recording.clear(&buffer, 0..16);
        recording.clear(&buffer, 0..16);
        let error = instance.check_validation().unwrap_err();
        assert!(error.notes[0].contains("SYNC-HAZARD-WRITE-AFTER-WRITE"), "{error:?}");
    }
}
