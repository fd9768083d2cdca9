//! Moves each stage that is placed inline into its consumers.
//!
//! Requires: the output of `place-stages`.
//! Ensures: no such function or its buffer is left. Each tap of the buffer has become the value that was stored.

use mlirexpr_dialects::format::Edge;
use mlirexpr_dialects::ir::{Builder, Module, Op, Value};
use mlirexpr_dialects::ops::{ImageId, Kernel, Kind, Place};
use mlirexpr_dialects::{Diagnostic, Settings};
use rustc_hash::FxHashMap;

use crate::support::copies::Copies;
use crate::support::rewrite::tidy;

pub fn inline_stages(module: &mut Module<'_>, _: &Settings) -> Result<(), Diagnostic> {
    let (inlined, kept): (Vec<_>, Vec<_>) =
        module.functions().into_iter().partition(|function| function.schedule().place == Place::Inline);
    if inlined.is_empty() {
        return Ok(());
    }
    let producers = inlined.iter().map(|&function| Producer::of(function)).collect::<Result<_, _>>()?;
    for &function in &kept {
        let mut inliner = Inliner { builder: module.builder(), producers: &producers, values: FxHashMap::default() };
        for op in function.body().ops() {
            inliner.replace_taps(op, op);
        }
        tidy(module, function);
    }
    inlined.into_iter().for_each(Op::erase);
    drop_images(module, |image| producers.contains_key(&image));
    Ok(())
}

struct Producer<'c> {
    ops: Vec<Op<'c>>,
    stored: Value<'c>,
}

impl<'c> Producer<'c> {
    fn of(function: Op<'c>) -> Result<(ImageId, Self), Diagnostic> {
        let mut ops = function.body().contents();
        for (index, op) in ops.iter().enumerate() {
            if let Kind::Kernel(Kernel::Store { image }) = op.kind() {
                let stored = ops.remove(index).operand(0);
                return Ok((image, Self { ops, stored }));
            }
        }
        Err(Diagnostic::error("a function that is placed inline must store outside its branches").at(function))
    }
}

/// Works on one consumer, from the top down.
struct Inliner<'a, 'c> {
    builder: Builder<'c>,
    producers: &'a FxHashMap<ImageId, Producer<'c>>,
    /// What has been computed in place of each tap. A diamond would else double the code.
    values: FxHashMap<(ImageId, i32, i32, Edge), Value<'c>>,
}

impl<'c> Inliner<'_, 'c> {
    /// Replaces the taps of producers in `op`. Their ops go before `outermost`, where all that follows can use them.
    fn replace_taps(&mut self, op: Op<'c>, outermost: Op<'c>) {
        for op in std::iter::once(op).chain(op.nested()) {
            if let Kind::Kernel(Kernel::Tap { image, dx, dy, edge }) = op.kind()
                && self.producers.contains_key(&image)
            {
                op.result().replace_with(self.compute(image, dx, dy, edge, outermost));
            }
        }
    }

    fn compute(&mut self, image: ImageId, dx: i32, dy: i32, edge: Edge, before: Op<'c>) -> Value<'c> {
        let key = (image, dx, dy, if (dx, dy) == (0, 0) { Edge::Clamp } else { edge });
        if let Some(&value) = self.values.get(&key) {
            return value;
        }
        let (producer, mut copies) = (&self.producers[&image], Copies::default());
        for &op in &producer.ops {
            self.builder.before(before);
            let copy = copies.copy(&self.builder, op);
            if (dx, dy) != (0, 0) {
                for inner in std::iter::once(copy).chain(copy.nested()) {
                    if let Kind::Kernel(Kernel::Tap { image, .. }) = inner.kind() {
                        self.builder.set_attributes(inner, Kernel::Tap { image, dx, dy, edge });
                    }
                }
            }
            match copy.kind() {
                Kind::Kernel(Kernel::Tap { image, dx, dy, edge }) if self.producers.contains_key(&image) => {
                    copies.set(op.result(), self.compute(image, dx, dy, edge, copy));
                }
                _ => self.replace_taps(copy, copy),
            }
        }
        let value = copies.get(producer.stored);
        self.values.insert(key, value);
        value
    }
}

/// Erases the declarations of images that nothing uses, and numbers the rest anew.
fn drop_images(module: &Module<'_>, is_dropped: impl Fn(ImageId) -> bool) {
    let (builder, mut ids) = (module.builder(), FxHashMap::default());
    // The declarations come first.
    for op in module.op().nested() {
        let Kind::Kernel(mut kernel) = op.kind() else { continue };
        let Some(image) = kernel.image_mut() else { continue };
        if is_dropped(*image) {
            op.erase();
        } else {
            let next = ids.len();
            *image = *ids.entry(*image).or_insert(next);
            builder.set_attributes(op, kernel);
        }
    }
}
