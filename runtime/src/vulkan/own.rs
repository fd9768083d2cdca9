//! A device that we have opened, with its allocator and its queues.

use std::mem::ManuallyDrop;
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};

use ash::vk;
use gpu_allocator::AllocationSizes;
use gpu_allocator::vulkan::{Allocator, AllocatorCreateDesc};
use mlirexpr_backends::spirv::Capabilities;

use super::error::{Cause, Error, failed};
use super::instance::Instance;
use super::physical::PhysicalDevice;
use crate::sync::lock;

/// The size of the blocks that buffers are cut from. A larger buffer gets one of its own.
const BLOCK_BYTES: u64 = 64 << 20;

pub struct OwnDevice {
    pub api: ash::Device,
    pub instance: &'static Instance,
    pub physical: vk::PhysicalDevice,
    pub memory_types: Vec<vk::MemoryType>,
    pub allocator: ManuallyDrop<Mutex<Allocator>>,
    pub queue_family: u32,
    queues: Vec<Mutex<vk::Queue>>,
    submissions: AtomicUsize,
    is_lost: AtomicBool,
}

impl OwnDevice {
    pub fn new(
        instance: &'static Instance,
        candidate: &PhysicalDevice,
        capabilities: Capabilities,
    ) -> Result<Self, Error> {
        let physical = candidate.handle;
        let priorities = vec![1.0; candidate.queues as usize];
        let queues = [vk::DeviceQueueCreateInfo::default()
            .queue_family_index(candidate.queue_family)
            .queue_priorities(&priorities)];
        let mut bytes = vk::PhysicalDevice8BitStorageFeatures::default().storage_buffer8_bit_access(true);
        let mut halves =
            vk::PhysicalDevice16BitStorageFeatures::default().storage_buffer16_bit_access(capabilities.stores_16_bits);
        let mut info = vk::DeviceCreateInfo::default().queue_create_infos(&queues).push_next(&mut halves);
        if capabilities.stores_8_bits {
            info = info.push_next(&mut bytes);
        }
        // Vulkan requires this extension to be enabled wherever it is offered.
        let portability = [ash::khr::portability_subset::NAME.as_ptr()];
        if candidate.is_portability_subset(instance)? {
            info = info.enabled_extension_names(&portability);
        }
        // SAFETY: only features, extensions and queues that the device has reported are asked for.
        let api = unsafe { instance.api.create_device(physical, &info, None) }.map_err(failed("opening the device"))?;

        let allocator = Allocator::new(&AllocatorCreateDesc {
            instance: instance.api.clone(),
            device: api.clone(),
            physical_device: physical,
            debug_settings: Default::default(),
            buffer_device_address: false,
            allocation_sizes: AllocationSizes::new(BLOCK_BYTES, BLOCK_BYTES),
        });
        let allocator = allocator.map_err(|error| {
            // SAFETY: nothing has been made on the device.
            unsafe { api.destroy_device(None) };
            Error { doing: "setting up the device's memory", cause: Cause::Other(error.to_string()) }
        })?;
        // SAFETY: the device was created with these queues.
        let queue = |index| Mutex::new(unsafe { api.get_device_queue(candidate.queue_family, index) });
        // SAFETY: the handle has come from this instance.
        let memory = unsafe { instance.api.get_physical_device_memory_properties(physical) };
        Ok(Self {
            memory_types: memory.memory_types_as_slice().to_vec(),
            queues: (0..candidate.queues).map(queue).collect(),
            api,
            instance,
            allocator: ManuallyDrop::new(Mutex::new(allocator)),
            queue_family: candidate.queue_family,
            submissions: AtomicUsize::new(0),
            physical,
            is_lost: AtomicBool::new(false),
        })
    }

    pub fn is_lost(&self) -> bool {
        self.is_lost.load(Ordering::Relaxed)
    }

    /// Runs a command buffer to its end. The queues take turns, so one frame's transfers overlap another's shaders.
    ///
    /// # Safety
    ///
    /// Both handles are this device's and in use nowhere else, and all that the commands refer to is alive.
    pub unsafe fn execute(&self, commands: vk::CommandBuffer, fence: vk::Fence) -> Result<(), Error> {
        let queue = &self.queues[self.submissions.fetch_add(1, Ordering::Relaxed) % self.queues.len()];
        let commands = [commands];
        // SAFETY: the caller vouches for the handles, and the queue is locked while it is used.
        let run = || unsafe {
            self.api.reset_fences(&[fence])?;
            self.api.queue_submit(*lock(queue), &[vk::SubmitInfo::default().command_buffers(&commands)], fence)?;
            self.api.wait_for_fences(&[fence], true, u64::MAX).inspect_err(|_| {
                // The commands must be over before their buffers are used again.
                let _ = self.api.queue_wait_idle(*lock(queue));
            })
        };
        run().map_err(|code| {
            self.is_lost.fetch_or(code == vk::Result::ERROR_DEVICE_LOST, Ordering::Relaxed);
            failed("computing the frame")(code)
        })
    }
}

impl Drop for OwnDevice {
    fn drop(&mut self) {
        // SAFETY: everything made on the device holds it alive, so only the allocator's blocks are left.
        unsafe {
            ManuallyDrop::drop(&mut self.allocator);
            self.api.destroy_device(None);
        }
    }
}
