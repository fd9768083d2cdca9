//! Compiles to SPIR-V compute shaders for Vulkan 1.1, one for each stage.
//!
//! Requires: what the pipeline makes for a GPU. The module's functions are used up.
//! Ensures: every shader has passed the Khronos validator, and relies on nothing that Vulkan leaves undefined.
//!
//! A stage is rewritten in place, in two steps. `lower` leaves only arithmetic that SPIR-V defines as we do, and
//! `convert` renames that into MLIR's `spirv` dialect. Upstream's conversions are not used: they fold, they do not
//! forbid contraction, and they map several ops onto instructions that differ for NaN or at halves.

mod arithmetic;
mod arrays;
mod convert;
mod faults;
mod layout;
mod lower;
mod program;
mod remainder;
mod samples;
mod serialize;
mod shader;

use mlirexpr_dialects::ir::{Module, Op};
use mlirexpr_dialects::{Diagnostic, Level, Step};

pub use layout::{Bank, Traffic};
pub use program::{Dispatch, Program, Stage};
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

/// The columns and rows of pixels in a workgroup. Every device allows 128 invocations.
const WORKGROUP: [u32; 2] = [32, 4];

/// What a device offers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Capabilities {
    /// Whether single bytes can be stored. If not, they are merged into their word atomically.
    pub stores_8_bits: bool,
    pub stores_16_bits: bool,
    /// Whether a shader can ask for infinities, NaN and the sign of zero to be respected.
    pub preserves_specials: bool,
    /// Whether it can ask for rounding to nearest even.
    pub rounds_to_even: bool,
    /// The storage buffers that a shader may use.
    pub buffers: u32,
    /// The size of each.
    pub buffer_bytes: u32,
    /// The workgroups along each side of one dispatch.
    pub workgroups: u32,
    /// How deep branches and loops may nest.
    pub nesting: u32,
}

impl Capabilities {
    /// What every Vulkan 1.1 device has.
    pub const BASELINE: Self = Self {
        stores_8_bits: false,
        stores_16_bits: false,
        preserves_specials: false,
        rounds_to_even: false,
        buffers: 4,
        buffer_bytes: 1 << 27,
        workgroups: 65535,
        // SPIR-V allows 1023 levels, and the lowering adds a few.
        nesting: 1000,
    };

    /// All that the compiler can use.
    pub const FULL: Self = Self {
        stores_8_bits: true,
        stores_16_bits: true,
        preserves_specials: true,
        rounds_to_even: true,
        buffers: u32::MAX,
        buffer_bytes: 1 << 31,
        workgroups: u32::MAX,
        ..Self::BASELINE
    };

    /// What both offer.
    pub fn and(self, other: Self) -> Self {
        Self {
            stores_8_bits: self.stores_8_bits && other.stores_8_bits,
            stores_16_bits: self.stores_16_bits && other.stores_16_bits,
            preserves_specials: self.preserves_specials && other.preserves_specials,
            rounds_to_even: self.rounds_to_even && other.rounds_to_even,
            buffers: self.buffers.min(other.buffers),
            buffer_bytes: self.buffer_bytes.min(other.buffer_bytes),
            workgroups: self.workgroups.min(other.workgroups),
            nesting: self.nesting.min(other.nesting),
        }
    }
}

/// What the host needs to know of a module that is now in the `spirv` dialect.
pub struct Interface {
    layout: Layout,
    faults: Vec<Fault>,
}

/// Puts a `gpu.module` with one shader in place of each function.
pub fn lower(module: &mut Module<'_>, capabilities: Capabilities) -> Result<Interface, Diagnostic> {
    load_dialects(module.context());
    let layout = Layout::of(module, capabilities)?;
    let (originals, mut faults) = (module.body().ops(), Vec::new());
    for (index, (function, plan)) in module.functions().into_iter().zip(&layout.stages).enumerate() {
        let shader = shader::Shader::new(module, &format!("stage{index}.shader"), function.location(), capabilities);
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
