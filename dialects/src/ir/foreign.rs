//! Ops and attributes of the dialects that only one back end knows, such as `llvm` and `spirv`.

use melior::ir::attribute::{IntegerAttribute, StringAttribute};
use melior::ir::{Attribute, Region, RegionLike};

use super::{Block, Builder, Op, Scalar, Type, Value};

/// An op's attributes, by name.
pub type Attributes<'a, 'c> = &'a [(&'a str, Attribute<'c>)];

/// An op that has no [`Kind`](crate::ops::Kind), for [`Builder::foreign`].
#[derive(Default)]
pub struct Foreign<'a, 'c> {
    pub name: &'a str,
    pub operands: &'a [Value<'c>],
    pub results: &'a [melior::ir::Type<'c>],
    pub attributes: Attributes<'a, 'c>,
    pub successors: &'a [Block<'c>],
    /// If there are any, the op gets one region of so many empty blocks.
    pub blocks: usize,
}

impl<'c> Builder<'c> {
    pub fn foreign(&self, op: Foreign<'_, 'c>) -> Op<'c> {
        let attributes: Vec<_> = op.attributes.iter().map(|&(name, attribute)| self.named(name, attribute)).collect();
        let mut state = self.state(op.name, op.operands, op.successors).add_results(op.results);
        if op.blocks > 0 {
            let region = Region::new();
            for _ in 0..op.blocks {
                region.append_block(melior::ir::Block::new(&[]));
            }
            state = state.add_regions([region]);
        }
        self.insert(state.add_attributes(&attributes))
    }

    pub fn text_attribute(&self, text: &str) -> Attribute<'c> {
        StringAttribute::new(self.context().mlir(), text).into()
    }

    pub fn integer_attribute(&self, ty: Scalar, value: i64) -> Attribute<'c> {
        IntegerAttribute::new(Type::from(ty).to_mlir(self.context()), value).into()
    }
}
