//! The static arrays that are left after `promote-arrays`.
//!
//! Small ones live in the invocation's own memory. The others share a buffer, in which the same element of
//! neighbouring pixels is adjacent, and which bounds the pixels of one dispatch.

use std::collections::BTreeMap;

use mlirexpr_dialects::ir::{Op, Scalar, Value};
use mlirexpr_dialects::ops::{Kernel, Kind, Prim, Symbol};

use super::layout::{Address, Plan};
use super::shader::{Pointer, Shader};

/// The elements that an invocation keeps in its own memory.
const PRIVATE_ELEMENTS: u32 = 1024;
/// The elements cleared in one turn of a loop. Some drivers ration turns.
const CLEARED_AT_ONCE: u32 = 64;

/// Where the arrays of a stage go.
#[derive(Default)]
pub struct Arrays {
    homes: BTreeMap<Symbol, Home>,
    private: u32,
    /// The elements that each pixel has in the shared buffer.
    pub spilled: u32,
}

#[derive(Clone, Copy)]
struct Home {
    is_private: bool,
    start: u32,
    size: u32,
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
            arrays.homes.insert(array, Home { is_private, start: *used, size });
            *used = used.saturating_add(size);
        }
        arrays
    }
}

/// Builds accesses to [`Arrays`]. Each gives `None` for an array that is never allocated.
pub struct ArrayMemory<'a, 'c> {
    shader: &'a Shader<'c>,
    plan: &'a Plan,
    private: Option<Value<'c>>,
    /// The bank, and the index in it of this pixel's first element.
    spilled: Option<(usize, Value<'c>)>,
}

impl<'a, 'c> ArrayMemory<'a, 'c> {
    pub fn new(shader: &'a Shader<'c>, plan: &'a Plan, buffer: Option<Address>, [column, row]: [Value<'c>; 2]) -> Self {
        let private = (plan.arrays.private > 0).then(|| shader.array(plan.arrays.private));
        let spilled = buffer.filter(|_| plan.arrays.spilled > 0).map(|Address { bank, byte }| {
            let pixel = shader.prim(Prim::AddI, &[shader.with_int(Prim::MulI, row, plan.tile[0].into()), column]);
            (bank, shader.offset(pixel, byte as i64 / 4))
        });
        Self { shader, plan, private, spilled }
    }

    pub fn read(&self, array: &Symbol, index: Value<'c>) -> Option<Value<'c>> {
        let home = *self.plan.arrays.homes.get(array)?;
        let element = self.shader.load(self.element(home, index)?);
        Some(if home.is_private { element } else { self.shader.cast(Prim::Bitcast, element, Scalar::F32) })
    }

    pub fn write(&self, array: &Symbol, index: Value<'c>, value: Value<'c>) -> Option<()> {
        let home = *self.plan.arrays.homes.get(array)?;
        let element = if home.is_private { value } else { self.shader.cast(Prim::Bitcast, value, Scalar::I32) };
        self.shader.store(self.element(home, index)?, element);
        Some(())
    }

    pub fn clear(&self, array: &Symbol) -> Option<()> {
        let shader = self.shader;
        let size = self.plan.arrays.homes.get(array)?.size;
        let [start, end] = [0, size].map(|bound| shader.int(Scalar::I32, bound.into()));
        let zero = shader.float(Scalar::F32, 0.0);
        // Indices past the end clear the last element again.
        let clear_from = |first| {
            (0..size.min(CLEARED_AT_ONCE))
                .for_each(|step| _ = self.write(array, shader.offset(first, step.into()), zero));
        };
        if size <= CLEARED_AT_ONCE {
            clear_from(start);
        } else {
            shader.for_each(start, end, CLEARED_AT_ONCE.into(), clear_from);
        }
        Some(())
    }

    fn element(&self, home: Home, index: Value<'c>) -> Option<Pointer<'c>> {
        let shader = self.shader;
        // An invocation runs on after a failed check, so an index may be anything.
        let index = shader.offset(shader.with_int(Prim::MinUI, index, (home.size - 1).into()), home.start.into());
        if home.is_private {
            return Some(shader.in_array(self.private?, index));
        }
        let (bank, first) = self.spilled?;
        let distance = shader.with_int(Prim::MulI, index, (self.plan.tile[0] * self.plan.tile[1]).into());
        Some(shader.in_bank(bank, Scalar::I32, shader.prim(Prim::AddI, &[first, distance])))
    }
}
