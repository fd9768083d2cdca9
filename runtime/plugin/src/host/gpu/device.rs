//! The core's device, and buffers from its budget.

use ash::vk;
use mlirexpr_runtime::{HostBuffer, HostDevice, HostHandles};
use vapoursynth4_rs::ffi;

use super::residency::Residency;
use super::tables::{BufferInfo, CoreHandles, GpuBuffer, VulkanTable, attempt};

/// Only a filter keeps one, and a core lives as long as any of its filters.
pub struct CoreDevice {
    pub(super) core: *mut ffi::VSCore,
    pub(super) table: &'static VulkanTable,
    handles: HostHandles,
}

// SAFETY: the core's Vulkan functions may be called from any thread.
unsafe impl Send for CoreDevice {}
// SAFETY: and from several at once.
unsafe impl Sync for CoreDevice {}

impl CoreDevice {
    /// Has the core open its device, unless it has.
    pub fn new(residency: Residency<'_>) -> Result<Self, String> {
        let (core, table, mut handles) = (residency.core.as_ptr(), residency.vulkan()?, CoreHandles::default());
        // SAFETY: the core is alive, and the other pointers are ours.
        let get = |text, size| unsafe { (table.get_vulkan_handles)(core, &mut handles, text, size) };
        attempt(get, |&status| status != 0)?;
        let CoreHandles { instance, physical_device: physical, device, get_instance_proc_addr, .. } = handles;
        let get_instance_proc_addr = get_instance_proc_addr.ok_or("the core has no Vulkan loader")?;
        Ok(Self { core, table, handles: HostHandles { get_instance_proc_addr, instance, physical, device } })
    }
}

// SAFETY: the core's device has Vulkan 1.4 and both kinds of narrow storage, and is closed only with the core.
unsafe impl HostDevice for CoreDevice {
    fn handles(&self) -> HostHandles {
        self.handles
    }

    fn buffer(
        &self,
        bytes: usize,
        usage: vk::BufferUsageFlags,
        required: vk::MemoryPropertyFlags,
        preferred: vk::MemoryPropertyFlags,
    ) -> Result<Box<dyn HostBuffer>, String> {
        let (create, mut info) = (self.table.create_gpu_buffer, BufferInfo::default());
        // SAFETY: the core is alive, and the other pointers are ours.
        let create =
            |text, size| unsafe { create(self.core, bytes as u64, usage, required, preferred, &mut info, text, size) };
        let buffer = attempt(create, |buffer| buffer.is_null())?;
        Ok(Box::new(CoreBuffer { table: self.table, buffer, info }))
    }
}

struct CoreBuffer {
    table: &'static VulkanTable,
    buffer: *mut GpuBuffer,
    info: BufferInfo,
}

// SAFETY: any thread may destroy a buffer.
unsafe impl Send for CoreBuffer {}
// SAFETY: a shared reference only gives out copies of the handles.
unsafe impl Sync for CoreBuffer {}

// SAFETY: the core has made it for us alone.
unsafe impl HostBuffer for CoreBuffer {
    fn handle(&self) -> vk::Buffer {
        self.info.buffer
    }

    fn mapped(&self) -> *mut u8 {
        self.info.mapped.cast()
    }
}

impl Drop for CoreBuffer {
    fn drop(&mut self) {
        // SAFETY: a submission retains the buffers that it uses, so none is using this.
        unsafe { (self.table.destroy_gpu_buffer)(self.buffer) }
    }
}
