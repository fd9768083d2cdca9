//! How hard LLVM works on a module.

use mlirexpr_dialects::ir::Module;

/// Several of LLVM's passes take time that grows with the square of a block, or of a value's uses.
const MOST_OPTIMISED_OPS: usize = 12_000;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Effort {
    Full,
    /// Short blocks, and no optimisation. The code still has the vectoriser's lanes.
    Linear,
}

impl Effort {
    /// What a `plane` module can afford.
    pub fn of(module: &Module<'_>) -> Self {
        if module.op().nested().len() > MOST_OPTIMISED_OPS { Self::Linear } else { Self::Full }
    }
}
