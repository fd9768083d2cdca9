//! Room for recursion.

/// Wraps each step of a recursion whose depth the program decides, so that it outgrows no thread's stack.
pub fn grow_stack<T>(step: impl FnOnce() -> T) -> T {
    // What is left is enough to drop or walk the most deeply nested blocks.
    stacker::maybe_grow(1 << 20, 8 << 20, step)
}
