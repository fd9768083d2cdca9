//! What checking a unit finds out.

use std::sync::Arc;

use mlirexpr_dialects::Diagnostic;
use mlirexpr_dialects::ir::Module;
use mlirexpr_dialects::ops::{Flow, Image, Input, Kernel, Kind, Role, Source};
use mlirexpr_dialects::source::Sources;
use mlirexpr_passes::{Footprint, PASSED_ON};

use crate::context_pool::ModuleKey;

pub(crate) struct Summary {
    pub sources: Arc<Sources>,
    pub warnings: Vec<Diagnostic>,
    pub facts: Facts,
    /// The module that was checked.
    pub module: ModuleKey,
}

/// What a host and the choice of a tier need to know of a bound module.
#[derive(Default)]
pub(crate) struct Facts {
    /// The planes whose samples are read.
    pub sampled: Vec<Input>,
    /// The clips whose properties are read.
    pub queried: Vec<usize>,
    /// The planes that are written.
    pub planes: Vec<usize>,
    /// The clip whose plane the program only copies, whatever it measures.
    pub copy_of: Option<usize>,
    /// How many times an op runs in one frame, at most, unless the program has jumps.
    pub repetitions: Option<u64>,
    pub footprint: Footprint,
}

impl Facts {
    pub fn of(module: &Module<'_>) -> Self {
        let (images, functions) = (module.images(), module.functions());
        let mut facts = Self { footprint: Footprint::of(module), ..Self::default() };
        for image in &images {
            match image.role {
                Role::Input(input) => facts.sampled.push(input),
                Role::Output { plane } => facts.planes.push(plane),
                Role::Buffer => {}
            }
        }
        let ops: Vec<_> = functions.iter().flat_map(|function| function.nested()).map(|op| op.kind()).collect();
        for op in &ops {
            if let Kind::Kernel(Kernel::Property { clip, .. } | Kernel::HasProperty { clip, .. }) = op
                && !facts.queried.contains(clip)
            {
                facts.queried.push(*clip);
            }
        }
        facts.copy_of = match module.text(PASSED_ON) {
            Some(clip) => clip.parse().ok().and_then(Source::clip),
            None => copied_clip(&ops, &images),
        };
        if functions.iter().all(|function| function.blocks().len() == 1) {
            let schedules = functions.iter().map(|function| function.schedule());
            facts.repetitions = schedules.map(|each| u64::from(each.width) * u64::from(each.height)).max();
        }
        facts
    }

    /// The frames whose samples or properties are read, each as its clip and its offset from the current one.
    pub fn frames(&self) -> impl Iterator<Item = (usize, i32)> {
        self.sampled.iter().map(|input| (input.clip, input.dt)).chain(self.queried.iter().map(|&clip| (clip, 0)))
    }
}

fn copied_clip(ops: &[Kind], images: &[Image]) -> Option<usize> {
    let &[
        Kind::Kernel(Kernel::Tap { image: from, dx: 0, dy: 0, .. }),
        Kind::Kernel(Kernel::Store { image: to }),
        Kind::Flow(Flow::Return),
    ] = ops
    else {
        return None;
    };
    let Image { role: Role::Input(Input { clip, is_named: false, dt: 0, .. }), shape } = images[from] else {
        return None;
    };
    // In other formats a sample can exceed the maximum, and reading it must limit it.
    let fills_its_bytes = shape.format.bits() as usize == 8 * shape.format.bytes();
    (fills_its_bytes && shape == images[to].shape).then_some(clip)
}
