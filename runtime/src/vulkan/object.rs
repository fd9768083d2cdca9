//! Vulkan objects that destroy themselves.

use std::ops::Deref;
use std::sync::Arc;

use ash::prelude::VkResult;
use ash::vk;

use super::device::Device;
use super::error::{Error, failed};

/// An object, which keeps its device alive. Whoever submits commands keeps what they use until they have run.
pub struct Owned<T: Object> {
    handle: T,
    pub device: Arc<Device>,
}

pub trait Object: Copy {
    /// # Safety
    ///
    /// The object is this device's, and is not used again.
    unsafe fn destroy(self, device: &ash::Device);
}

macro_rules! objects {
    ($($ty:ident: $destroy:ident,)*) => {$(
        impl Object for vk::$ty {
            unsafe fn destroy(self, device: &ash::Device) {
                // SAFETY: the caller's promise is all that this needs.
                unsafe { device.$destroy(self, None) }
            }
        }
    )*};
}

objects! {
    Buffer: destroy_buffer,
    CommandPool: destroy_command_pool,
    DescriptorPool: destroy_descriptor_pool,
    DescriptorSetLayout: destroy_descriptor_set_layout,
    Fence: destroy_fence,
    Pipeline: destroy_pipeline,
    PipelineLayout: destroy_pipeline_layout,
    ShaderModule: destroy_shader_module,
}

impl<T: Object> Owned<T> {
    /// Takes over what a call on `device` has just created, while `doing` something.
    pub fn new(device: &Arc<Device>, created: VkResult<T>, doing: &'static str) -> Result<Self, Error> {
        Ok(Self { handle: created.map_err(failed(doing))?, device: Arc::clone(device) })
    }
}

impl<T: Object> Deref for Owned<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.handle
    }
}

impl<T: Object> Drop for Owned<T> {
    fn drop(&mut self) {
        // SAFETY: this is the only owner.
        unsafe { self.handle.destroy(&self.device.api) }
    }
}
