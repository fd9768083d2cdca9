//! Turns a select back into a branch where one of its arms is worth skipping.
//!
//! `?` evaluates both arms, but neighbouring pixels mostly agree on which they want, and the vectoriser skips an arm
//! that no lane takes.
//!
//! Requires: `kernel` IR as the vectoriser takes it.
//! Ensures: the same ops for each pixel. Those that serve only one arm of such a select are inside an `scf.if`.
//! Leaves: loads where they are, and selects that may be coordinates, whose shape the vectoriser wants to see.
//! Order: last, because the other passes do less across a branch.

use mlirexpr_dialects::ir::{Block, Builder, Module, Op, Scalar, Value};
use mlirexpr_dialects::ops::{FloatPredicate, Kernel, Kind, Prim};
use mlirexpr_dialects::target::Cost;
use mlirexpr_dialects::{Diagnostic, Settings};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::analysis::cost::CostModel;
use crate::analysis::linear::from_samples;
use crate::analysis::variance::{Contents, Variance, Variances};

/// Arms are sought this deep inside each other, which keeps the time linear.
const DEEPEST: usize = 8;
/// The most branches that are added to one block. Each takes time to compile, and a place in the branch predictor.
const MOST_BRANCHES: usize = 16;

pub fn skip_arms(module: &mut Module<'_>, settings: &Settings) -> Result<(), Diagnostic> {
    let (contents, builder) = (Contents::of(module), module.builder());
    let model = CostModel::new(module, settings.target);
    // Tables, which have one row, take no time beside the plane.
    for function in module.functions().into_iter().filter(|function| function.schedule().height > 1) {
        let ops = function.nested();
        let has_loads = ops.iter().any(|op| matches!(op.kind(), Kind::Kernel(Kernel::Load { .. })));
        let analyses = Analyses {
            variances: Variances::of(function, &contents),
            no_coordinates: has_loads.then(|| from_samples(&ops)),
            model: &model,
        };
        // All is decided before anything moves, because the analyses do not know the new values.
        let blocks = [function].into_iter().chain(ops).flat_map(Op::blocks);
        let trees: Vec<_> = blocks.map(|block| Tree::of(block, &analyses)).collect();
        trees.into_iter().for_each(|tree| tree.build(&builder));
    }
    Ok(())
}

struct Analyses<'a, 'c> {
    variances: Variances<'c>,
    /// In a function that has loads, the values that are not taken for coordinates.
    no_coordinates: Option<FxHashSet<Value<'c>>>,
    model: &'a CostModel,
}

impl<'c> Analyses<'_, 'c> {
    fn may_branch(&self, select: Value<'c>) -> bool {
        let is_no_coordinate = self.no_coordinates.as_ref().is_none_or(|values| values.contains(&select));
        self.variances.varies(select) && select.scalar() != Scalar::Bool && is_no_coordinate
    }

    /// Whether a branch pays, in place of a select whose dearer arm costs this much.
    fn is_worth_a_branch(&self, select: Op<'c>, cost: Cost) -> bool {
        let (costs, condition) = (self.model.costs(), self.variances.get(select.operand(0)));
        if condition.is_per_frame() {
            // It is never mispredicted, and spares the memory a whole clip if the arm so much as reads one.
            cost >= costs.load.in_lanes_of(1)
        } else if !condition.has(Variance::COLUMN) {
            // Skipping only a row's loads would lose more, by misleading the machine's prefetcher.
            cost >= costs.branch
        } else {
            // At worst, every other vector is mispredicted.
            cost >= costs.misprediction / 2.0 && !is_special_case(select)
        }
    }
}

/// Whether a select is a guard, such as that of a division by zero. Those seldom hold in every lane.
fn is_special_case(select: Op<'_>) -> bool {
    use FloatPredicate::{Equal, NotEqual, Unordered};
    let is_point =
        matches!(select.operand(0).as_prim(), Some((Prim::CmpF { predicate: Equal | NotEqual | Unordered }, _)));
    is_point && select.operands().iter().any(|operand| operand.as_constant().is_some())
}

/// An index into [`Tree::arms`]. Each select has two in a row.
type ArmId = usize;

/// The arm that stands for the block itself.
const ROOT: ArmId = 0;

#[derive(Clone, Default)]
struct Arm {
    parent: ArmId,
    depth: usize,
    /// Of the ops that serve it alone, those of the arms inside it included.
    cost: Cost,
}

/// The arms of a block's selects, as they lie inside each other.
struct Tree<'c> {
    arms: Vec<Arm>,
    /// In order, each op with the innermost arm that all its uses lie in.
    owners: Vec<(Op<'c>, ArmId)>,
    /// The first arm of each select.
    selects: FxHashMap<Op<'c>, ArmId>,
    branches: FxHashSet<Op<'c>>,
}

impl<'c> Tree<'c> {
    fn of(block: Block<'c>, analyses: &Analyses<'_, 'c>) -> Self {
        let (owners, selects, branches) = Default::default();
        let mut tree = Self { arms: vec![Arm::default()], owners, selects, branches };
        let mut owners = FxHashMap::default();
        for op in block.contents().into_iter().rev() {
            let kind = op.kind();
            if !matches!(kind, Kind::Prim(_) | Kind::Kernel(Kernel::Tap { .. }))
                || !analyses.variances.varies(op.result())
            {
                continue;
            }
            let owner_of_use = |(user, operand): (Op<'c>, usize)| match tree.selects.get(&user) {
                Some(first) if operand > 0 => first + operand - 1,
                _ => owners.get(&user).copied().unwrap_or(ROOT),
            };
            let owner = op.result().uses().map(owner_of_use).reduce(|a, b| tree.common(a, b)).unwrap_or(ROOT);
            owners.insert(op, owner);
            tree.owners.push((op, owner));
            tree.arms[owner].cost += analyses.model.work(op, &analyses.variances).per_pixel();
            if kind == Prim::Select.into() && analyses.may_branch(op.result()) && tree.arms[owner].depth < DEEPEST {
                tree.selects.insert(op, tree.arms.len());
                tree.arms.extend(vec![Arm { parent: owner, depth: tree.arms[owner].depth + 1, cost: Cost::ZERO }; 2]);
            }
        }
        tree.owners.reverse();
        tree.choose_branches(analyses);
        tree
    }

    /// The innermost arm that holds both.
    fn common(&self, mut a: ArmId, mut b: ArmId) -> ArmId {
        while a != b {
            (a, b) = (a.min(b), self.arms[a.max(b)].parent);
        }
        a
    }

    fn choose_branches(&mut self, analyses: &Analyses<'_, 'c>) {
        for &(op, owner) in &self.owners {
            let Some(&first) = self.selects.get(&op) else { continue };
            let [then, otherwise] = [first, first + 1].map(|arm| self.arms[arm].cost);
            self.arms[owner].cost += then + otherwise;
            if analyses.is_worth_a_branch(op, then.max(otherwise)) && self.branches.len() < MOST_BRANCHES {
                self.branches.insert(op);
            }
        }
    }

    fn build(self, builder: &Builder<'c>) {
        let mut contents = vec![Vec::new(); self.arms.len()];
        for (mut op, owner) in self.owners {
            if let Some(&first) = self.selects.get(&op) {
                let arms = [first, first + 1].map(|arm| std::mem::take(&mut contents[arm]));
                if self.branches.contains(&op) {
                    op = branch(builder, op, &arms);
                } else {
                    contents[owner].extend(arms.concat());
                }
            }
            contents[owner].push(op);
        }
    }
}

/// Puts a branch around the ops of each arm, in place of their select.
fn branch<'c>(builder: &Builder<'c>, select: Op<'c>, arms: &[Vec<Op<'c>>; 2]) -> Op<'c> {
    builder.before(select);
    let results = builder.if_else(select.operand(0), |holds| {
        let arm = usize::from(!holds);
        arms[arm].iter().for_each(|&op| builder.adopt(op));
        [select.operand(1 + arm)][..].into()
    });
    select.replace(&results);
    results[0].definition().expect("a branch gives its results")
}
