//! How `kernel` functions may use totals.

use mlirexpr_dialects::Diagnostic;
use mlirexpr_dialects::ir::Module;
use mlirexpr_dialects::ops::{Kernel, Kind, Place, Rate};
use rustc_hash::{FxHashMap, FxHashSet};

/// One function takes each total, over a whole plane, before any reads it. That is what makes a read pure.
pub(super) fn taken_before_read(module: &Module<'_>) -> Result<(), Diagnostic> {
    let declared: FxHashSet<_> = module.totals().into_iter().map(|(name, _)| name).collect();
    let mut takers = FxHashMap::default();
    for function in module.functions() {
        let is_at_root = function.schedule().rate == Rate::Frame && function.schedule().place == Place::Root;
        for op in function.nested() {
            let Kind::Kernel(kernel) = op.kind() else { continue };
            let (Kernel::Reduce { name } | Kernel::Total { name }) = &kernel else { continue };
            if !declared.contains(name) {
                return Err(op.error(format_args!("names the total `{name}`, which is not declared")));
            }
            let taker = matches!(kernel, Kernel::Reduce { .. }).then_some(function);
            let first = *takers.entry(name.clone()).or_insert(taker);
            match taker {
                Some(_) if !is_at_root => return Err(op.error("must be at the root, and run for each frame")),
                Some(_) if first != taker => {
                    return Err(op.error(format_args!("takes the total `{name}`, which is already taken or read")));
                }
                None if first == Some(function) => {
                    return Err(op.error(format_args!("reads the total `{name}`, which its own function takes")));
                }
                _ => {}
            }
        }
    }
    Ok(())
}
