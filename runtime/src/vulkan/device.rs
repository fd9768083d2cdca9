//! Chooses a device, and shares it between filters.

use std::mem::ManuallyDrop;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, Weak};

use ash::vk;
use gpu_allocator::AllocationSizes;
use gpu_allocator::vulkan::{Allocator, AllocatorCreateDesc};
use mlirexpr_backends::spirv::Capabilities;
use mlirexpr_dialects::Diagnostic;

use super::failed;
use super::instance::{Instance, unavailable};
use crate::sync::lock;

/// The size of the blocks that buffers are cut from. A larger buffer gets one of its own.
const BLOCK_BYTES: u64 = 64 << 20;
/// Mesa's software driver keeps stacks of 80 masks, and the lowering adds a few levels.
const SOFTWARE_NESTING: u32 = 72;

/// The devices that some filter is using.
static OPEN: Mutex<Vec<Weak<Device>>> = Mutex::new(Vec::new());

pub struct Device {
    pub api: ash::Device,
    pub instance: &'static Instance,
    pub capabilities: Capabilities,
    pub allocator: ManuallyDrop<Mutex<Allocator>>,
    pub queue_family: u32,
    queues: Vec<Mutex<vk::Queue>>,
    submissions: AtomicUsize,
    physical: vk::PhysicalDevice,
    is_lost: AtomicBool,
}

impl Device {
    /// The device with an index in the loader's list, or else the most powerful kind.
    pub fn shared(id: Option<usize>, validate: bool) -> Result<Arc<Self>, Diagnostic> {
        let instance = Instance::shared(validate)?;
        let mut open = lock(&OPEN);
        let candidates = Candidate::all(instance)?;
        let chosen = choose(&candidates, id)?;
        open.retain(|device| device.strong_count() > 0);
        let serves = |device: &Arc<Self>| device.physical == chosen.physical && !device.is_lost.load(Ordering::Relaxed);
        if let Some(device) = open.iter().filter_map(Weak::upgrade).find(serves) {
            return Ok(device);
        }
        let device = Arc::new(Self::new(instance, chosen)?);
        open.push(Arc::downgrade(&device));
        Ok(device)
    }

    fn new(instance: &'static Instance, candidate: &Candidate) -> Result<Self, Diagnostic> {
        let (physical, capabilities) = (candidate.physical, candidate.capabilities(instance));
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
        // SAFETY: only features and queues that the device has reported are asked for.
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
            Diagnostic::error(format!("the Vulkan device's memory cannot be used: {error}"))
        })?;
        // SAFETY: the device was created with these queues.
        let queue = |index| Mutex::new(unsafe { api.get_device_queue(candidate.queue_family, index) });
        Ok(Self {
            queues: (0..candidate.queues).map(queue).collect(),
            api,
            instance,
            capabilities,
            allocator: ManuallyDrop::new(Mutex::new(allocator)),
            queue_family: candidate.queue_family,
            submissions: AtomicUsize::new(0),
            physical,
            is_lost: AtomicBool::new(false),
        })
    }

    /// Runs a command buffer to its end. The queues take turns, so one frame's transfers overlap another's shaders.
    ///
    /// # Safety
    ///
    /// Both handles are this device's and in use nowhere else, and all that the commands refer to is alive.
    pub unsafe fn execute(&self, commands: vk::CommandBuffer, fence: vk::Fence) -> Result<(), Diagnostic> {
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

impl Drop for Device {
    fn drop(&mut self) {
        // SAFETY: everything made on the device holds it alive, so only the allocator's blocks are left.
        unsafe {
            ManuallyDrop::drop(&mut self.allocator);
            self.api.destroy_device(None);
        }
    }
}

/// A device as the loader lists it.
struct Candidate {
    physical: vk::PhysicalDevice,
    properties: vk::PhysicalDeviceProperties,
    /// The family with the most queues that can compute, and their number.
    queue_family: u32,
    queues: u32,
}

impl Candidate {
    fn all(instance: &Instance) -> Result<Vec<Self>, Diagnostic> {
        // SAFETY: the instance is never destroyed.
        let devices = match unsafe { instance.api.enumerate_physical_devices() } {
            // This is what the loader says if it has drivers, but none of them finds its hardware.
            Err(vk::Result::ERROR_INITIALIZATION_FAILED) => Vec::new(),
            devices => devices.map_err(failed("listing the devices"))?,
        };
        Ok(devices.into_iter().map(|physical| Self::new(instance, physical)).collect())
    }

    fn new(Instance { api, .. }: &Instance, physical: vk::PhysicalDevice) -> Self {
        // SAFETY: the handle has come from this instance.
        let (properties, families) = unsafe {
            (api.get_physical_device_properties(physical), api.get_physical_device_queue_family_properties(physical))
        };
        let computing = (0..).zip(families).filter(|(_, family)| family.queue_flags.contains(vk::QueueFlags::COMPUTE));
        let best = computing.map(|(index, family)| (index, family.queue_count)).max_by_key(|&(_, count)| count);
        let (queue_family, queues) = best.unwrap_or_default();
        Self { physical, properties, queue_family, queues }
    }

    fn is_usable(&self) -> bool {
        self.queues > 0 && self.properties.api_version >= vk::API_VERSION_1_1
    }

    /// The place of the device's kind in our order of preference, and its name.
    fn kind(&self) -> (u32, &'static str) {
        match self.properties.device_type {
            vk::PhysicalDeviceType::DISCRETE_GPU => (0, "discrete GPU"),
            vk::PhysicalDeviceType::INTEGRATED_GPU => (1, "integrated GPU"),
            vk::PhysicalDeviceType::VIRTUAL_GPU => (2, "virtual GPU"),
            vk::PhysicalDeviceType::CPU => (4, "software"),
            _ => (3, "other"),
        }
    }

    fn capabilities(&self, Instance { api, .. }: &Instance) -> Capabilities {
        let mut bytes = vk::PhysicalDevice8BitStorageFeatures::default();
        let mut halves = vk::PhysicalDevice16BitStorageFeatures::default();
        let mut floats = vk::PhysicalDeviceFloatControlsProperties::default();
        let mut memory = vk::PhysicalDeviceMaintenance3Properties::default();
        let mut features = vk::PhysicalDeviceFeatures2::default().push_next(&mut halves);
        let mut properties = vk::PhysicalDeviceProperties2::default().push_next(&mut memory);
        if self.properties.api_version >= vk::API_VERSION_1_2 {
            features = features.push_next(&mut bytes);
            properties = properties.push_next(&mut floats);
        }
        // SAFETY: each chain holds only what the device's version defines.
        unsafe {
            api.get_physical_device_features2(self.physical, &mut features);
            api.get_physical_device_properties2(self.physical, &mut properties);
        }
        let limits = &self.properties.limits;
        let is_software = self.properties.device_type == vk::PhysicalDeviceType::CPU;
        Capabilities {
            stores_8_bits: bytes.storage_buffer8_bit_access == vk::TRUE,
            stores_16_bits: halves.storage_buffer16_bit_access == vk::TRUE,
            preserves_specials: floats.shader_signed_zero_inf_nan_preserve_float32 == vk::TRUE,
            rounds_to_even: floats.shader_rounding_mode_rte_float32 == vk::TRUE,
            buffers: (limits.max_per_stage_descriptor_storage_buffers)
                .min(limits.max_descriptor_set_storage_buffers)
                .min(limits.max_per_stage_resources),
            buffer_bytes: memory.max_memory_allocation_size.min(limits.max_storage_buffer_range.into()) as u32,
            workgroups: limits.max_compute_work_group_count[0].min(limits.max_compute_work_group_count[1]),
            nesting: if is_software { SOFTWARE_NESTING } else { u32::MAX },
        }
        .and(Capabilities::FULL)
    }
}

fn choose(candidates: &[Candidate], id: Option<usize>) -> Result<&Candidate, Diagnostic> {
    let (chosen, error) = match id {
        Some(id) => (
            candidates.get(id).filter(|candidate| candidate.is_usable()),
            Diagnostic::error(format!("device_id {id} names no usable Vulkan device")),
        ),
        None => (
            candidates.iter().filter(|candidate| candidate.is_usable()).min_by_key(|candidate| candidate.kind()),
            unavailable("there is no usable Vulkan device"),
        ),
    };
    let describe = |(id, candidate): (usize, &Candidate)| {
        let name = candidate.properties.device_name_as_c_str().unwrap_or_default().to_string_lossy();
        let lack = if candidate.is_usable() { "" } else { ", which lacks Vulkan 1.1 or a compute queue" };
        format!("device {id} is {name} ({}){lack}", candidate.kind().1)
    };
    chosen.ok_or_else(|| candidates.iter().enumerate().map(describe).fold(error, Diagnostic::note))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn candidate(device_type: vk::PhysicalDeviceType, api_version: u32) -> Candidate {
        let properties = vk::PhysicalDeviceProperties { device_type, api_version, ..Default::default() };
        Candidate { physical: vk::PhysicalDevice::null(), properties, queue_family: 0, queues: 1 }
    }

    #[test]
    fn the_default_is_the_first_usable_discrete_gpu() {
        let candidates = [
            candidate(vk::PhysicalDeviceType::CPU, vk::API_VERSION_1_3),
            candidate(vk::PhysicalDeviceType::INTEGRATED_GPU, vk::API_VERSION_1_3),
            candidate(vk::PhysicalDeviceType::DISCRETE_GPU, vk::API_VERSION_1_0),
            candidate(vk::PhysicalDeviceType::DISCRETE_GPU, vk::API_VERSION_1_1),
            candidate(vk::PhysicalDeviceType::DISCRETE_GPU, vk::API_VERSION_1_3),
        ];
        let is_chosen = |count: usize, id, index: usize| {
            choose(&candidates[..count], id).is_ok_and(|chosen| std::ptr::eq(chosen, &candidates[index]))
        };
        assert!(is_chosen(5, None, 3));
        assert!(is_chosen(3, None, 1));
        assert!(is_chosen(5, Some(0), 0));
        assert!(choose(&candidates, Some(2)).is_err());
        assert!(choose(&[], None).is_err());
    }
}
