//! How `kernel` functions may use images and arrays.

use mlirexpr_dialects::Diagnostic;
use mlirexpr_dialects::ir::{Module, Op, Value};
use mlirexpr_dialects::ops::{Image, ImageId, Kernel, Kind, Rate, Role};
use rustc_hash::FxHashSet;

pub(super) fn images(module: &Module<'_>) -> Result<(), Diagnostic> {
    declarations(module)?;
    let (images, functions) = (module.images(), module.functions());
    for &function in &functions {
        accesses(function, &images)?;
    }
    // `Module::sweeps` would drop such a function, and its rows would never be filled.
    match functions.into_iter().rfind(|function| function.schedule().rate != Rate::Once) {
        Some(last) if last.schedule().rate == Rate::Row => Err(last.error("prepares rows for no later function")),
        _ => Ok(()),
    }
}

/// An id is an index into [`Module::images`].
fn declarations(module: &Module<'_>) -> Result<(), Diagnostic> {
    let mut next = 0;
    for op in module.op().nested() {
        let Kind::Kernel(Kernel::Image { id, width, height, .. }) = op.kind() else { continue };
        if id != next || op.block() != module.body() {
            return Err(op.error(format_args!("must be at the top level, and have the id {next}")));
        } else if width == 0 || height == 0 {
            return Err(op.error("must not be empty"));
        }
        next += 1;
    }
    Ok(())
}

fn accesses(function: Op<'_>, images: &[Image]) -> Result<(), Diagnostic> {
    let (mut reads, mut written) = (Vec::new(), FxHashSet::default());
    for op in function.nested() {
        match op.kind() {
            Kind::Kernel(Kernel::Tap { image, .. } | Kernel::Load { image, .. }) => {
                accessed(op, images, image, op.result())?;
                reads.push((op, image));
            }
            Kind::Kernel(Kernel::Store { image } | Kernel::StoreBelow { image, .. } | Kernel::Scatter { image }) => {
                if let Role::Input { .. } = accessed(op, images, image, op.operand(0))?.role {
                    return Err(op.error(format_args!("writes image {image}, which is an input")));
                }
                written.insert(image);
            }
            _ => {}
        }
    }
    // This is what makes a read pure, so that it may be merged, moved or dropped.
    match reads.into_iter().find(|(_, image)| written.contains(image)) {
        Some((op, image)) => Err(op.error(format_args!("reads image {image}, which its own function writes"))),
        None => Ok(()),
    }
}

fn accessed(op: Op<'_>, images: &[Image], id: ImageId, sample: Value<'_>) -> Result<Image, Diagnostic> {
    let Some(&image) = images.get(id) else {
        return Err(op.error(format_args!("names image {id}, which is not declared")));
    };
    let format = image.shape.format;
    if sample.scalar().is_float() != format.is_float() {
        return Err(op.error(format_args!("has the wrong type for image {id}, whose samples are {format}")));
    }
    Ok(image)
}

pub(super) fn arrays(module: &Module<'_>) -> Result<(), Diagnostic> {
    for function in module.functions() {
        let (mut accesses, mut allocated) = (Vec::new(), FxHashSet::default());
        for op in function.nested() {
            match op.kind() {
                Kind::Kernel(Kernel::Allocate { array, .. } | Kernel::Resize { array }) => _ = allocated.insert(array),
                Kind::Kernel(Kernel::Element { array } | Kernel::SetElement { array } | Kernel::Length { array }) => {
                    accesses.push((op, array));
                }
                _ => {}
            }
        }
        if let Some((op, array)) = accesses.into_iter().find(|(_, array)| !allocated.contains(array)) {
            return Err(op.error(format_args!("uses the array `{array}`, which its function never allocates")));
        }
    }
    Ok(())
}
