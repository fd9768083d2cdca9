//! The levels that a program descends through, and the steps between them.

use std::ops::RangeInclusive;

/// How far a module has been lowered. The verifier of the `passes` crate checks what each level promises.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, strum::Display)]
pub enum Level {
    /// The stack machine as written.
    #[strum(serialize = "`rpn` IR")]
    Rpn,
    /// One pixel's program in the language's terms, with no stack.
    #[strum(serialize = "`pixel` IR")]
    Pixel,
    /// The same with no variables.
    #[strum(serialize = "`pixel` IR in SSA form")]
    Ssa,
    /// Bound to formats and sizes. Control flow is still jumps, and no integer has 8 or 16 bits.
    #[strum(serialize = "`kernel` IR")]
    Kernel,
    /// The same with nested branches and loops in place of the jumps.
    #[strum(serialize = "structured `kernel` IR")]
    Structured,
    /// The same fitted to the vectoriser: integers may be narrow, and one run may compute several rows.
    #[strum(serialize = "narrowed `kernel` IR")]
    Narrow,
    /// The loops over a plane, in vectors and addresses.
    #[strum(serialize = "`plane` IR")]
    Plane,
    #[strum(serialize = "the `llvm` dialect")]
    Llvm,
    #[strum(serialize = "the `spirv` dialect")]
    Spirv,
}

/// What a pass, or a back end's lowering, declares about itself.
#[derive(Clone, Debug)]
pub struct Step {
    pub name: &'static str,
    pub summary: &'static str,
    pub takes: RangeInclusive<Level>,
    /// `None` if the module stays at its level.
    pub gives: Option<Level>,
}
