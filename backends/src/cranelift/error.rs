//! How Cranelift's failures are reported.

use mlirexpr_dialects::Diagnostic;

pub fn failure(cause: impl std::fmt::Display) -> Diagnostic {
    Diagnostic::internal("Cranelift could not compile this").note(cause.to_string())
}
