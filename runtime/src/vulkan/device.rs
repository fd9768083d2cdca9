//! An open device, which is either ours or a host's.

use std::sync::Arc;

use ash::vk;
use mlirexpr_backends::spirv::Capabilities;

use super::error::Error;
use super::host::{HostDevice, HostHandles};
use super::instance::Instance;
use super::own::OwnDevice;
use super::physical::PhysicalDevice;

pub struct Device {
    pub api: ash::Device,
    pub capabilities: Capabilities,
    pub owner: Owner,
}

/// Who has opened a device, and so has its memory and its queues.
pub enum Owner {
    Engine(Arc<OwnDevice>),
    Host(Arc<dyn HostDevice>),
}

impl Device {
    pub fn open(instance: &'static Instance, physical: &PhysicalDevice) -> Result<(Self, Arc<OwnDevice>), Error> {
        let capabilities = physical.capabilities(&instance.api);
        let own = Arc::new(OwnDevice::new(instance, physical, capabilities)?);
        Ok((Self { api: own.api.clone(), capabilities, owner: Owner::Engine(Arc::clone(&own)) }, own))
    }

    pub fn of_host(host: Arc<dyn HostDevice>) -> Self {
        let HostHandles { get_instance_proc_addr, instance, physical, device } = host.handles();
        // SAFETY: the host vouches for its handles.
        let (instance, api) = unsafe {
            let instance = ash::Instance::load(&ash::StaticFn { get_instance_proc_addr }, instance);
            let api = ash::Device::load(instance.fp_v1_0(), device);
            (instance, api)
        };
        let capabilities = PhysicalDevice::new(&instance, physical).capabilities(&instance);
        Self { api, capabilities, owner: Owner::Host(host) }
    }

    pub fn handle(&self) -> vk::Device {
        self.api.handle()
    }
}
