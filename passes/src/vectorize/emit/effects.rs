//! What a program does to the world: stores, properties and failures.

use mlirexpr_dialects::format::Edge;
use mlirexpr_dialects::ir::{Iteration, Op, Scalar, Value};
use mlirexpr_dialects::ops::plan::StorePlan;
use mlirexpr_dialects::ops::{Argument, ImageId, IntPredicate, Kernel, Plane, Prim, PropertyType};

use super::emitter::{Emitter, Line};
use super::samples::stored_type;
use super::shorthands::PlaneOps;

impl<'c> Emitter<'_, '_, 'c> {
    pub fn effect(&mut self, op: Op<'c>, kind: Kernel) {
        let operands = op.operands();
        match kind {
            Kernel::Store { image } => self.store(op, image, 0),
            Kernel::StoreBelow { image, dy } => self.store(op, image, dy as i32),
            Kernel::Scatter { image } => self.scatter(image, operands[0], operands[1], operands[2]),
            Kernel::Allocate { array, size } => self.allocate(&array, size),
            Kernel::SetElement { array } => self.set_element(&array, operands[0], operands[1]),
            Kernel::SetProperty { name, stored_as } => self.write_property(&name, Some((operands[0], stored_as))),
            Kernel::DeleteProperty { name } => self.write_property(&name, None),
            Kernel::Reduce { name } => self.reduce(op, &name),
            Kernel::FailIf { message } => self.fail_if(operands[0], operands[1], message),
            _ => unreachable!("every other op has a result"),
        }
    }

    fn store(&mut self, op: Op<'c>, image: ImageId, dy: i32) {
        let builder = self.builder;
        let stored = stored_type(self.function.shape(image).format);
        let row = self.line_address(Line { image, dy, edge: Edge::Clamp });
        let value = self.widened(op.operand(0), self.lanes);
        let mut bits = self.encode(value, image);
        if let Some(mask) = self.mask {
            let old = builder.load(row, self.column, stored.lanes(self.lanes));
            bits = builder.select(mask, bits, builder.resize(old, bits.scalar(), false));
        }
        let samples = builder.resize(bits, stored, false);
        match self.plan.stores[&op] {
            StorePlan::Store => builder.store(samples, row, self.column),
            StorePlan::Stream => self.streams.push((samples, row)),
        }
    }

    fn scatter(&mut self, image: ImageId, value: Value<'c>, x: Value<'c>, y: Value<'c>) {
        let (builder, shape) = (self.builder, self.function.shape(image));
        let [value, x, y] = [value, x, y].map(|operand| self.widened(operand, self.lanes));
        let is_within = |coordinate, size: u32| builder.with_int(IntPredicate::Below.into(), coordinate, size.into());
        let inside = self.restrict(builder.and(is_within(x, shape.width), is_within(y, shape.height)));
        builder.if_then(builder.any(inside), || {
            let bits = self.encode(value, image);
            let bits = builder.resize(bits, stored_type(shape.format), false);
            if self.lanes == 1 {
                return builder.store(bits, self.function.row_address(image, y), builder.to_index(x));
            }
            let offsets = builder.prim(Prim::AddI, &[self.row_offsets(image, y), self.column_offsets(image, x)]);
            let first = self.function.argument(Argument::Address(image));
            builder.effect(Plane::Scatter { scale: 1 }, &[bits, first, offsets, inside]);
        });
    }

    pub fn property(&mut self, clip: usize, name: &str) -> Value<'c> {
        self.read_slot(clip, name, 0, Scalar::F32)
    }

    pub fn has_property(&mut self, clip: usize, name: &str) -> Value<'c> {
        let exists = self.read_slot(clip, name, 1, Scalar::I32);
        self.builder.with_int(IntPredicate::NotEqual.into(), exists, 0)
    }

    fn read_slot(&mut self, clip: usize, name: &str, word: i64, ty: Scalar) -> Value<'c> {
        let slot = self.function.memory.input_slot(clip, name) as i64;
        self.builder.load(self.function.argument(Argument::Inputs), self.builder.index(2 * slot + word), ty)
    }

    /// Only programs of one lane write properties.
    fn write_property(&mut self, name: &str, value: Option<(Value<'c>, PropertyType)>) {
        let builder = self.builder;
        let slot = self.function.memory.output_slot(name, value.map(|(_, stored_as)| stored_as)) as i64;
        let slots = self.function.argument(Argument::Outputs);
        if let Some((value, _)) = value {
            builder.store(self.get(value), slots, builder.index(2 * slot));
        }
        let action = if value.is_some() { Plane::WRITE } else { Plane::DELETE };
        builder.store(builder.int(Scalar::I32, action.into()), slots, builder.index(2 * slot + 1));
    }

    fn fail_if(&mut self, condition: Value<'c>, detail: Value<'c>, message: String) {
        let builder = self.builder;
        let fault = self.function.memory.fault(message, builder.location());
        let (condition, detail) = (self.get(condition), self.get(detail));
        let is_uniform = !condition.ty().is_vector();
        let failing = if is_uniform { condition } else { self.restrict(condition) };
        builder.if_then(builder.any(failing), || {
            let detail = self.first_of(detail, if is_uniform { self.running() } else { failing });
            self.function.set_argument(Argument::FaultDetail, builder.resize(detail, Scalar::I64, true));
            builder.effect(Plane::Fail { fault }, &[]);
        });
    }

    /// The first of `values` that `mask` selects. It selects at least one.
    fn first_of(&mut self, values: Value<'c>, mask: Value<'c>) -> Value<'c> {
        if !values.ty().is_vector() {
            return values;
        }
        let (builder, lanes) = (self.builder, i64::from(self.lanes));
        let spill = self.function.scratch(8 * self.lanes as usize);
        builder.store(builder.resize(mask, Scalar::I32, true), spill, builder.index(0));
        builder.store(values, spill, builder.index(lanes));
        builder.do_while(&[builder.index(0)], |lane| Iteration {
            repeat: builder.with_int(IntPredicate::Equal.into(), builder.load(spill, lane[0], Scalar::I32), 0),
            next: [builder.offset(lane[0], 1)][..].into(),
            exits: [builder.load(spill, builder.offset(lane[0], lanes), Scalar::I32)][..].into(),
        })[0]
    }
}
