//! Finds the values that are one computation at different offsets from the pixel.
//!
//! All the taps of such a value must have the same offset. The edge rule then moves them to the same place, so a tap
//! of the stored computation gives the same at the edges too.

use mlirexpr_dialects::format::Edge;
use mlirexpr_dialects::ir::{Builder, Location, Module, Op, Value};
use mlirexpr_dialects::ops::{Kernel, Kind, Rate, Schedule};
use mlirexpr_dialects::target::{Cost, Target};
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use crate::analysis::cost::CostModel;
use crate::analysis::variance::{Contents, Variances};
use crate::support::numbering::{Expression, Numbering};

/// The widest sort that may be part of a shape. Each of its results repeats its operands.
const WIDEST_SORT: usize = 32;

/// A computation with its offset taken off. Its operands have lower numbers.
pub type Shape = usize;

/// Across and down. For work that is shared along a row, the distance down is part of the shape instead.
pub type Offset = [i32; 2];

#[derive(Clone, Copy)]
struct Finding {
    shape: Shape,
    /// None if the value has no tap.
    offset: Option<Offset>,
}

pub struct Shapes<'c> {
    /// The edge rule of most taps. Those with another are not shared.
    pub edge: Edge,
    pub model: CostModel,
    rate: Rate,
    /// By shape, with a value that has it.
    recipes: Numbering<(Value<'c>, Location<'c>)>,
    findings: FxHashMap<Value<'c>, Finding>,
    /// Each user of a value pays an equal part of its cost.
    costs: FxHashMap<(Shape, Offset), Cost>,
}

impl<'c> Shapes<'c> {
    /// The shapes that a function with this `schedule` could compute for `function`, unless no two taps could share.
    pub fn of(module: &Module<'c>, function: Op<'c>, schedule: Schedule, target: Target) -> Option<Self> {
        let ops: Vec<_> = function.body().ops().into_iter().map(|op| (op, op.kind())).collect();
        let edges = ops.iter().filter_map(|(_, kind)| match *kind {
            Kind::Kernel(Kernel::Tap { dx, dy, edge, .. }) if dx != 0 || (dy != 0 && schedule.rate != Rate::Row) => {
                Some(edge)
            }
            _ => None,
        });
        let edges: Vec<_> = edges.collect();
        let votes = |edge: &Edge| edges.iter().filter(|&each| each == edge).count();
        let mut shapes = Self {
            edge: Edge::ALL.into_iter().filter(|edge| edges.contains(edge)).max_by_key(votes)?,
            model: CostModel::new(module, target),
            rate: schedule.rate,
            recipes: Numbering::default(),
            findings: FxHashMap::default(),
            costs: FxHashMap::default(),
        };
        let (images, variances) = (module.images(), Variances::of(function, &Contents::of(module)));
        for (op, kind) in ops {
            match kind {
                Kind::Kernel(Kernel::Tap { image, dx, dy, edge }) => {
                    let shape = images[image].shape;
                    if (shape.width, shape.height) == (schedule.width, schedule.height)
                        && (edge == shapes.edge || [dx, dy] == [0, 0])
                    {
                        let down = if schedule.rate == Rate::Row { 0 } else { dy };
                        let tap = Kernel::Tap { image, dx: 0, dy: dy - down, edge: shapes.edge };
                        shapes.visit(op, tap.into(), Some([dx, down]), shapes.model.tap(dx));
                    }
                }
                Kind::Kernel(Kernel::Column) => {}
                Kind::Kernel(Kernel::Row) if schedule.rate != Rate::Row => {}
                _ if kind.is_pure() && op.operands().len() <= WIDEST_SORT => {
                    let used = op.results().into_iter().filter(|result| result.is_used()).count();
                    let cost = shapes.model.work(op, &variances).per_pixel() / used.max(1) as f64;
                    shapes.visit(op, kind, None, cost);
                }
                _ => {}
            }
        }
        Some(shapes)
    }

    /// `cost` is that of each result.
    fn visit(&mut self, op: Op<'c>, kind: Kind, mut offset: Option<Offset>, mut cost: Cost) {
        let mut operands = SmallVec::new();
        let results = op.results();
        for operand in op.operands() {
            let Some(&finding) = self.findings.get(&operand) else { return };
            if let Some(other) = finding.offset {
                if *offset.get_or_insert(other) != other {
                    return;
                }
                cost += self.cost(finding.shape, other) / results.len() as f64;
            }
            operands.push(finding.shape);
        }
        for (result, &value) in results.iter().enumerate() {
            let recipe = Expression { kind: kind.clone(), operands: operands.clone(), result, ty: Some(value.ty()) };
            let shape = self.recipes.number(recipe, (value, op.location()));
            self.findings.insert(value, Finding { shape, offset });
            if let Some(offset) = offset {
                self.costs.insert((shape, offset), cost / value.uses().count().max(1) as f64);
            }
        }
    }

    /// The shape and offset of a value that has taps, if it has only one offset.
    pub fn place(&self, value: Value<'c>) -> Option<(Shape, Offset)> {
        let finding = self.findings.get(&value)?;
        Some((finding.shape, finding.offset?))
    }

    /// The first value that was found to have this shape. Ranges do not depend on the offset.
    pub fn example(&self, shape: Shape) -> Value<'c> {
        self.recipes.origin(shape).0
    }

    /// What one more or one fewer use of a shape at an offset is worth.
    pub fn cost(&self, shape: Shape, offset: Offset) -> Cost {
        let of_example = || self.place(self.example(shape)).map_or(Cost::ZERO, |place| self.costs[&place]);
        self.costs.get(&(shape, offset)).copied().unwrap_or_else(of_example)
    }

    /// Builds `shape` at `offset`, from whatever `built` already holds for that offset.
    pub fn build(
        &self,
        builder: &Builder<'c>,
        shape: Shape,
        offset: Offset,
        built: &mut FxHashMap<Shape, Value<'c>>,
    ) -> Value<'c> {
        let (mut missing, mut pending) = (FxHashSet::default(), vec![shape]);
        while let Some(shape) = pending.pop() {
            if !built.contains_key(&shape) && missing.insert(shape) {
                pending.extend(&self.recipes[shape].operands);
            }
        }
        let mut missing: Vec<_> = missing.into_iter().collect();
        missing.sort_unstable();
        let location = builder.location();
        for shape in missing {
            let (recipe, (example, location)) = (&self.recipes[shape], self.recipes.origin(shape));
            let operands: Vec<_> = recipe.operands.iter().map(|operand| built[operand]).collect();
            let (kind, results) = match recipe.kind.clone() {
                Kind::Kernel(Kernel::Tap { image, dy, edge, .. }) => {
                    (Kernel::Tap { image, dx: offset[0], dy: dy + offset[1], edge }.into(), 1)
                }
                kind @ Kind::Kernel(Kernel::Sort | Kernel::ArgSort) => (kind, operands.len()),
                kind => (kind, 1),
            };
            builder.locate(*location);
            built.insert(shape, builder.create(kind, &operands, &vec![example.ty(); results]).results()[recipe.result]);
        }
        builder.locate(location);
        built[&shape]
    }

    pub fn rate(&self) -> Rate {
        self.rate
    }
}
