//! The buffers of one frame in flight, and the commands that compute the frame in them.

use std::sync::Arc;

use ash::vk::{self, AccessFlags as Access, Handle, PipelineStageFlags as Step};
use mlirexpr_backends::frame::ResidentPlane;
use mlirexpr_backends::spirv::{Bank, Program, Traffic};

use super::buffer::{Buffer, Purpose};
use super::commands::{Recording, SHADERS};
use super::device::Device;
use super::error::{Error, failed};
use super::object::Owned;
use super::pipelines::Pipelines;

const DOING: &str = "preparing the buffers for a frame";

/// One memory for each plane of a frame, and perhaps more.
#[derive(Default)]
pub struct FrameMemory(Vec<Memory>);

/// A frame whose buffers are bound to its shaders.
pub struct Bound<'a>(Vec<(&'a Pipelines, &'a Memory, vk::DescriptorSet)>);

/// The buffers of one plane.
struct Memory {
    /// It has room for one set of so many bindings.
    descriptors: (Owned<vk::DescriptorPool>, usize),
    banks: Vec<BankBuffers>,
}

/// A bank on the device, and the host's copy if anything passes between them.
struct BankBuffers {
    storage: Buffer,
    staging: Option<Buffer>,
}

impl FrameMemory {
    /// Makes room for these planes, with the old buffers as far as they go.
    pub fn fit(self, device: &Arc<Device>, planes: &[Arc<Pipelines>]) -> Result<Self, Error> {
        refit(self.0, planes, |old, plane| Memory::fit(old, device, &plane.program)).map(Self)
    }

    /// The host's copy of each bank of a plane. That of a bank which stays on the device means nothing.
    pub fn staging(&self, plane: usize) -> Vec<&[u8]> {
        self.0[plane].banks.iter().map(|bank| bank.staging.as_ref().map(Buffer::mapped).unwrap_or_default()).collect()
    }

    pub fn staging_mut(&mut self, plane: usize) -> Vec<&mut [u8]> {
        let banks = self.0[plane].banks.iter_mut();
        banks.map(|bank| bank.staging.as_mut().map(Buffer::mapped_mut).unwrap_or_default()).collect()
    }

    /// # Safety
    ///
    /// The memory was last fitted to these planes, and no other frame is using it. `resident` holds the planes that
    /// each program has asked for, as storage buffers of this device.
    pub unsafe fn bind<'a>(
        &'a self,
        planes: &'a [Arc<Pipelines>],
        resident: &[Vec<ResidentPlane>],
    ) -> Result<Bound<'a>, Error> {
        let mut bound = Vec::new();
        for ((plane, memory), resident) in planes.iter().zip(&self.0).zip(resident) {
            bound.push((&**plane, memory, memory.bind(plane, resident)?));
        }
        Ok(Bound(bound))
    }
}

impl Bound<'_> {
    /// Uploads, computes and downloads every plane.
    pub fn record(&self, recording: &mut Recording<'_>) {
        for &(plane, memory, _) in &self.0 {
            for (staging, storage, bytes) in memory.staged(&plane.program, Traffic::Upload) {
                recording.upload(staging, storage, bytes);
            }
            let (bank, bytes) = plane.program.status();
            recording.clear(&memory.banks[bank].storage, bytes);
        }
        recording.barrier((Step::TRANSFER, Access::TRANSFER_WRITE), SHADERS);
        for &(plane, _, set) in &self.0 {
            recording.compute(plane, set);
        }
        let giving = || self.0.iter().filter(|(plane, ..)| plane.program.gives_to_host());
        if giving().next().is_none() {
            return;
        }
        recording.barrier(SHADERS, (Step::TRANSFER, Access::TRANSFER_READ));
        for &(plane, memory, _) in giving() {
            for (staging, storage, bytes) in memory.staged(&plane.program, Traffic::Download) {
                recording.download(storage, staging, bytes);
            }
        }
        recording.barrier((Step::TRANSFER, Access::TRANSFER_WRITE), (Step::HOST, Access::HOST_READ));
    }
}

impl Memory {
    fn fit(old: Option<Self>, device: &Arc<Device>, program: &Program) -> Result<Self, Error> {
        let bindings = program.bindings();
        let (descriptors, old) = match old {
            Some(old) if old.descriptors.1 >= bindings => (old.descriptors, old.banks),
            _ => ((descriptor_pool(device, bindings)?, bindings), old.map(|old| old.banks).unwrap_or_default()),
        };
        Ok(Self { descriptors, banks: refit(old, program.banks(), |old, &bank| BankBuffers::fit(old, device, bank))? })
    }

    /// The staging buffer, the storage buffer and the size of each bank that has this traffic.
    fn staged(&self, program: &Program, traffic: Traffic) -> impl Iterator<Item = (&Buffer, &Buffer, usize)> {
        let banks = program.banks().iter().zip(&self.banks).filter(move |(bank, _)| bank.traffic == traffic);
        banks.filter_map(|(bank, buffers)| Some((buffers.staging.as_ref()?, &buffers.storage, bank.bytes)))
    }

    /// The descriptor set for a plane's shaders, in place of the last frame's.
    fn bind(&self, plane: &Pipelines, resident: &[ResidentPlane]) -> Result<vk::DescriptorSet, Error> {
        let (pool, layouts) = (&self.descriptors.0, [*plane.set_layout]);
        let api = &pool.device.api;
        let info = vk::DescriptorSetAllocateInfo::default().descriptor_pool(**pool).set_layouts(&layouts);
        // SAFETY: the last frame is over, and once the pool is reset it has room for this one set.
        let sets = unsafe {
            api.reset_descriptor_pool(**pool, vk::DescriptorPoolResetFlags::empty())
                .and_then(|()| api.allocate_descriptor_sets(&info))
        };
        let set = sets.map_err(failed(DOING))?[0];
        let banks =
            self.banks.iter().zip(plane.program.banks()).map(|(buffers, bank)| (buffers.storage.handle(), bank.bytes));
        let resident = resident.iter().map(|plane| (vk::Buffer::from_raw(plane.buffer), plane.bytes));
        for (binding, (buffer, bytes)) in (0..).zip(banks.chain(resident)) {
            let used = [vk::DescriptorBufferInfo { buffer, offset: 0, range: bytes as u64 }];
            let write = vk::WriteDescriptorSet::default().dst_set(set).dst_binding(binding);
            let write = write.descriptor_type(vk::DescriptorType::STORAGE_BUFFER).buffer_info(&used);
            // SAFETY: the set is not yet in use, and no range is larger than its buffer, or than a binding may be.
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

fn descriptor_pool(device: &Arc<Device>, bindings: usize) -> Result<Owned<vk::DescriptorPool>, Error> {
    let sizes = [vk::DescriptorPoolSize { ty: vk::DescriptorType::STORAGE_BUFFER, descriptor_count: bindings as u32 }];
    let info = vk::DescriptorPoolCreateInfo::default().max_sets(1).pool_sizes(&sizes);
    // SAFETY: a program has at least one bank.
    Owned::new(device, unsafe { device.api.create_descriptor_pool(&info, None) }, DOING)
}
