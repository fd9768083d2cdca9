//! Arrays, in scratch memory and never on the stack.
//!
//! The lanes of one element lie together, so a uniform index is a plain load or store.

use mlirexpr_dialects::ir::{Scalar, Value};
use mlirexpr_dialects::ops::{Argument, IntPredicate, Plane, Prim, Symbol};

use super::emitter::{Array, Emitter};
use super::shorthands::PlaneOps;

/// The 64-bit words of a dynamic array's header. While it is empty, its elements are the last of them.
const ELEMENTS: i64 = 0;
const LENGTH: i64 = 1;
const EMPTY: i64 = 2;

impl<'c> Emitter<'_, '_, 'c> {
    pub fn place_arrays(&mut self) {
        let builder = self.builder;
        for capacity in &self.plan.arrays {
            let array = match capacity.elements {
                Some(size) => Array::Static(self.function.scratch(4 * self.lanes as usize * size.max(1) as usize)),
                None => {
                    let header = self.function.scratch(8 * (EMPTY as usize + 1));
                    for (word, value) in [
                        (ELEMENTS, builder.offset(header, 8 * EMPTY)),
                        (LENGTH, builder.index(0)),
                        (EMPTY, builder.index(0)),
                    ] {
                        builder.store(value, header, builder.index(word));
                    }
                    Array::Dynamic { number: self.function.memory.dynamic_array(), header }
                }
            };
            self.arrays.insert(capacity.array.clone(), array);
        }
    }

    pub fn allocate(&mut self, array: &Symbol, size: u32) {
        let (builder, address) = (self.builder, self.elements(array));
        // Scratch memory comes in whole registers, so zeros may overshoot.
        let lanes = if self.mask.is_some() { self.lanes } else { self.function.target.lanes_of(Scalar::F32) };
        let end = builder.index(i64::from(size) * i64::from(self.lanes));
        builder.for_each(builder.index(0), end, lanes.into(), |index| {
            self.store_running(builder.float(Scalar::F32.lanes(lanes), 0.0), address, index);
        });
    }

    pub fn element(&mut self, array: &Symbol, index: Value<'c>) -> Value<'c> {
        let (builder, address, ty) = (self.builder, self.elements(array), Scalar::F32.lanes(self.lanes));
        let index = self.get(index);
        if !index.ty().is_vector() {
            return builder.load(address, self.first_lane(index), ty);
        }
        let index = self.mask.map_or(index, |mask| builder.select(mask, index, builder.int(index.ty(), 0)));
        builder.value(Plane::Gather { scale: 4 }, &[address, self.own_lanes(index)], ty)
    }

    pub fn set_element(&mut self, array: &Symbol, value: Value<'c>, index: Value<'c>) {
        let (address, value, index) = (self.elements(array), self.widened(value, self.lanes), self.get(index));
        if index.ty().is_vector() {
            self.builder.effect(Plane::Scatter { scale: 4 }, &[value, address, self.own_lanes(index), self.running()]);
        } else {
            self.store_running(value, address, self.first_lane(index));
        }
    }

    pub fn length(&mut self, array: &Symbol) -> Value<'c> {
        let (builder, (_, header)) = (self.builder, self.dynamic(array));
        builder.resize(builder.load(header, builder.index(LENGTH), Scalar::I64), Scalar::I32, false)
    }

    pub fn resize(&mut self, array: &Symbol, size: Value<'c>) -> Value<'c> {
        let (builder, (number, header)) = (self.builder, self.dynamic(array));
        let size = builder.resize(self.get(size), Scalar::I64, true);
        let [resize, context] = [Argument::Resize, Argument::Host].map(|argument| self.function.argument(argument));
        let address = builder.value(Plane::Call, &[resize, context, builder.index(number as i64), size], Scalar::I64);
        let is_nonzero = |value| builder.with_int(IntPredicate::NotEqual.into(), value, 0);
        let succeeded = is_nonzero(address);
        builder.if_then(succeeded, || {
            let elements = builder.select(is_nonzero(size), address, builder.offset(header, 8 * EMPTY));
            builder.store(elements, header, builder.index(ELEMENTS));
            builder.store(size, header, builder.index(LENGTH));
        });
        succeeded
    }

    fn dynamic(&self, array: &Symbol) -> (usize, Value<'c>) {
        let Array::Dynamic { number, header } = self.arrays[array] else { unreachable!("resizing makes it dynamic") };
        (number, header)
    }

    fn elements(&self, array: &Symbol) -> Value<'c> {
        match self.arrays[array] {
            Array::Static(address) => address,
            Array::Dynamic { header, .. } => self.builder.load(header, self.builder.index(ELEMENTS), Scalar::I64),
        }
    }

    fn first_lane(&self, index: Value<'c>) -> Value<'c> {
        self.builder.with_int(Prim::MulI, self.builder.to_index(index), self.lanes.into())
    }

    fn own_lanes(&self, indices: Value<'c>) -> Value<'c> {
        let builder = self.builder;
        builder.or(builder.with_int(Prim::ShlI, indices, self.lanes.ilog2().into()), builder.iota(self.lanes))
    }

    fn store_running(&self, value: Value<'c>, address: Value<'c>, index: Value<'c>) {
        let builder = self.builder;
        let blend = |mask| builder.select(mask, value, builder.load(address, index, value.ty()));
        builder.store(self.mask.map_or(value, blend), address, index);
    }
}
