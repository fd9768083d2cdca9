//! Ops and attributes of the dialects that only one back end knows, such as `llvm` and `spirv`.

use melior::ir::Attribute;
use melior::ir::attribute::{IntegerAttribute, StringAttribute};
use melior::ir::operation::OperationBuilder;

use super::{Builder, Scalar, Type, Value};

/// An op's attributes, by name.
pub type Attributes<'a, 'c> = &'a [(&'a str, Attribute<'c>)];

impl<'c> Builder<'c> {
    /// Starts an op for [`Builder::insert`]. The caller adds its results, regions and successors.
    pub fn foreign(&self, name: &str, operands: &[Value<'c>], attributes: Attributes<'_, 'c>) -> OperationBuilder<'c> {
        let operands: Vec<_> = operands.iter().map(|operand| operand.0).collect();
        let attributes: Vec<_> = attributes.iter().map(|&(name, attribute)| self.named(name, attribute)).collect();
        OperationBuilder::new(name, self.location().0).add_operands(&operands).add_attributes(&attributes)
    }

    pub fn text_attribute(&self, text: &str) -> Attribute<'c> {
        StringAttribute::new(self.context().mlir(), text).into()
    }

    pub fn integer_attribute(&self, ty: Scalar, value: i64) -> Attribute<'c> {
        IntegerAttribute::new(Type::from(ty).to_mlir(self.context()), value).into()
    }
}
