//! The values that a value may take.
