//! Places the static arrays that are left after `promote-arrays`.
//!
//! Small ones live in the invocation's own memory. The others share a buffer, in which the same element of
//! neighbouring pixels is adjacent, and which bounds the pixels of one dispatch.

use std::collections::BTreeMap;

use mlirexpr_dialects::ir::Op;
use mlirexpr_dialects::ops::{Kernel, Kind, Symbol};

/// The elements that an invocation keeps in its own memory.
const PRIVATE_ELEMENTS: u32 = 1024;

/// Where the arrays of a stage go.
#[derive(Default)]
pub struct Arrays {
    pub allocations: BTreeMap<Symbol, Allocation>,
    pub private: u32,
    /// The elements that each pixel has in the shared buffer.
    pub spilled: u32,
}

#[derive(Clone, Copy)]
pub struct Allocation {
    pub is_private: bool,
    pub start: u32,
    pub size: u32,
}

impl Arrays {
    pub fn of(function: Op<'_>) -> Self {
        let mut sizes = BTreeMap::new();
        for op in function.nested() {
            if let Kind::Kernel(Kernel::Allocate { array, size }) = op.kind() {
                // Element 0 can be read even in an empty array.
                let largest = sizes.entry(array).or_insert(1);
                *largest = size.max(*largest);
            }
        }
        let mut arrays = Self::default();
        for (array, size) in sizes {
            let is_private = arrays.private.saturating_add(size) <= PRIVATE_ELEMENTS;
            let used = if is_private { &mut arrays.private } else { &mut arrays.spilled };
            arrays.allocations.insert(array, Allocation { is_private, start: *used, size });
            *used = used.saturating_add(size);
        }
        arrays
    }
}
