//! What the Cranelift back end needs of an instruction set.

use cranelift_codegen::ir;
use cranelift_frontend::FunctionBuilder;

use crate::cpu::Cpu;

pub trait InstructionSet {
    /// The names of the settings that allow Cranelift the instructions of `cpu`. It detects those of [`Cpu::Native`].
    fn features(&self, cpu: Cpu) -> &'static [&'static str];

    /// Truncates a register of `f32` to `i32`, without a trap. It may give any number for a lane that is too large,
    /// and gives 0 or less for NaN and huge negatives.
    fn truncate(&self, builder: &mut FunctionBuilder<'_>, floats: ir::Value) -> ir::Value;
}
