//! Reads and writes of static arrays.

use mlirexpr_dialects::ir::{Scalar, Value};
use mlirexpr_dialects::ops::{Prim, Symbol};

use super::array_layout::Allocation;
use super::layout::Address;
use super::plan::Plan;
use super::shader::{Pointer, Shader};

/// The elements cleared in one turn of a loop. Some drivers ration turns.
const CLEARED_AT_ONCE: u32 = 64;

/// Builds accesses to the arrays of a stage. Each gives `None` for an array that is never allocated.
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
        let allocation = *self.plan.arrays.allocations.get(array)?;
        let element = self.shader.load(self.element(allocation, index)?);
        Some(if allocation.is_private { element } else { self.shader.cast(Prim::Bitcast, element, Scalar::F32) })
    }

    pub fn write(&self, array: &Symbol, index: Value<'c>, value: Value<'c>) -> Option<()> {
        let allocation = *self.plan.arrays.allocations.get(array)?;
        let element = if allocation.is_private { value } else { self.shader.cast(Prim::Bitcast, value, Scalar::I32) };
        self.shader.store(self.element(allocation, index)?, element);
        Some(())
    }

    pub fn clear(&self, array: &Symbol) -> Option<()> {
        let shader = self.shader;
        let size = self.plan.arrays.allocations.get(array)?.size;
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

    fn element(&self, allocation: Allocation, index: Value<'c>) -> Option<Pointer<'c>> {
        let shader = self.shader;
        // An invocation runs on after a failed check, so an index may be anything.
        let index =
            shader.offset(shader.with_int(Prim::MinUI, index, (allocation.size - 1).into()), allocation.start.into());
        if allocation.is_private {
            return Some(shader.in_array(self.private?, index));
        }
        let (bank, first) = self.spilled?;
        let distance = shader.with_int(Prim::MulI, index, (self.plan.tile[0] * self.plan.tile[1]).into());
        Some(shader.in_bank(bank, Scalar::I32, shader.prim(Prim::AddI, &[first, distance])))
    }
}
