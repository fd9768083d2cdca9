//! Folds constants, merges equal pure ops and drops unused ones, in linear time.
//!
//! Requires: `kernel` or `plane` IR. Upstream's `cse` and `canonicalize` cannot serve: ops of IRDL have no traits.
//! Ensures: no primitive or sort has only constant operands, no pure op is unused, and none has a twin earlier in its
//! block or in one around it.
//! Order: last before a back end or the vectoriser.

use mlirexpr_dialects::ir::Module;
use mlirexpr_dialects::{Diagnostic, Settings};

use crate::support::rewrite::tidy;

pub fn clean_up(module: &mut Module<'_>, _: &Settings) -> Result<(), Diagnostic> {
    for function in module.functions() {
        tidy(module, function);
    }
    Ok(())
}
