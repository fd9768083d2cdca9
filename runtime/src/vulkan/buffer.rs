//! Buffers with their memory.
//!
//! The allocator maps only coherent memory, which every device must offer, so nothing needs flushing.

use std::sync::Arc;

use ash::vk;
use gpu_allocator::vulkan::{Allocation, AllocationCreateDesc, AllocationScheme};
use gpu_allocator::{AllocationError, MemoryLocation};
use mlirexpr_dialects::Diagnostic;

use super::object::Owned;
use super::{Device, failed, out_of_memory};
use crate::sync::lock;

const DOING: &str = "making the buffers for a frame";

pub struct Buffer {
    pub handle: Owned<vk::Buffer>,
    pub bytes: usize,
    memory: Allocation,
}

impl Buffer {
    pub fn new(device: &Arc<Device>, bytes: usize, location: MemoryLocation) -> Result<Self, Diagnostic> {
        use vk::BufferUsageFlags as Usage;
        let usage = match location {
            MemoryLocation::CpuToGpu => Usage::TRANSFER_SRC,
            MemoryLocation::GpuToCpu => Usage::TRANSFER_DST,
            _ => Usage::STORAGE_BUFFER | Usage::TRANSFER_SRC | Usage::TRANSFER_DST,
        };
        let info = vk::BufferCreateInfo::default().size(bytes as u64).usage(usage);
        // SAFETY: no bank is empty.
        let handle = Owned::new(device, unsafe { device.api.create_buffer(&info, None) }, DOING)?;
        let request = AllocationCreateDesc {
            name: "bank",
            // SAFETY: the buffer is this device's.
            requirements: unsafe { device.api.get_buffer_memory_requirements(*handle) },
            location,
            linear: true,
            allocation_scheme: AllocationScheme::GpuAllocatorManaged,
        };
        let memory = lock(&device.allocator).allocate(&request).map_err(|error| match error {
            AllocationError::OutOfMemory => out_of_memory(DOING),
            _ => Diagnostic::error(format!("Vulkan failed while {DOING}: {error}")),
        })?;
        let buffer = Self { handle, bytes, memory };
        // SAFETY: the memory meets the buffer's requirements, and is freed only with it.
        unsafe { device.api.bind_buffer_memory(*buffer.handle, buffer.memory.memory(), buffer.memory.offset()) }
            .map_err(failed(DOING))?;
        Ok(buffer)
    }

    /// The contents of a buffer that the host can see.
    pub fn mapped(&mut self) -> &mut [u8] {
        &mut self.memory.mapped_slice_mut().expect("staging memory is mapped")[..self.bytes]
    }
}

impl Drop for Buffer {
    fn drop(&mut self) {
        // This fails only for memory of another allocator.
        let _ = lock(&self.handle.device.allocator).free(std::mem::take(&mut self.memory));
    }
}
