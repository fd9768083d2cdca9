//! Compiles to SPIR-V compute shaders for Vulkan 1.1, one for each stage.
//!
//! Requires: what the pipeline makes for a GPU. The module's functions are used up.
//! Ensures: every shader has passed the Khronos validator, and relies on nothing that Vulkan leaves undefined.
//!
//! A stage is rewritten in place, in two steps. `lower` leaves only arithmetic that SPIR-V defines as we do, and
//! `convert` renames that into MLIR's `spirv` dialect. Upstream's conversions are not used: they fold, they do not
//! forbid contraction, and they map several ops onto instructions that differ for NaN or at halves.

mod arithmetic;
mod array_layout;
mod arrays;
mod capabilities;
mod convert;
mod faults;
mod layout;
mod lower;
mod plan;
mod program;
mod reductions;
mod remainder;
mod samples;
mod serialize;
mod shader;
mod subgroups;
mod taps;

use mlirexpr_dialects::ir::{Module, Op};
use mlirexpr_dialects::{Diagnostic, Level, Step};

pub use capabilities::Capabilities;
pub use layout::{Bank, Residency, Traffic};
pub use plan::Dispatch;
pub use program::{Program, Stage};
pub use serialize::load_dialects;

use crate::frame::Fault;
use layout::Layout;

/// What [`lower`] does, as a step of the pipeline.
pub static LOWERING: Step = Step {
    name: "to-spirv",
    summary: "Turns each stage into a compute shader in the `spirv` dialect",
    takes: Level::Structured..=Level::Structured,
    gives: Some(Level::Spirv),
};

/// What the host needs to know of a module that is now in the `spirv` dialect.
pub struct Interface {
    layout: Layout,
    faults: Vec<Fault>,
}

/// Puts a `gpu.module` with one shader in place of each function.
pub fn lower(
    module: &mut Module<'_>,
    capabilities: Capabilities,
    residency: Residency,
) -> Result<Interface, Diagnostic> {
    load_dialects(module.context());
    let layout = Layout::of(module, reductions::expand(module, capabilities), capabilities, residency)?;
    let (originals, mut faults) = (module.body().ops(), Vec::new());
    for (index, (function, plan)) in module.functions().into_iter().zip(&layout.stages).enumerate() {
        let name = format!("stage{index}.shader");
        let shader = shader::Shader::new(module, &name, function.location(), capabilities, layout.read_only());
        lower::lower(&shader, function, &layout, plan, &mut faults)?;
        convert::convert(&shader)?;
        shader.finish();
    }
    originals.into_iter().for_each(Op::erase);
    Ok(Interface { layout, faults })
}

/// Serialises and validates what [`lower`] made. The module is used up.
pub fn compile(module: &mut Module<'_>, Interface { layout, faults }: Interface) -> Result<Program, Diagnostic> {
    let shaders = serialize::serialize(module)?.into_iter().zip(&layout.stages);
    let stages = shaders.map(|(words, plan)| Stage { words, dispatches: plan.dispatches() }).collect();
    Ok(Program { stages, layout, faults })
}

/// The assembly of what [`compile`] would make.
pub fn emit(module: &mut Module<'_>) -> Result<String, Diagnostic> {
    serialize::disassemble(serialize::serialize(module)?.iter())
}
