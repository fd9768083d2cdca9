//! Runs `VkExpr` on a Vulkan device.

use mlirexpr_backends::frame::Call;
use mlirexpr_dialects::Diagnostic;

use crate::{GpuOptions, Report, Unit};

pub(crate) struct Executor;

// PLACEHOLDER
impl Executor {
    /// Takes the checked unit of each plane that must be computed.
    pub fn new(_: &[(usize, Unit)], _: &GpuOptions) -> Result<Self, Report> {
        Err(Diagnostic::error("there is no Vulkan executor").into())
    }

    pub fn run(&self, _: &mut Call<'_, '_>) -> Result<(), Report> {
        Ok(())
    }
}
