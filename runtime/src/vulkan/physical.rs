//! The devices that the loader lists, what each offers, and the choice among them.

use ash::vk;
use mlirexpr_backends::spirv::Capabilities;
use mlirexpr_dialects::Diagnostic;

use super::error::{Error, failed, unavailable};
use super::instance::Instance;

/// Mesa's software driver keeps stacks of 80 masks, and the lowering adds a few levels.
const SOFTWARE_NESTING: u32 = 72;

#[derive(Clone, Copy)]
pub struct PhysicalDevice {
    pub handle: vk::PhysicalDevice,
    properties: vk::PhysicalDeviceProperties,
    /// The family with the most queues that can compute, and their number.
    pub queue_family: u32,
    pub queues: u32,
}

impl PhysicalDevice {
    /// The device with an index in the loader's list, or else the most powerful kind.
    pub fn choose(instance: &Instance, id: Option<usize>) -> Result<Self, Diagnostic> {
        choose(&Self::all(instance)?, id).copied()
    }

    fn all(instance: &Instance) -> Result<Vec<Self>, Error> {
        // SAFETY: the instance is never destroyed.
        let devices = match unsafe { instance.api.enumerate_physical_devices() } {
            // This is what the loader says if it has drivers, but none of them finds its hardware.
            Err(vk::Result::ERROR_INITIALIZATION_FAILED) => Vec::new(),
            devices => devices.map_err(failed("listing the devices"))?,
        };
        Ok(devices.into_iter().map(|physical| Self::new(&instance.api, physical)).collect())
    }

    pub fn new(api: &ash::Instance, physical: vk::PhysicalDevice) -> Self {
        // SAFETY: the handle has come from this instance.
        let (properties, families) = unsafe {
            (api.get_physical_device_properties(physical), api.get_physical_device_queue_family_properties(physical))
        };
        let computing = (0..).zip(families).filter(|(_, family)| family.queue_flags.contains(vk::QueueFlags::COMPUTE));
        let best = computing.map(|(index, family)| (index, family.queue_count)).max_by_key(|&(_, count)| count);
        let (queue_family, queues) = best.unwrap_or_default();
        Self { handle: physical, properties, queue_family, queues }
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

    /// Whether the device leaves parts of Vulkan out, as those of MoltenVK do. None of them bears on compute shaders.
    pub fn is_portability_subset(&self, Instance { api, .. }: &Instance) -> Result<bool, Error> {
        // SAFETY: the handle has come from this instance.
        let offered = unsafe { api.enumerate_device_extension_properties(self.handle) };
        let offered = offered.map_err(failed("listing the device's extensions"))?;
        Ok(offered
            .iter()
            .any(|extension| extension.extension_name_as_c_str() == Ok(ash::khr::portability_subset::NAME)))
    }

    pub fn capabilities(&self, api: &ash::Instance) -> Capabilities {
        let mut bytes = vk::PhysicalDevice8BitStorageFeatures::default();
        let mut halves = vk::PhysicalDevice16BitStorageFeatures::default();
        let mut floats = vk::PhysicalDeviceFloatControlsProperties::default();
        let mut memory = vk::PhysicalDeviceMaintenance3Properties::default();
        let mut subgroups = vk::PhysicalDeviceSubgroupProperties::default();
        let mut features = vk::PhysicalDeviceFeatures2::default().push_next(&mut halves);
        let mut properties = vk::PhysicalDeviceProperties2::default().push_next(&mut memory).push_next(&mut subgroups);
        if self.properties.api_version >= vk::API_VERSION_1_2 {
            features = features.push_next(&mut bytes);
            properties = properties.push_next(&mut floats);
        }
        // SAFETY: each chain holds only what the device's version defines.
        unsafe {
            api.get_physical_device_features2(self.handle, &mut features);
            api.get_physical_device_properties2(self.handle, &mut properties);
        }
        let limits = &self.properties.limits;
        let is_software = self.properties.device_type == vk::PhysicalDeviceType::CPU;
        Capabilities {
            stores_8_bits: bytes.storage_buffer8_bit_access == vk::TRUE,
            stores_16_bits: halves.storage_buffer16_bit_access == vk::TRUE,
            preserves_specials: floats.shader_signed_zero_inf_nan_preserve_float32 == vk::TRUE,
            rounds_to_even: floats.shader_rounding_mode_rte_float32 == vk::TRUE,
            reduces_in_subgroups: subgroups.supported_stages.contains(vk::ShaderStageFlags::COMPUTE)
                && subgroups
                    .supported_operations
                    .contains(vk::SubgroupFeatureFlags::BASIC | vk::SubgroupFeatureFlags::ARITHMETIC),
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

fn choose(candidates: &[PhysicalDevice], id: Option<usize>) -> Result<&PhysicalDevice, Diagnostic> {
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
    let describe = |(id, candidate): (usize, &PhysicalDevice)| {
        let name = candidate.properties.device_name_as_c_str().unwrap_or_default().to_string_lossy();
        let lack = if candidate.is_usable() { "" } else { ", which lacks Vulkan 1.1 or a compute queue" };
        format!("device {id} is {name} ({}){lack}", candidate.kind().1)
    };
    chosen.ok_or_else(|| candidates.iter().enumerate().map(describe).fold(error, Diagnostic::note))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn candidate(device_type: vk::PhysicalDeviceType, api_version: u32) -> PhysicalDevice {
        let properties = vk::PhysicalDeviceProperties { device_type, api_version, ..Default::default() };
        PhysicalDevice { handle: vk::PhysicalDevice::null(), properties, queue_family: 0, queues: 1 }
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
