//! What a value changes with.
