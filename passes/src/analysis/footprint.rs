//! What a bound program asks of its inputs and of the compiler. The engine cuts chains by it.

use mlirexpr_dialects::ir::Module;
use mlirexpr_dialects::ops::{Input, Kernel, Kind, Role};

use super::code_size;

#[derive(Clone, Debug, Default)]
pub struct Footprint {
    /// The planes that are read at computed coordinates, or laid over one of another size.
    pub gathered: Vec<Input>,
    /// The most rows by which a tap lies above or below its pixel.
    pub reach: u32,
    /// About how many instructions it has for each vector.
    pub size: usize,
    /// Whether it writes pixels other than its own.
    pub scatters: bool,
    pub may_fail: bool,
    pub reduces: bool,
}

impl Footprint {
    pub fn of(module: &Module<'_>) -> Self {
        let (mut this, images) = (Self { reduces: !module.totals().is_empty(), ..Self::default() }, module.images());
        for op in module.functions().into_iter().flat_map(|function| function.nested()) {
            this.size += code_size::weight(op);
            match op.kind() {
                Kind::Kernel(Kernel::Tap { dy, .. }) => this.reach = this.reach.max(dy.unsigned_abs()),
                Kind::Kernel(Kernel::Load { image, .. }) => {
                    if let Role::Input(input) = images[image].role
                        && !this.gathered.contains(&input)
                    {
                        this.gathered.push(input);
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
