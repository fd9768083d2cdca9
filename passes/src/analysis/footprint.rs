//! What a bound program asks of its inputs and of the compiler. The engine cuts chains by it.

use mlirexpr_dialects::ir::Module;
use mlirexpr_dialects::ops::{Kernel, Kind, Role};

use super::code_size;

#[derive(Clone, Debug, Default)]
pub struct Footprint {
    /// The clips that are read at computed coordinates.
    pub gathered: Vec<usize>,
    /// The most rows by which a tap lies above or below its pixel.
    pub reach: u32,
    /// About how many instructions it has for each vector.
    pub size: usize,
    /// Whether it writes pixels other than its own.
    pub scatters: bool,
    pub may_fail: bool,
}

impl Footprint {
    pub fn of(module: &Module<'_>) -> Self {
        let (mut this, images) = (Self::default(), module.images());
        for op in module.functions().into_iter().flat_map(|function| function.nested()) {
            this.size += code_size::weight(op);
            match op.kind() {
                Kind::Kernel(Kernel::Tap { dy, .. }) => this.reach = this.reach.max(dy.unsigned_abs()),
                Kind::Kernel(Kernel::Load { image, .. }) => {
                    if let Role::Input { clip, .. } = images[image].role
                        && !this.gathered.contains(&clip)
                    {
                        this.gathered.push(clip);
                    }
                }
                Kind::Kernel(Kernel::Scatter { .. }) => this.scatters = true,
                Kind::Kernel(Kernel::FailIf { .. }) => this.may_fail = true,
                _ => {}
            }
        }
        this
    }
}
