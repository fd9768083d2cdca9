//! Chooses the ops of a function that do the same for every pixel.

use std::collections::{BTreeMap, BTreeSet};

use mlirexpr_dialects::ir::{Block, If, Op, Value};
use mlirexpr_dialects::ops::{Flow, Kernel, Kind, Symbol};
use rustc_hash::FxHashSet;

use crate::analysis::variance::{Contents, Variance};
use crate::support::comparators::ALWAYS_A_CIRCUIT;

/// An array that turns out to vary takes with it whatever reads it, and that may take other arrays. Each round is
/// linear, and ordinary programs settle in two.
const ROUNDS: usize = 8;

/// An invariant op, with all that it holds.
#[derive(Clone, Copy)]
pub struct Invariant<'c> {
    pub op: Op<'c>,
    /// The innermost of [`Selection::arms`] that it runs in.
    pub arm: Option<usize>,
    /// Whether it leaves the function. Plain arithmetic is only copied, so that later passes still see it.
    pub moves: bool,
}

/// An arm of a branch that all pixels take alike, but that holds work which varies.
pub struct Arm<'c> {
    pub outer: Option<usize>,
    pub condition: Value<'c>,
    pub holds: bool,
}

#[derive(Default)]
pub struct Selection<'c> {
    /// In program order.
    pub ops: Vec<Invariant<'c>>,
    pub arms: Vec<Arm<'c>>,
    /// The size of each array that only invariant ops write, and that the pixels read afterwards.
    pub tables: BTreeMap<Symbol, u32>,
}

/// What may still move ahead of the checks that have stayed so far.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Movable {
    Anything,
    /// Otherwise the frame would fail for another reason than it does, or never end.
    WhatCannotFail,
    /// An invariant check has stayed, and it may be what keeps a later write within its array.
    PureOps,
}

impl<'c> Selection<'c> {
    /// `loops_end` if a loop that holds no check is thereby known to end.
    pub fn of(function: Op<'c>, contents: &Contents, movable: Movable, loops_end: bool) -> Option<Self> {
        let mut varying_arrays = BTreeSet::new();
        for _ in 0..ROUNDS {
            let mut selector = Selector {
                contents,
                loops_end,
                movable,
                varying_arrays,
                is_consistent: true,
                values: FxHashSet::default(),
                sizes: BTreeMap::new(),
                read_by_pixels: BTreeSet::new(),
                selection: Self::default(),
            };
            selector.block(function.body(), None);
            let Selector { is_consistent, mut sizes, read_by_pixels, selection, .. } = selector;
            if is_consistent {
                sizes.retain(|array, _| read_by_pixels.contains(array));
                return Some(Self { tables: sizes, ..selection });
            }
            varying_arrays = selector.varying_arrays;
        }
        None
    }
}

struct Selector<'a, 'c> {
    contents: &'a Contents,
    loops_end: bool,
    movable: Movable,
    varying_arrays: BTreeSet<Symbol>,
    /// Whether no array that was taken to be invariant has turned out to vary.
    is_consistent: bool,
    /// The invariant values so far.
    values: FxHashSet<Value<'c>>,
    /// The invariant arrays so far.
    sizes: BTreeMap<Symbol, u32>,
    read_by_pixels: BTreeSet<Symbol>,
    selection: Selection<'c>,
}

impl<'c> Selector<'_, 'c> {
    /// Visits a block that each pixel runs once or not at all, and all pixels alike.
    fn block(&mut self, block: Block<'c>, arm: Option<usize>) {
        for op in block.contents() {
            if self.is_invariant(op, &mut FxHashSet::default()) {
                self.select(op, arm);
            } else if op.kind() == Flow::If.into() && self.values.contains(&op.operand(0)) {
                let If { condition, arms } = If::of(op);
                for (block, holds) in arms.into_iter().zip([true, false]) {
                    self.selection.arms.push(Arm { outer: arm, condition, holds });
                    self.block(block, Some(self.selection.arms.len() - 1));
                }
            } else {
                self.leave(op);
            }
        }
    }

    /// `inner` gathers the values that come to be inside the op that was first asked about.
    fn is_invariant(&self, op: Op<'c>, inner: &mut FxHashSet<Value<'c>>) -> bool {
        let is_known = |operand| self.values.contains(operand) || inner.contains(operand);
        if !self.allows(&op.kind()) || !op.operands().iter().all(is_known) {
            return false;
        }
        for block in op.blocks() {
            inner.extend(block.arguments());
            for op in block.ops() {
                if !self.is_invariant(op, inner) {
                    return false;
                }
                inner.extend(op.results());
            }
        }
        true
    }

    fn allows(&self, kind: &Kind) -> bool {
        match kind {
            Kind::Kernel(Kernel::Column | Kernel::Row | Kernel::Tap { .. }) => false,
            Kind::Kernel(Kernel::Load { image, .. }) => !self.contents.get(*image).has(Variance::ROW),
            _ if kind.is_pure() => true,
            _ if self.movable == Movable::PureOps => false,
            Kind::Kernel(Kernel::Allocate { array, .. } | Kernel::Element { array } | Kernel::SetElement { array }) => {
                !self.varying_arrays.contains(array)
            }
            Kind::Kernel(Kernel::FailIf { .. }) => self.movable == Movable::Anything,
            Kind::Flow(Flow::While) => self.movable == Movable::Anything || self.loops_end,
            _ => matches!(kind, Kind::Flow(_)),
        }
    }

    fn select(&mut self, op: Op<'c>, arm: Option<usize>) {
        let is_pure = op.kind().is_pure();
        let moves = !is_pure || op.operands().len() > ALWAYS_A_CIRCUIT;
        // A pure op may run whichever way a branch goes.
        self.selection.ops.push(Invariant { op, arm: if is_pure { None } else { arm }, moves });
        self.values.extend(op.results());
        for op in std::iter::once(op).chain(op.nested()) {
            let array = match op.kind() {
                Kind::Kernel(Kernel::Allocate { array, size }) => {
                    let largest = self.sizes.entry(array.clone()).or_default();
                    *largest = size.max(*largest);
                    array
                }
                Kind::Kernel(Kernel::SetElement { array }) => array,
                _ => continue,
            };
            // A table holds only the last state of its array.
            if self.read_by_pixels.contains(&array) {
                self.varies(array);
            }
        }
    }

    /// Notes what an op that stays does, and takes the invariant arithmetic out of it.
    fn leave(&mut self, outermost: Op<'c>) {
        for op in std::iter::once(outermost).chain(outermost.nested()) {
            match op.kind() {
                Kind::Kernel(Kernel::Element { array }) => _ = self.read_by_pixels.insert(array),
                Kind::Kernel(
                    Kernel::Allocate { array, .. } | Kernel::Resize { array } | Kernel::SetElement { array },
                ) => self.varies(array),
                Kind::Kernel(Kernel::FailIf { .. }) => {
                    let is_invariant = op == outermost && self.values.contains(&op.operand(0));
                    let movable = if is_invariant { Movable::PureOps } else { Movable::WhatCannotFail };
                    self.movable = self.movable.max(movable);
                }
                kind if kind.is_pure() && self.is_invariant(op, &mut FxHashSet::default()) => self.select(op, None),
                _ => {}
            }
        }
    }

    fn varies(&mut self, array: Symbol) {
        self.is_consistent &= !self.varying_arrays.insert(array);
    }
}
