//! Which functions write each image, and which read it.

use mlirexpr_dialects::ir::{Module, Op};
use mlirexpr_dialects::ops::{ImageId, Kernel, Kind};

/// An op that reads or writes an image.
#[derive(Clone, Copy)]
pub struct Access<'c> {
    pub op: Op<'c>,
    /// An index into [`Module::functions`].
    pub function: usize,
}

pub struct Dataflow<'c> {
    /// By image.
    reads: Vec<Vec<Access<'c>>>,
    writes: Vec<Vec<Access<'c>>>,
    /// By function.
    results: Vec<Vec<ImageId>>,
}

impl<'c> Dataflow<'c> {
    pub fn of(module: &Module<'c>) -> Self {
        let (functions, none) = (module.functions(), vec![Vec::new(); module.images().len()]);
        let mut this = Self { reads: none.clone(), writes: none, results: vec![Vec::new(); functions.len()] };
        for (function, ops) in functions.into_iter().map(Op::nested).enumerate() {
            for op in ops {
                match op.kind() {
                    Kind::Kernel(Kernel::Tap { image, .. } | Kernel::Load { image, .. }) => {
                        this.reads[image].push(Access { op, function });
                    }
                    Kind::Kernel(
                        Kernel::Store { image } | Kernel::StoreBelow { image, .. } | Kernel::Scatter { image },
                    ) => {
                        this.writes[image].push(Access { op, function });
                        if !this.results[function].contains(&image) {
                            this.results[function].push(image);
                        }
                    }
                    _ => {}
                }
            }
        }
        this
    }

    pub fn reads(&self, image: ImageId) -> &[Access<'c>] {
        &self.reads[image]
    }

    pub fn writes(&self, image: ImageId) -> &[Access<'c>] {
        &self.writes[image]
    }

    /// The images that a function writes.
    pub fn results(&self, function: usize) -> &[ImageId] {
        &self.results[function]
    }
}
