//! Links the programs of several filters into one module, whose stages they become.
//!
//! Requires: modules that `bind` made for `Expr`, each after those that it reads.
//! Ensures: the last one's result is the output. Each other result is a buffer of that filter's own sample format,
//! so every store keeps its rounding and limits, and every read its edge rule.

use mlirexpr_dialects::ir::{Builder, Context, Module, Op, Scalar};
use mlirexpr_dialects::ops::{Flow, Image, ImageId, Input, Kernel, Kind, Prim, Role};
use rustc_hash::FxHashMap;

/// Where the samples of a filter's clip come from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Origin {
    /// A clip of the linked program.
    Input(usize),
    /// The result of an earlier filter.
    Filter(usize),
}

/// What one filter's clips and frame number are in the linked program.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Binding {
    /// For each plane whose samples it reads.
    pub samples: Vec<(Input, Origin)>,
    /// For each clip whose properties it reads, the clip of the linked program that has them.
    pub properties: Vec<(usize, usize)>,
    /// The frame that it repeats, if it is shorter than the linked program.
    pub last_frame: Option<u32>,
}

pub struct Linker<'c> {
    module: Module<'c>,
    images: FxHashMap<Origin, ImageId>,
    filters: usize,
}

impl<'c> Linker<'c> {
    pub fn new(context: &'c Context) -> Self {
        Self { module: Module::new(context), images: FxHashMap::default(), filters: 0 }
    }

    /// Adds a filter whose result later ones read.
    pub fn add(&mut self, filter: &Module<'c>, binding: &Binding) {
        self.append(filter, binding, Role::Buffer);
    }

    /// Adds the last filter, which alone may reduce.
    pub fn finish(mut self, filter: &Module<'c>, binding: &Binding) -> Module<'c> {
        self.append(filter, binding, Role::Output { plane: 0 });
        for (name, reduction) in filter.totals() {
            self.module.declare_total(name, reduction);
        }
        self.module
    }

    fn append(&mut self, filter: &Module<'c>, binding: &Binding, result: Role) {
        let images: Vec<_> = filter.images().into_iter().map(|image| self.declare(image, binding, result)).collect();
        let builder = self.module.builder();
        for function in filter.functions() {
            builder.at_end(self.module.body());
            let function = builder.copy(function);
            if let Kind::Flow(Flow::Function { sym_name, schedule }) = function.kind() {
                let sym_name = format!("filter{}_{sym_name}", self.filters);
                builder.set_attributes(function, Flow::Function { sym_name, schedule });
            }
            for op in function.nested() {
                rebind(&builder, op, &images, binding);
            }
        }
        self.filters += 1;
    }

    /// The image that stands for one of a filter's.
    fn declare(&mut self, image: Image, binding: &Binding, result: Role) -> ImageId {
        let (origin, role) = match image.role {
            Role::Buffer => return self.module.declare_image(image),
            Role::Output { .. } => (Origin::Filter(self.filters), result),
            Role::Input(input) => match find(&binding.samples, input) {
                origin @ Origin::Input(clip) => (origin, Role::Input(Input::new(clip, 0))),
                earlier @ Origin::Filter(_) => return self.images[&earlier],
            },
        };
        *self.images.entry(origin).or_insert_with(|| self.module.declare_image(Image { role, ..image }))
    }
}

fn rebind<'c>(builder: &Builder<'c>, op: Op<'c>, images: &[ImageId], binding: &Binding) {
    let Kind::Kernel(mut kernel) = op.kind() else { return };
    if let Some(image) = kernel.image_mut() {
        *image = images[*image];
    } else if let Kernel::Property { clip, .. } | Kernel::HasProperty { clip, .. } = &mut kernel {
        *clip = find(&binding.properties, *clip);
    } else if let (Kernel::Frame { .. }, Some(last)) = (&kernel, binding.last_frame) {
        builder.before(op);
        let number = builder.value(Kernel::Frame { limit: 1 << 31 }, &[], Scalar::I32);
        return op.replace(&[builder.with_int(Prim::MinSI, number, last.into())]);
    }
    builder.set_attributes(op, kernel);
}

fn find<K: PartialEq, T: Copy>(bound: &[(K, T)], read: K) -> T {
    bound.iter().find(|(key, _)| *key == read).expect("all that is read is bound").1
}
