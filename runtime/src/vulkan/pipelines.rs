//! A program's shaders, as the driver has compiled them.

use std::sync::Arc;

use ash::vk;
use mlirexpr_backends::spirv::{Dispatch, Program, Stage};

use super::device::Device;
use super::error::Error;
use super::object::Owned;

const DOING: &str = "compiling a shader";

pub struct Pipelines {
    pub program: Arc<Program>,
    /// By stage.
    pub stages: Vec<Owned<vk::Pipeline>>,
    pub layout: Owned<vk::PipelineLayout>,
    pub set_layout: Owned<vk::DescriptorSetLayout>,
}

impl Pipelines {
    pub fn new(device: &Arc<Device>, program: &Arc<Program>) -> Result<Self, Error> {
        let binding = |bank| {
            vk::DescriptorSetLayoutBinding::default()
                .binding(bank)
                .descriptor_type(vk::DescriptorType::STORAGE_BUFFER)
                .descriptor_count(1)
                .stage_flags(vk::ShaderStageFlags::COMPUTE)
        };
        let bindings: Vec<_> = (0..program.bindings() as u32).map(binding).collect();
        let info = vk::DescriptorSetLayoutCreateInfo::default().bindings(&bindings);
        // SAFETY: the program has no more bindings than the device allows.
        let set_layout = Owned::new(device, unsafe { device.api.create_descriptor_set_layout(&info, None) }, DOING)?;

        let sets = [*set_layout];
        let constants = [vk::PushConstantRange::default()
            .stage_flags(vk::ShaderStageFlags::COMPUTE)
            .size(Dispatch::CONSTANT_BYTES)];
        let info = vk::PipelineLayoutCreateInfo::default().set_layouts(&sets).push_constant_ranges(&constants);
        // SAFETY: every device allows 128 bytes of constants.
        let layout = Owned::new(device, unsafe { device.api.create_pipeline_layout(&info, None) }, DOING)?;

        let stages = program.stages.iter().map(|stage| compile(device, stage, *layout)).collect::<Result<_, _>>()?;
        Ok(Self { program: Arc::clone(program), stages, layout, set_layout })
    }
}

fn compile(device: &Arc<Device>, stage: &Stage, layout: vk::PipelineLayout) -> Result<Owned<vk::Pipeline>, Error> {
    let info = vk::ShaderModuleCreateInfo::default().code(&stage.words);
    // SAFETY: the words have been validated, and ask only for what the device offers.
    let module = Owned::new(device, unsafe { device.api.create_shader_module(&info, None) }, DOING)?;
    let stage =
        vk::PipelineShaderStageCreateInfo::default().stage(vk::ShaderStageFlags::COMPUTE).module(*module).name(c"main");
    let info = vk::ComputePipelineCreateInfo::default().stage(stage).layout(layout);
    // SAFETY: the layout has a binding for each bank that the shader uses.
    let created = unsafe { device.api.create_compute_pipelines(vk::PipelineCache::null(), &[info], None) };
    Owned::new(device, created.map(|pipelines| pipelines[0]).map_err(|(_, code)| code), DOING)
}
