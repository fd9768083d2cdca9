//! Buffers with their memory.
//!
//! The allocator maps only coherent memory, which every device must offer, so nothing needs flushing.

use std::ptr::NonNull;
use std::sync::Arc;

use ash::vk::{self, BufferUsageFlags as Usage, MemoryPropertyFlags as Memory};
use gpu_allocator::vulkan::{Allocation, AllocationCreateDesc, AllocationScheme};
use gpu_allocator::{AllocationError, MemoryLocation};

use super::device::{Device, Owner};
use super::error::{Cause, Error, failed};
use super::host::HostBuffer;
use super::object::Owned;
use super::own::OwnDevice;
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
    bytes: usize,
    purpose: Purpose,
    source: Source,
}

enum Source {
    Engine(OwnBuffer),
    Host(Box<dyn HostBuffer>),
}

struct OwnBuffer {
    handle: Owned<vk::Buffer>,
    memory: Allocation,
    own: Arc<OwnDevice>,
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
        let visible = Memory::HOST_VISIBLE | Memory::HOST_COHERENT;
        let (usage, required, preferred) = match purpose {
            Purpose::Storage => (
                Usage::STORAGE_BUFFER | Usage::TRANSFER_SRC | Usage::TRANSFER_DST,
                Memory::DEVICE_LOCAL,
                Memory::empty(),
            ),
            Purpose::Upload => (Usage::TRANSFER_SRC, visible, Memory::empty()),
            Purpose::Download => (Usage::TRANSFER_DST, visible, Memory::HOST_CACHED),
        };
        let source = match &device.owner {
            Owner::Engine(own) => Source::Engine(OwnBuffer::new(device, own, bytes, usage, purpose)?),
            Owner::Host(host) => {
                let buffer = host.buffer(bytes, usage, required, preferred);
                Source::Host(buffer.map_err(|why| Error { doing: DOING, cause: Cause::Other(why) })?)
            }
        };
        Ok(Self { bytes, purpose, source })
    }

    pub fn handle(&self) -> vk::Buffer {
        match &self.source {
            Source::Engine(buffer) => *buffer.handle,
            Source::Host(buffer) => buffer.handle(),
        }
    }

    /// The contents of a buffer that the host can see, and that the device is not writing.
    pub fn mapped(&self) -> &[u8] {
        // SAFETY: the buffer has this size, and is ours alone.
        unsafe { std::slice::from_raw_parts(self.start(), self.bytes) }
    }

    pub fn mapped_mut(&mut self) -> &mut [u8] {
        // SAFETY: as above, and it is borrowed exclusively.
        unsafe { std::slice::from_raw_parts_mut(self.start(), self.bytes) }
    }

    fn start(&self) -> *mut u8 {
        let start = match &self.source {
            Source::Engine(buffer) => buffer.memory.mapped_ptr().map(NonNull::cast),
            Source::Host(buffer) => NonNull::new(buffer.mapped()),
        };
        start.expect("staging memory is mapped").as_ptr()
    }
}

impl OwnBuffer {
    fn new(
        device: &Arc<Device>,
        own: &Arc<OwnDevice>,
        bytes: usize,
        usage: Usage,
        purpose: Purpose,
    ) -> Result<Self, Error> {
        let location = match purpose {
            Purpose::Storage => MemoryLocation::GpuOnly,
            Purpose::Upload => MemoryLocation::CpuToGpu,
            Purpose::Download => MemoryLocation::GpuToCpu,
        };
        let info = vk::BufferCreateInfo::default().size(bytes as u64).usage(usage);
        // SAFETY: no bank is empty.
        let handle = Owned::new(device, unsafe { device.api.create_buffer(&info, None) }, DOING)?;
        // SAFETY: the buffer is this device's.
        let mut requirements = unsafe { device.api.get_buffer_memory_requirements(*handle) };
        if purpose == Purpose::Upload {
            requirements.memory_type_bits = upload_types(&own.memory_types, requirements.memory_type_bits);
        }
        let allocation_scheme = AllocationScheme::GpuAllocatorManaged;
        let request = AllocationCreateDesc { name: "bank", requirements, location, linear: true, allocation_scheme };
        let memory = lock(&own.allocator).allocate(&request).map_err(|error| match error {
            AllocationError::OutOfMemory | AllocationError::FailedToMap(_) => {
                Error { doing: DOING, cause: Cause::OutOfMemory }
            }
            _ => Error { doing: DOING, cause: Cause::Other(error.to_string()) },
        })?;
        let buffer = Self { handle, memory, own: Arc::clone(own) };
        // SAFETY: the memory meets the buffer's requirements, and is freed only with it.
        unsafe { device.api.bind_buffer_memory(*buffer.handle, buffer.memory.memory(), buffer.memory.offset()) }
            .map_err(failed(DOING))?;
        Ok(buffer)
    }
}

impl Drop for OwnBuffer {
    fn drop(&mut self) {
        // This fails only for memory of another allocator.
        let _ = lock(&self.own.allocator).free(std::mem::take(&mut self.memory));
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
