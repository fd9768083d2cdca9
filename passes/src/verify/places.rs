//! What a function must keep to if it is not computed at the root.

use mlirexpr_dialects::Diagnostic;
use mlirexpr_dialects::ir::Module;
use mlirexpr_dialects::ops::{Kernel, Kind, Place, Role};

use crate::analysis::dataflow::Dataflow;

/// Its results never exist as whole planes, so it must be known which of their rows each consumer needs.
pub(super) fn only_tapped(module: &Module<'_>) -> Result<(), Diagnostic> {
    let functions = module.functions();
    if functions.iter().all(|function| function.schedule().place == Place::Root) {
        return Ok(());
    }
    let (dataflow, images) = (Dataflow::of(module), module.images());
    for (index, function) in functions.iter().enumerate() {
        let place = function.schedule().place;
        for &image in dataflow.results(index).iter().filter(|_| place != Place::Root) {
            if images[image].role != Role::Buffer {
                return Err(function.error(format_args!("must be at the root, because it writes image {image}")));
            }
            for access in dataflow.reads(image).iter().chain(dataflow.writes(image)) {
                if let Kind::Kernel(Kernel::Load { .. } | Kernel::Scatter { .. }) = access.op.kind() {
                    return Err(access.op.error(format_args!("needs all of image {image}, whose place is `{place}`")));
                }
            }
        }
    }
    Ok(())
}
