//! How much room the arrays of a function need.

use mlirexpr_dialects::ir::Op;
use mlirexpr_dialects::ops::{Kernel, Kind, Symbol};
use rustc_hash::FxHashMap;

pub struct Capacity {
    pub array: Symbol,
    /// The most that it has, or `None` if it is dynamic.
    pub elements: Option<u32>,
}

/// The arrays that `ops` name, in the order that they do.
pub fn capacities(ops: &[(Op<'_>, Kind)]) -> Vec<Capacity> {
    let (mut arrays, mut places) = (Vec::new(), FxHashMap::default());
    for (_, kind) in ops {
        let (array, elements) = match kind {
            Kind::Kernel(Kernel::Allocate { array, size }) => (array, Some(*size)),
            Kind::Kernel(Kernel::Element { array } | Kernel::SetElement { array }) => (array, Some(1)),
            Kind::Kernel(Kernel::Resize { array } | Kernel::Length { array }) => (array, None),
            _ => continue,
        };
        let place = *places.entry(array).or_insert_with(|| {
            arrays.push(Capacity { array: array.clone(), elements });
            arrays.len() - 1
        });
        let known = &mut arrays[place].elements;
        *known = known.zip(elements).map(|(known, elements)| known.max(elements));
    }
    arrays
}
