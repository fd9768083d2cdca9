//! Buffers with their memory.
//!
//! The allocator maps only coherent memory, which every device must offer, so nothing needs flushing.

use std::sync::Arc;

use ash::vk::{self, BufferUsageFlags as Usage, MemoryPropertyFlags as Memory};
use gpu_allocator::vulkan::{Allocation, AllocationCreateDesc, AllocationScheme};
use gpu_allocator::{AllocationError, MemoryLocation};

use super::device::Device;
use super::error::{Cause, Error, failed};
use super::object::Owned;
use crate::sync::lock;

const DOING: &str = "making the buffers for a frame";

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    /// What shaders read and write.
    Storage,
    /// The host's copy of what goes to the device.
    Upload,
    /// The host's copy of what comes back.
    Download,
}

pub struct Buffer {
    pub handle: Owned<vk::Buffer>,
    bytes: usize,
    purpose: Purpose,
    memory: Allocation,
}

impl Buffer {
    /// A buffer of at least this size. It is `old` if that will do, and otherwise `old` is freed first.
    pub fn fit(old: Option<Self>, device: &Arc<Device>, bytes: usize, purpose: Purpose) -> Result<Self, Error> {
        match old.filter(|old| old.purpose == purpose && old.bytes >= bytes) {
            Some(old) => Ok(old),
            None => Self::new(device, bytes, purpose),
        }
    }

    fn new(device: &Arc<Device>, bytes: usize, purpose: Purpose) -> Result<Self, Error> {
        let (usage, location) = match purpose {
            Purpose::Storage => {
                (Usage::STORAGE_BUFFER | Usage::TRANSFER_SRC | Usage::TRANSFER_DST, MemoryLocation::GpuOnly)
            }
            Purpose::Upload => (Usage::TRANSFER_SRC, MemoryLocation::CpuToGpu),
            Purpose::Download => (Usage::TRANSFER_DST, MemoryLocation::GpuToCpu),
        };
        let info = vk::BufferCreateInfo::default().size(bytes as u64).usage(usage);
        // SAFETY: no bank is empty.
        let handle = Owned::new(device, unsafe { device.api.create_buffer(&info, None) }, DOING)?;
        // SAFETY: the buffer is this device's.
        let mut requirements = unsafe { device.api.get_buffer_memory_requirements(*handle) };
        if purpose == Purpose::Upload {
            requirements.memory_type_bits = upload_types(&device.memory_types, requirements.memory_type_bits);
        }
        let allocation_scheme = AllocationScheme::GpuAllocatorManaged;
        let request = AllocationCreateDesc { name: "bank", requirements, location, linear: true, allocation_scheme };
        let memory = lock(&device.allocator).allocate(&request).map_err(|error| match error {
            AllocationError::OutOfMemory | AllocationError::FailedToMap(_) => {
                Error { doing: DOING, cause: Cause::OutOfMemory }
            }
            _ => Error { doing: DOING, cause: Cause::Other(error.to_string()) },
        })?;
        let buffer = Self { handle, bytes, purpose, memory };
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

/// Narrows a mask of memory types to the host's own memory, unless the device has only one kind.
///
/// The allocator prefers video memory that the host can see. With resizable BAR that is all of it, and each input
/// would take it twice.
fn upload_types(types: &[vk::MemoryType], allowed: u32) -> u32 {
    let mut host = 0;
    for (index, vk::MemoryType { property_flags: flags, .. }) in types.iter().enumerate() {
        if flags.contains(Memory::HOST_VISIBLE | Memory::HOST_COHERENT) && !flags.contains(Memory::DEVICE_LOCAL) {
            host |= 1 << index;
        }
    }
    if allowed & host == 0 { allowed } else { allowed & host }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn uploads_keep_out_of_video_memory_if_there_is_any_other() {
        let (video, host) = (Memory::DEVICE_LOCAL, Memory::HOST_VISIBLE | Memory::HOST_COHERENT);
        let ty = |property_flags| vk::MemoryType { property_flags, heap_index: 0 };
        let resizable_bar = [Memory::empty(), video, host, host | Memory::HOST_CACHED, video | host].map(ty);
        assert_eq!(upload_types(&resizable_bar, 0b11111), 0b01100);
        assert_eq!(upload_types(&resizable_bar, 0b11011), 0b01000);
        assert_eq!(upload_types(&[video, video | host].map(ty), 0b11), 0b11);
    }
}
