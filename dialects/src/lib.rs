//! The IR: dialects, builders, operators and diagnostics.
