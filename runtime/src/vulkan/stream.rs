//! All that one frame in flight needs: its buffers, and commands that are recorded once and submitted for each frame.

use std::sync::Arc;

use ash::vk::{self, AccessFlags as Access, PipelineStageFlags as Step};
use gpu_allocator::MemoryLocation;
use mlirexpr_backends::spirv::{Bank, Traffic};
use mlirexpr_dialects::Diagnostic;

use super::buffer::Buffer;
use super::object::Owned;
use super::{Code, Device, Plane, failed};

const DOING: &str = "preparing the commands for a frame";

pub struct Stream {
    commands: Commands,
    /// By plane.
    memories: Vec<Memory>,
}

/// The banks of one plane.
struct Memory {
    set: vk::DescriptorSet,
    _pool: Owned<vk::DescriptorPool>,
    banks: Vec<Mirror>,
}

/// A bank on the device, and the host's copy if anything passes between them.
struct Mirror {
    traffic: Traffic,
    local: Buffer,
    staging: Option<Buffer>,
}

impl Stream {
    /// The planes must outlive the stream.
    pub fn new(device: &Arc<Device>, planes: &[Plane]) -> Result<Self, Diagnostic> {
        let memories = planes.iter().map(|plane| Memory::new(device, &plane.code)).collect::<Result<Vec<_>, _>>()?;
        let commands = Commands::record(device, |commands| {
            let banks = || memories.iter().flat_map(|memory| &memory.banks);
            banks().for_each(|bank| commands.transfer(bank, Traffic::Upload));
            for (plane, memory) in planes.iter().zip(&memories) {
                let (bank, bytes) = plane.code.program.status();
                commands.clear(&memory.banks[bank].local, bytes);
            }
            commands.barrier((Step::TRANSFER, Access::TRANSFER_WRITE), SHADERS);
            planes.iter().zip(&memories).for_each(|(plane, memory)| commands.compute(&plane.code, memory.set));
            commands.barrier(SHADERS, (Step::TRANSFER, Access::TRANSFER_READ));
            banks().for_each(|bank| commands.transfer(bank, Traffic::Download));
            commands.barrier((Step::TRANSFER, Access::TRANSFER_WRITE), (Step::HOST, Access::HOST_READ));
        })?;
        Ok(Self { commands, memories })
    }

    /// The host's copy of each bank of a plane. It is empty for those that stay on the device.
    pub fn staging(&mut self, plane: usize) -> Vec<&mut [u8]> {
        let banks = self.memories[plane].banks.iter_mut();
        banks.map(|bank| bank.staging.as_mut().map(Buffer::mapped).unwrap_or_default()).collect()
    }

    /// Uploads, computes and downloads every plane, in one submission.
    pub fn run(&mut self) -> Result<(), Diagnostic> {
        let Commands { pool, buffer, fence } = &self.commands;
        // SAFETY: the stream is borrowed exclusively, it owns the buffers, and the pipelines outlive it.
        unsafe { pool.device.execute(*buffer, **fence) }
    }
}

impl Memory {
    fn new(device: &Arc<Device>, code: &Code) -> Result<Self, Diagnostic> {
        let banks =
            code.program.banks().iter().map(|&bank| Mirror::new(device, bank)).collect::<Result<Vec<_>, _>>()?;
        let ty = vk::DescriptorType::STORAGE_BUFFER;
        let sizes = [vk::DescriptorPoolSize { ty, descriptor_count: banks.len() as u32 }];
        let info = vk::DescriptorPoolCreateInfo::default().max_sets(1).pool_sizes(&sizes);
        // SAFETY: a program has at least one bank.
        let pool = Owned::new(device, unsafe { device.api.create_descriptor_pool(&info, None) }, DOING)?;
        let layouts = [*code.pipelines.set_layout];
        let info = vk::DescriptorSetAllocateInfo::default().descriptor_pool(*pool).set_layouts(&layouts);
        // SAFETY: the pool has room for this one set.
        let set = unsafe { device.api.allocate_descriptor_sets(&info) }.map_err(failed(DOING))?[0];
        for (binding, bank) in (0..).zip(&banks) {
            let whole = [vk::DescriptorBufferInfo { buffer: *bank.local.handle, offset: 0, range: vk::WHOLE_SIZE }];
            let write = vk::WriteDescriptorSet::default().dst_set(set).dst_binding(binding).descriptor_type(ty);
            // SAFETY: the set is not yet in use, and no bank is larger than a binding may be.
            unsafe { device.api.update_descriptor_sets(&[write.buffer_info(&whole)], &[]) };
        }
        Ok(Self { set, _pool: pool, banks })
    }
}

impl Mirror {
    fn new(device: &Arc<Device>, Bank { traffic, bytes }: Bank) -> Result<Self, Diagnostic> {
        let staging = match traffic {
            Traffic::Upload => Some(Buffer::new(device, bytes, MemoryLocation::CpuToGpu)?),
            Traffic::Download => Some(Buffer::new(device, bytes, MemoryLocation::GpuToCpu)?),
            Traffic::None => None,
        };
        Ok(Self { traffic, local: Buffer::new(device, bytes, MemoryLocation::GpuOnly)?, staging })
    }
}

/// One side of a barrier.
type Scope = (Step, Access);

const SHADERS: Scope =
    (Step::COMPUTE_SHADER, Access::from_raw(Access::SHADER_READ.as_raw() | Access::SHADER_WRITE.as_raw()));

/// A command buffer, with the fence that tells when it has run. It has its own pool, so it needs no lock.
struct Commands {
    pool: Owned<vk::CommandPool>,
    buffer: vk::CommandBuffer,
    fence: Owned<vk::Fence>,
}

impl Commands {
    /// The other methods are for `record` to call.
    fn record(device: &Arc<Device>, record: impl FnOnce(&Self)) -> Result<Self, Diagnostic> {
        let api = &device.api;
        let info = vk::CommandPoolCreateInfo::default().queue_family_index(device.queue_family);
        // SAFETY: the family is the device's, and each step uses only what the one before has made.
        unsafe {
            let pool = Owned::new(device, api.create_command_pool(&info, None), DOING)?;
            let info = vk::CommandBufferAllocateInfo::default().command_pool(*pool).command_buffer_count(1);
            let buffer = api.allocate_command_buffers(&info).map_err(failed(DOING))?[0];
            let fence = Owned::new(device, api.create_fence(&vk::FenceCreateInfo::default(), None), DOING)?;
            let commands = Self { pool, buffer, fence };
            api.begin_command_buffer(buffer, &vk::CommandBufferBeginInfo::default()).map_err(failed(DOING))?;
            record(&commands);
            api.end_command_buffer(buffer).map_err(failed(DOING))?;
            Ok(commands)
        }
    }

    fn api(&self) -> &ash::Device {
        &self.pool.device.api
    }

    /// Copies a bank, if its traffic goes in this direction.
    fn transfer(&self, Mirror { traffic, local, staging }: &Mirror, direction: Traffic) {
        let Some(staging) = staging.as_ref().filter(|_| *traffic == direction) else { return };
        let (from, to) = if direction == Traffic::Upload { (staging, local) } else { (local, staging) };
        let whole = vk::BufferCopy::default().size(local.bytes as u64);
        // SAFETY: the two buffers have this size, and the usage for it.
        unsafe { self.api().cmd_copy_buffer(self.buffer, *from.handle, *to.handle, &[whole]) };
    }

    fn clear(&self, buffer: &Buffer, bytes: std::ops::Range<usize>) {
        // SAFETY: callers pass whole words inside a buffer on the device.
        unsafe { self.api().cmd_fill_buffer(self.buffer, *buffer.handle, bytes.start as u64, bytes.len() as u64, 0) };
    }

    fn compute(&self, Code { program, pipelines, .. }: &Code, set: vk::DescriptorSet) {
        let (api, layout, point) = (self.api(), *pipelines.layout, vk::PipelineBindPoint::COMPUTE);
        let mut is_first = true;
        // SAFETY: the set has the pipelines' layout, and the compiler has kept each dispatch within the limits.
        unsafe {
            api.cmd_bind_descriptor_sets(self.buffer, point, layout, 0, &[set], &[]);
            for (stage, pipeline) in program.stages.iter().zip(&pipelines.stages) {
                api.cmd_bind_pipeline(self.buffer, point, **pipeline);
                for dispatch in &stage.dispatches {
                    if !std::mem::take(&mut is_first) {
                        self.barrier(SHADERS, SHADERS);
                    }
                    let constants = dispatch.constants.map(u32::to_ne_bytes);
                    api.cmd_push_constants(
                        self.buffer,
                        layout,
                        vk::ShaderStageFlags::COMPUTE,
                        0,
                        constants.as_flattened(),
                    );
                    api.cmd_dispatch(self.buffer, dispatch.workgroups[0], dispatch.workgroups[1], 1);
                }
            }
        }
    }

    fn barrier(&self, before: Scope, after: Scope) {
        let barrier = [vk::MemoryBarrier::default().src_access_mask(before.1).dst_access_mask(after.1)];
        let flags = vk::DependencyFlags::empty();
        // SAFETY: a compute queue supports each step that callers name.
        unsafe { self.api().cmd_pipeline_barrier(self.buffer, before.0, after.0, flags, &barrier, &[], &[]) };
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The silence of the layer in all other tests means something only if it can be made to speak.
    #[test]
    fn the_validation_layer_notices_a_missing_barrier() {
        let device = Device::shared(None, true).unwrap();
        let buffer = Buffer::new(&device, 16, MemoryLocation::GpuOnly).unwrap();
        Commands::record(&device, |commands| (0..2).for_each(|_| commands.clear(&buffer, 0..16))).unwrap();
        let error = device.instance.complaints().unwrap_err();
        assert!(error.notes[0].contains("SYNC-HAZARD-WRITE-AFTER-WRITE"), "{error:?}");
    }
}
