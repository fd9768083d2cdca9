//! Moves a stage into its shader, and replaces the `kernel` ops by arithmetic and memory accesses.

use mlirexpr_dialects::Diagnostic;
use mlirexpr_dialects::ir::{Cursor, Op, Scalar, Value, Values};
use mlirexpr_dialects::ops::{Flow, ImageId, IntPredicate, Kernel, Kind, Prim};
use rustc_hash::FxHashMap;

use super::arrays::ArrayMemory;
use super::capabilities::WORKGROUP;
use super::faults::Faults;
use super::layout::{Layout, packed_stride};
use super::plan::Plan;
use super::reductions::Total;
use super::samples::{Point, Samples};
use super::shader::{Pointer, Shader};
use super::taps::Taps;
use super::{arithmetic, convert, subgroups};
use crate::frame::Fault;

pub fn lower<'c>(
    shader: &Shader<'c>,
    function: Op<'c>,
    layout: &Layout,
    plan: &Plan,
    faults: &mut Vec<Fault>,
) -> Result<(), Diagnostic> {
    check_nesting(function, shader.capabilities.nesting)?;
    let [invocation, row] = shader.invocation();
    let column = shader.with_int(Prim::MulI, invocation, plan.lanes.into());
    let [left, top, width, height] = [0, 1, 2, 3].map(|index| shader.push_constant(index));
    let below = |a, b| shader.compare_ints(IntPredicate::Below, a, b);
    let is_inside = shader.and(below(column, width), below(row, height));
    let pixel = [shader.prim(Prim::AddI, &[left, column]), shader.prim(Prim::AddI, &[top, row])];
    let arrays = ArrayMemory::new(shader, plan, layout.arrays, [column, row]);
    let images = images(shader, function, layout)?;

    // Invocations outside the plane take part in all that the workgroup does together.
    let mut taps = Taps::new(shader, pixel, plan.lanes);
    plan.windows.iter().for_each(|&window| taps.fill(window, &images[&window.image]));
    if !plan.windows.is_empty() {
        shader.barrier();
    }
    let is_taken_here = |total: &&Total| total.by_workgroup.iter().any(|&part| is_stored(function, part));
    let totals: Vec<_> = layout.totals.iter().filter(is_taken_here).collect();
    let mut parts = FxHashMap::default();
    for (&image, empty) in totals.iter().flat_map(|total| total.by_workgroup.iter().zip(total.empty(shader))) {
        shader.store(*parts.entry(image).or_insert(shader.variable(Scalar::F32)), empty);
    }

    let mut lanes = Vec::new();
    shader.if_then(is_inside, || lanes = (0..plan.lanes).map(|_| copy_contents(shader, function)).collect());
    let guard = shader.main.body().ops().pop().expect("the branch has just been built");
    let faults = Faults::new(shader, faults);
    let mut stage = Stage { shader, layout, plan, guard, pixel, images, taps, arrays, parts, word: Vec::new(), faults };
    for (lane, ops) in (0..).zip(lanes) {
        stage.lower_all(ops, lane)?;
    }
    stage.combine(&totals)?;
    stage.faults.finish(guard, layout.status);
    Ok(())
}

/// The images that a function uses. A resident plane's stride is read here, once.
fn images<'a, 'c>(
    shader: &'a Shader<'c>,
    function: Op<'c>,
    layout: &Layout,
) -> Result<FxHashMap<ImageId, Samples<'a, 'c>>, Diagnostic> {
    let mut images = FxHashMap::default();
    for op in function.nested() {
        let Kind::Kernel(mut kernel) = op.kind() else { continue };
        let Some(&mut id) = kernel.image_mut() else { continue };
        let Some(&(image, Some(address))) = layout.images.get(id) else {
            return Err(Diagnostic::error("this image is not declared").at(op));
        };
        images.entry(id).or_insert_with(|| {
            let stride = match layout.resident.iter().position(|&resident| resident == id) {
                Some(index) => shader.load(shader.word(layout.parameters, 1 + 2 * layout.properties.len() + index)),
                None => shader.int(Scalar::I32, packed_stride(image.shape) as i64 / 4),
            };
            Samples { shader, shape: image.shape, address, stride }
        });
    }
    Ok(images)
}

fn is_stored(function: Op<'_>, image: ImageId) -> bool {
    function.body().ops().iter().any(|op| op.kind() == Kernel::Store { image }.into())
}

/// Copies a function's body to the cursor, and gives the copy's ops.
fn copy_contents<'c>(shader: &Shader<'c>, function: Op<'c>) -> Vec<Op<'c>> {
    let copy = shader.at(Cursor::Before(function), || shader.copy(function));
    let mut ops = copy.nested();
    ops.retain(|op| !matches!(op.kind(), Kind::Flow(_)));
    convert::move_contents(shader, copy.body());
    copy.erase();
    ops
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
    plan: &'a Plan,
    /// The branch that holds the work of an invocation inside the plane.
    guard: Op<'c>,
    /// That of lane 0.
    pixel: Point<'c>,
    images: FxHashMap<ImageId, Samples<'a, 'c>>,
    taps: Taps<'a, 'c>,
    arrays: ArrayMemory<'a, 'c>,
    /// The variable that takes each part of a total, until the workgroup combines them.
    parts: FxHashMap<ImageId, Pointer<'c>>,
    /// What the lanes so far have given to store.
    word: Vec<Value<'c>>,
    faults: Faults<'a, 'c>,
}

impl<'c> Stage<'_, 'c> {
    fn lower_all(&mut self, ops: Vec<Op<'c>>, lane: u32) -> Result<(), Diagnostic> {
        let shader = self.shader;
        for op in ops {
            shader.before(op);
            match op.kind() {
                Kind::Kernel(kernel) => {
                    let result = self.lower(op, kernel, lane)?;
                    op.replace(result.as_slice());
                }
                Kind::Prim(prim) if let Some(legal) = arithmetic::legalise(shader, prim, &op.operands()) => {
                    op.replace(&[legal])
                }
                _ => {}
            }
        }
        Ok(())
    }

    /// Ends the shader with the totals that its workgroup combines.
    fn combine(&mut self, totals: &[&Total]) -> Result<(), Diagnostic> {
        if totals.is_empty() {
            return Ok(());
        }
        let (shader, main) = (self.shader, self.shader.main.body());
        shader.at_end(main);
        let workgroup = [0, 1].map(|axis| shader.with_int(Prim::DivUI, self.pixel[axis], WORKGROUP[axis].into()));
        let exchange = subgroups::exchange(shader);
        for total in totals {
            let parts: Values<'c> = total.by_workgroup.iter().map(|image| shader.load(self.parts[image])).collect();
            subgroups::combine(shader, exchange, total, &parts, |parts| {
                for (image, &part) in total.by_workgroup.iter().zip(parts) {
                    self.images[image].store(&[part], workgroup);
                }
            });
        }
        let built = main.ops().into_iter().skip_while(|&op| op != self.guard).skip(1);
        self.lower_all(built.flat_map(|op| std::iter::once(op).chain(op.nested())).collect(), 0)
    }

    /// Builds what an op does, and gives its result if it has one.
    fn lower(&mut self, op: Op<'c>, kernel: Kernel, lane: u32) -> Result<Option<Value<'c>>, Diagnostic> {
        let shader = self.shader;
        let parameter = |index| shader.load(shader.word(self.layout.parameters, index));
        let property =
            |clip, name| 1 + 2 * self.layout.properties.partition_point(|other| *other < (clip, String::clone(name)));
        let unknown_array = || Diagnostic::error("this array is never allocated").at(op);
        let value = match &kernel {
            Kernel::Column => shader.offset(self.pixel[0], lane.into()),
            Kernel::Row => self.pixel[1],
            Kernel::Frame { .. } => parameter(0),
            Kernel::Property { clip, name } => {
                shader.cast(Prim::Bitcast, parameter(property(*clip, name)), Scalar::F32)
            }
            Kernel::HasProperty { clip, name } => {
                shader.with_int(IntPredicate::NotEqual.into(), parameter(property(*clip, name) + 1), 0)
            }
            &Kernel::Tap { image, dx, dy, edge } => {
                let place = if self.plan.lanes > 1 { self.outermost(op) } else { op };
                shader.at(Cursor::Before(place), || self.taps.read(image, &self.images[&image], lane, [dx, dy], edge))
            }
            Kernel::Load { image, edge } => self.images[image].fetch([op.operand(0), op.operand(1)], *edge),
            Kernel::Element { array } => self.arrays.read(array, op.operand(0)).ok_or_else(unknown_array)?,
            effect => {
                match effect {
                    Kernel::Store { image } => self.store(*image, op.operand(0)),
                    Kernel::Scatter { image } => {
                        self.images[image].scatter(op.operand(0), [op.operand(1), op.operand(2)])
                    }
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

    fn store(&mut self, image: ImageId, value: Value<'c>) {
        if let Some(&variable) = self.parts.get(&image) {
            return self.shader.store(variable, value);
        }
        self.word.push(value);
        if self.word.len() == self.plan.lanes as usize {
            self.images[&image].store(&std::mem::take(&mut self.word), self.pixel);
        }
    }

    /// The op of the guard's own block that is `op`, or holds it.
    fn outermost(&self, mut op: Op<'c>) -> Op<'c> {
        while let Some(parent) = op.block().parent().filter(|&parent| parent != self.guard) {
            op = parent;
        }
        op
    }
}
