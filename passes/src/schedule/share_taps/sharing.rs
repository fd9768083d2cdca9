//! What the rewrites of this pass have in common.

use mlirexpr_dialects::ir::{Builder, Module, Op};

use super::producer::Producer;
use super::shapes::Shapes;
use crate::analysis::range::Ranges;
use crate::support::rewrite::{drop_unused, tidy};

/// What is needed to move work out of one function. No op is erased while this lives.
pub struct Sharing<'m, 'c> {
    pub function: Op<'c>,
    pub builder: Builder<'c>,
    pub shapes: Shapes<'c>,
    pub ranges: Ranges<'c>,
    pub producer: Producer<'m, 'c>,
}

impl<'m, 'c> Sharing<'m, 'c> {
    /// Lets `share` move work from `function` to `producer`.
    pub fn apply(
        module: &'m Module<'c>,
        function: Op<'c>,
        shapes: Shapes<'c>,
        producer: Producer<'m, 'c>,
        share: impl FnOnce(&mut Self),
    ) {
        let ranges = Ranges::of(module, function);
        let mut sharing = Self { function, builder: module.builder(), shapes, ranges, producer };
        share(&mut sharing);
        if let Some(producer) = sharing.producer.finish() {
            tidy(module, producer);
            // First, so that a copy in a branch is not merged with an original that nothing else needs.
            drop_unused(function);
            tidy(module, function);
        }
    }
}
