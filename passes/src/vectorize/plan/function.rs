//! What each part of the planning may ask about a function.

use mlirexpr_dialects::format::Shape;
use mlirexpr_dialects::ir::Op;
use mlirexpr_dialects::ops::{Image, ImageId, Kind, Reduction, Role};
use mlirexpr_dialects::target::Target;

use super::nests::Rings;
use crate::analysis::cost::CostModel;
use crate::analysis::variance::Variances;

pub struct Function<'a, 'c> {
    pub op: Op<'c>,
    /// All that it holds, in program order.
    pub ops: Vec<(Op<'c>, Kind)>,
    pub width: u32,
    pub variances: Variances<'c>,
    pub images: &'a [Image],
    pub totals: &'a [(String, Reduction)],
    pub rings: &'a Rings,
    pub target: Target,
    pub model: &'a CostModel,
}

impl Function<'_, '_> {
    pub fn shape(&self, image: ImageId) -> Shape {
        self.images[image].shape
    }

    /// The bytes of all the host's planes that the program reads or writes.
    pub fn traffic(&self) -> usize {
        self.images.iter().filter(|image| image.role != Role::Buffer).map(|image| image.shape.bytes()).sum()
    }
}
