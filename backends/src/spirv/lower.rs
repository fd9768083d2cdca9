//! Moves a stage into its shader, and replaces the `kernel` ops by arithmetic and memory accesses.

use mlirexpr_dialects::Diagnostic;
use mlirexpr_dialects::ir::{Op, Scalar, Value};
use mlirexpr_dialects::ops::{Flow, ImageId, IntPredicate, Kernel, Kind, Prim};

use super::arrays::ArrayMemory;
use super::faults::Faults;
use super::layout::{Layout, Plan};
use super::samples::Samples;
use super::shader::Shader;
use super::{arithmetic, convert};
use crate::frame::Fault;

pub fn lower<'c>(
    shader: &Shader<'c>,
    function: Op<'c>,
    layout: &Layout,
    plan: &Plan,
    faults: &mut Vec<Fault>,
) -> Result<(), Diagnostic> {
    check_nesting(function, shader.capabilities.nesting)?;
    let [column, row] = shader.invocation();
    let [left, top, width, height] = [0, 1, 2, 3].map(|index| shader.push_constant(index));
    let below = |a, b| shader.compare_ints(IntPredicate::Below, a, b);
    let is_inside = shader.and(below(column, width), below(row, height));
    let pixel = [shader.prim(Prim::AddI, &[left, column]), shader.prim(Prim::AddI, &[top, row])];
    let arrays = ArrayMemory::new(shader, plan, layout.arrays, [column, row]);

    let mut ops = function.nested();
    ops.retain(|op| !matches!(op.kind(), Kind::Flow(_)));
    shader.if_then(is_inside, || {
        convert::move_contents(shader, function.body());
    });
    let guard = shader.main.body().ops().pop().expect("the branch has just been built");

    let mut stage = Stage { shader, layout, pixel, arrays, faults: Faults::new(shader, faults) };
    for op in ops {
        shader.before(op);
        match op.kind() {
            Kind::Kernel(kernel) => {
                let result = stage.lower(op, kernel)?;
                op.replace(result.as_slice());
            }
            Kind::Prim(prim) if let Some(legal) = arithmetic::legalise(shader, prim, &op.operands()) => {
                op.replace(&[legal])
            }
            _ => {}
        }
    }
    stage.faults.finish(guard, layout.status);
    Ok(())
}

/// Mesa's software driver ignores the conditions of branches that are nested too deeply.
fn check_nesting(function: Op<'_>, deepest: u32) -> Result<(), Diagnostic> {
    let mut pending = vec![(function, 0)];
    while let Some((op, depth)) = pending.pop() {
        if depth > deepest {
            let error = format!("this device cannot nest branches and loops more than {deepest} deep");
            return Err(Diagnostic::error(error).at(op).help("use `Expr`"));
        }
        let ops = op.blocks().into_iter().flat_map(|block| block.ops());
        pending
            .extend(ops.filter(|op| matches!(op.kind(), Kind::Flow(Flow::If | Flow::While))).map(|op| (op, depth + 1)));
    }
    Ok(())
}

struct Stage<'a, 'c> {
    shader: &'a Shader<'c>,
    layout: &'a Layout,
    pixel: [Value<'c>; 2],
    arrays: ArrayMemory<'a, 'c>,
    faults: Faults<'a, 'c>,
}

impl<'a, 'c> Stage<'a, 'c> {
    /// Builds what an op does, and gives its result if it has one.
    fn lower(&mut self, op: Op<'c>, kernel: Kernel) -> Result<Option<Value<'c>>, Diagnostic> {
        let shader = self.shader;
        let parameter = |index| shader.load(shader.word(self.layout.parameters, index));
        let property =
            |clip, name| 1 + 2 * self.layout.properties.partition_point(|other| *other < (clip, String::clone(name)));
        let image = |id| self.samples(id).ok_or_else(|| Diagnostic::error("this image is not declared").at(op));
        let unknown_array = || Diagnostic::error("this array is never allocated").at(op);
        let value = match &kernel {
            Kernel::Column => self.pixel[0],
            Kernel::Row => self.pixel[1],
            Kernel::Frame { .. } => parameter(0),
            Kernel::Property { clip, name } => {
                shader.cast(Prim::Bitcast, parameter(property(*clip, name)), Scalar::F32)
            }
            Kernel::HasProperty { clip, name } => {
                shader.with_int(IntPredicate::NotEqual.into(), parameter(property(*clip, name) + 1), 0)
            }
            &Kernel::Tap { image: id, dx, dy, edge } => image(id)?.tap(self.pixel, [dx, dy], edge),
            &Kernel::Load { image: id, edge } => image(id)?.fetch([op.operand(0), op.operand(1)], edge),
            Kernel::Element { array } => self.arrays.read(array, op.operand(0)).ok_or_else(unknown_array)?,
            effect => {
                match effect {
                    &Kernel::Store { image: id } => image(id)?.store(op.operand(0), self.pixel),
                    &Kernel::Scatter { image: id } => image(id)?.scatter(op.operand(0), [op.operand(1), op.operand(2)]),
                    Kernel::Allocate { array, .. } => self.arrays.clear(array).ok_or_else(unknown_array)?,
                    Kernel::SetElement { array } => {
                        self.arrays.write(array, op.operand(1), op.operand(0)).ok_or_else(unknown_array)?;
                    }
                    Kernel::FailIf { message } => {
                        self.faults.fail_if(op.operand(0), op.operand(1), Fault::new(message.clone(), op));
                    }
                    _ => return Err(convert::unsupported(op)),
                }
                return Ok(None);
            }
        };
        Ok(Some(value))
    }

    fn samples(&self, id: ImageId) -> Option<Samples<'a, 'c>> {
        let &(image, address) = self.layout.images.get(id)?;
        Some(Samples { shader: self.shader, shape: image.shape, address: address? })
    }
}
