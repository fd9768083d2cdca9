//! How hard LLVM works on a module.

use mlirexpr_dialects::ir::{Module, Op};
use mlirexpr_dialects::ops::{Kind, Plane};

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
        // A permute may become a few ops for each piece of its table.
        let size = |op: Op<'_>| match op.kind() {
            Kind::Plane(Plane::Permute { .. }) => 4 * op.operands().len().saturating_sub(2) + 1,
            _ => 1,
        };
        if module.op().nested().into_iter().map(size).sum::<usize>() > MOST_OPTIMISED_OPS {
            Self::Linear
        } else {
            Self::Full
        }
    }
}
