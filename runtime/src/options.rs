//! The choices that a filter is created with.

use std::path::PathBuf;

use crate::{Accuracy, Capabilities, Cpu, Edge, Format, Typing};

/// The arguments that all filters share. The defaults are the plugin's.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Options {
    /// The result has this format's sample type, and its family too if clip 0 has another number of planes.
    pub format: Option<Format>,
    pub boundary: Edge,
    /// A file that receives the IR after each pass.
    pub dump_ir: Option<PathBuf>,
    /// 1 skips the optional passes, and anything higher runs them.
    pub opt_level: u32,
    /// `approx_math`.
    pub accuracy: Accuracy,
    pub syntax: Syntax,
    /// `compat` and `opt`.
    pub typing: Typing,
    /// The backward jumps that a pixel, or a frame of `SingleExpr`, may take. `None` is the default, and 0 no limit.
    pub loop_limit: Option<u64>,
    pub backend: Backend,
    pub cpu: Cpu,
    /// Whether the filter may be joined to others in a chain.
    pub fuse: bool,
    /// What messages call the program's text.
    pub source_name: String,
    /// Whether to verify the IR after each pass, and to run `VkExpr` under the validation layer, as tests do.
    pub verify: bool,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            format: None,
            boundary: Edge::Clamp,
            dump_ir: None,
            opt_level: 5,
            accuracy: Accuracy::Fast,
            syntax: Syntax::Postfix,
            typing: Typing::Float,
            loop_limit: None,
            backend: Backend::Auto,
            cpu: Cpu::Native,
            fuse: true,
            source_name: "expr".to_owned(),
            verify: false,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, strum::Display, strum::EnumString, strum::VariantNames)]
#[strum(serialize_all = "lowercase")]
pub enum Syntax {
    Postfix,
    Infix,
    Classic,
}

impl Syntax {
    pub const NAMES: &[&str] = <Self as strum::VariantNames>::VARIANTS;
}

/// What runs a program on the CPU. All give the same bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, strum::Display, strum::EnumString)]
#[strum(serialize_all = "lowercase")]
pub enum Backend {
    /// Starts on Cranelift, and changes to LLVM if the work will repay it.
    Auto,
    Llvm,
    Cranelift,
    Interpreter,
}

/// The arguments that only `VkExpr` has.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct GpuOptions {
    /// How many frames may be in flight.
    pub num_streams: usize,
    /// `None` picks the best device.
    pub device_id: Option<usize>,
    /// A file that receives the SPIR-V assembly.
    pub dump_spirv: Option<PathBuf>,
    /// The most that is used of what the device offers.
    pub capabilities: Capabilities,
}

impl Default for GpuOptions {
    fn default() -> Self {
        Self { num_streams: 8, device_id: None, dump_spirv: None, capabilities: Capabilities::FULL }
    }
}
