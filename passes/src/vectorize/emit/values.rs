//! The ops that give a value.

use mlirexpr_dialects::ir::{Op, Scalar, Value, Values};
use mlirexpr_dialects::ops::{Argument, Kernel, Kind};

use super::emitter::{Emitter, Line};

impl<'c> Emitter<'_, '_, 'c> {
    pub fn compute(&mut self, kind: Kind, op: Op<'c>) -> Value<'c> {
        let (builder, result) = (self.builder, op.result());
        match kind {
            Kind::Constant(bits) => builder.constant(result.ty(), bits),
            Kind::Prim(prim) => {
                let lanes = self.ty(result).lanes;
                let operands: Values<'c> =
                    op.operands().into_iter().map(|operand| self.widened(operand, lanes)).collect();
                self.prim(prim, op, &operands)
            }
            Kind::Kernel(Kernel::Column) => self.columns(0),
            Kind::Kernel(Kernel::Row) => self.row,
            Kind::Kernel(Kernel::Frame { .. }) => {
                builder.resize(self.function.argument(Argument::FrameNumber), Scalar::I32, false)
            }
            Kind::Kernel(Kernel::Tap { image, dx, dy, edge }) => self.tap(op, Line { image, dy, edge }, dx),
            Kind::Kernel(Kernel::Load { image, edge }) => self.load(op, image, edge),
            Kind::Kernel(Kernel::Property { clip, name }) => self.property(clip, &name),
            Kind::Kernel(Kernel::HasProperty { clip, name }) => self.has_property(clip, &name),
            Kind::Kernel(Kernel::Total { name }) => self.function.read_total(&name),
            Kind::Kernel(Kernel::Element { array }) => self.element(&array, op.operand(0)),
            Kind::Kernel(Kernel::Length { array }) => self.length(&array),
            Kind::Kernel(Kernel::Resize { array }) => self.resize(&array, op.operand(0)),
            // Poison: zero is as good as any value, and safe as an index.
            _ => builder.constant(result.ty(), 0),
        }
    }
}
