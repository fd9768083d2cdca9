//! What a host must offer if it keeps frames on a device of its own.

use std::sync::Arc;

use ash::vk;
use mlirexpr_backends::frame::{Inputs, ResidentPlane};

#[derive(Clone, Copy)]
pub struct HostHandles {
    pub get_instance_proc_addr: vk::PFN_vkGetInstanceProcAddr,
    pub instance: vk::Instance,
    pub physical: vk::PhysicalDevice,
    pub device: vk::Device,
}

/// A host's device, and the memory that it counts against its budget.
///
/// # Safety
///
/// The handles are those of a device with Vulkan 1.2 or later, on which 8-bit and 16-bit storage are enabled. They
/// stay valid for as long as any filter that is made with them.
pub unsafe trait HostDevice: Send + Sync {
    fn handles(&self) -> HostHandles;

    /// A buffer whose memory has all the `required` properties, and the `preferred` ones if it can.
    fn buffer(
        &self,
        bytes: usize,
        usage: vk::BufferUsageFlags,
        required: vk::MemoryPropertyFlags,
        preferred: vk::MemoryPropertyFlags,
    ) -> Result<Box<dyn HostBuffer>, String>;
}

/// A buffer that goes back to its host when it is dropped.
///
/// # Safety
///
/// It is as [`HostDevice::buffer`] was asked to make it, and nothing else uses it.
pub unsafe trait HostBuffer: Send + Sync {
    fn handle(&self) -> vk::Buffer;
    /// Null unless the host can see it.
    fn mapped(&self) -> *mut u8;
}

/// What commands use besides the planes.
pub struct Retained {
    pub objects: Arc<dyn Send + Sync>,
    /// The memory that they take on the device.
    pub bytes: usize,
}

/// A frame in the making whose planes are resident, as are those that are read for it.
///
/// # Safety
///
/// Every plane that it gives is a storage buffer of the filter's device, and nothing else uses those of the result.
/// A submission waits for the inputs, and keeps all these planes alive until it has run.
pub unsafe trait ResidentFrame: Inputs {
    /// A plane of the result that is to be computed.
    fn output(&self, plane: usize) -> Option<ResidentPlane>;

    /// Has `record` fill a command buffer, and submits that to a compute queue. `retained` is kept until the commands
    /// have run. If it `waits`, they have run when this succeeds.
    fn submit(&self, record: &mut dyn FnMut(vk::CommandBuffer), retained: Retained, waits: bool) -> Result<(), String>;
}
