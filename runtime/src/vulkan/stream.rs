//! The memory and the commands of one frame in flight.
//!
//! A stream serves any filter on its device. Its buffers grow to the most that a frame has needed, and its commands
//! are recorded for each frame.

use std::sync::Arc;

use ash::vk::{self, AccessFlags as Access, PipelineStageFlags as Step};
use mlirexpr_backends::spirv::{Bank, Traffic};

use super::buffer::{Buffer, Purpose};
use super::commands::{Commands, SHADERS};
use super::device::Device;
use super::error::{Error, failed};
use super::object::Owned;
use super::pipelines::Pipelines;

const DOING: &str = "preparing the buffers for a frame";

pub struct Stream {
    commands: Commands,
    /// One for each plane of a frame, and perhaps more.
    memories: Vec<Memory>,
}

/// The buffers of one plane.
struct Memory {
    /// It has room for one set that binds every bank.
    descriptors: Owned<vk::DescriptorPool>,
    banks: Vec<BankBuffers>,
}

/// A bank on the device, and the host's copy if anything passes between them.
struct BankBuffers {
    storage: Buffer,
    staging: Option<Buffer>,
}

impl Stream {
    /// A stream with room for these planes, made of `old` as far as that goes.
    pub fn fit(old: Option<Self>, device: &Arc<Device>, planes: &[&Pipelines]) -> Result<Self, Error> {
        let (commands, old) = match old {
            Some(Self { commands, memories }) => (commands, memories),
            None => (Commands::new(device)?, Vec::new()),
        };
        let memories = refit(old, planes, |old, plane| Memory::fit(old, device, plane.program.banks()))?;
        Ok(Self { commands, memories })
    }

    /// The host's copy of each bank of a plane. That of a bank which stays on the device means nothing.
    pub fn staging(&mut self, plane: usize) -> Vec<&mut [u8]> {
        let banks = self.memories[plane].banks.iter_mut();
        banks.map(|bank| bank.staging.as_mut().map(Buffer::mapped).unwrap_or_default()).collect()
    }

    /// Uploads, computes and downloads every plane, in one submission.
    ///
    /// # Safety
    ///
    /// The stream was last fitted to these planes.
    pub unsafe fn run(&mut self, planes: &[&Pipelines]) -> Result<(), Error> {
        let (commands, planes) = (&mut self.commands, || planes.iter().zip(&self.memories));
        let sets = planes().map(|(plane, memory)| memory.bind(plane)).collect::<Result<Vec<_>, _>>()?;
        let staged = |traffic| {
            let banks = planes().flat_map(|(plane, memory)| plane.program.banks().iter().zip(&memory.banks));
            let banks = banks.filter(move |(bank, _)| bank.traffic == traffic);
            banks.filter_map(|(bank, buffers)| Some((buffers.staging.as_ref()?, &buffers.storage, bank.bytes)))
        };

        let mut recording = commands.begin()?;
        for (staging, storage, bytes) in staged(Traffic::Upload) {
            recording.copy(staging, storage, bytes);
        }
        for (plane, memory) in planes() {
            let (bank, bytes) = plane.program.status();
            recording.clear(&memory.banks[bank].storage, bytes);
        }
        recording.barrier((Step::TRANSFER, Access::TRANSFER_WRITE), SHADERS);
        for ((plane, _), set) in planes().zip(sets) {
            recording.compute(plane, set);
        }
        recording.barrier(SHADERS, (Step::TRANSFER, Access::TRANSFER_READ));
        for (staging, storage, bytes) in staged(Traffic::Download) {
            recording.copy(storage, staging, bytes);
        }
        recording.barrier((Step::TRANSFER, Access::TRANSFER_WRITE), (Step::HOST, Access::HOST_READ));
        recording.execute()
    }
}

impl Memory {
    fn fit(old: Option<Self>, device: &Arc<Device>, banks: &[Bank]) -> Result<Self, Error> {
        let (descriptors, old) = match old {
            Some(old) if old.banks.len() >= banks.len() => (old.descriptors, old.banks),
            _ => (descriptor_pool(device, banks.len())?, old.map(|old| old.banks).unwrap_or_default()),
        };
        Ok(Self { descriptors, banks: refit(old, banks, |old, &bank| BankBuffers::fit(old, device, bank))? })
    }

    /// The descriptor set for a plane's shaders, in place of the last frame's.
    fn bind(&self, plane: &Pipelines) -> Result<vk::DescriptorSet, Error> {
        let (api, layouts) = (&self.descriptors.device.api, [*plane.set_layout]);
        let info = vk::DescriptorSetAllocateInfo::default().descriptor_pool(*self.descriptors).set_layouts(&layouts);
        // SAFETY: the last frame is over, and once the pool is reset it has room for this one set.
        let sets = unsafe {
            api.reset_descriptor_pool(*self.descriptors, vk::DescriptorPoolResetFlags::empty())
                .and_then(|()| api.allocate_descriptor_sets(&info))
        };
        let set = sets.map_err(failed(DOING))?[0];
        for (binding, (bank, buffers)) in (0..).zip(plane.program.banks().iter().zip(&self.banks)) {
            let used =
                [vk::DescriptorBufferInfo { buffer: *buffers.storage.handle, offset: 0, range: bank.bytes as u64 }];
            let write = vk::WriteDescriptorSet::default().dst_set(set).dst_binding(binding);
            let write = write.descriptor_type(vk::DescriptorType::STORAGE_BUFFER).buffer_info(&used);
            // SAFETY: the set is not yet in use, and no bank is larger than its buffer, or than a binding may be.
            unsafe { api.update_descriptor_sets(&[write], &[]) };
        }
        Ok(set)
    }
}

impl BankBuffers {
    fn fit(old: Option<Self>, device: &Arc<Device>, Bank { traffic, bytes }: Bank) -> Result<Self, Error> {
        let (storage, staging) = old.map_or((None, None), |old| (Some(old.storage), old.staging));
        let staging = match traffic {
            Traffic::Upload => Some(Buffer::fit(staging, device, bytes, Purpose::Upload)?),
            Traffic::Download => Some(Buffer::fit(staging, device, bytes, Purpose::Download)?),
            Traffic::None => staging,
        };
        Ok(Self { storage: Buffer::fit(storage, device, bytes, Purpose::Storage)?, staging })
    }
}

/// Fits one of `old` to each of `needs`, and keeps those that are left over for a later frame.
fn refit<T, Need>(
    old: Vec<T>,
    needs: &[Need],
    fit: impl Fn(Option<T>, &Need) -> Result<T, Error>,
) -> Result<Vec<T>, Error> {
    let mut old = old.into_iter();
    let mut fitted = needs.iter().map(|need| fit(old.next(), need)).collect::<Result<Vec<_>, _>>()?;
    fitted.extend(old);
    Ok(fitted)
}

fn descriptor_pool(device: &Arc<Device>, banks: usize) -> Result<Owned<vk::DescriptorPool>, Error> {
    let sizes = [vk::DescriptorPoolSize { ty: vk::DescriptorType::STORAGE_BUFFER, descriptor_count: banks as u32 }];
    let info = vk::DescriptorPoolCreateInfo::default().max_sets(1).pool_sizes(&sizes);
    // SAFETY: a program has at least one bank.
    Owned::new(device, unsafe { device.api.create_descriptor_pool(&info, None) }, DOING)
}
