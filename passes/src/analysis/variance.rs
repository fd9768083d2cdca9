//! What each value may change with: the frame, the row, the column, or the path that led to it.
//!
//! It decides what is hoisted, which values are vectors, and which branches need masks.

use std::ops::BitOr;

use mlirexpr_dialects::format::Shape;
use mlirexpr_dialects::ir::{If, Loop, Module, Op, Value};
use mlirexpr_dialects::ops::{Flow, ImageId, Kernel, Kind, Rate};
use rustc_hash::FxHashMap;

/// A set of causes of change. The empty one belongs to constants.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Variance(u8);

impl Variance {
    pub const NONE: Self = Self(0);
    pub const FRAME: Self = Self(1);
    pub const ROW: Self = Self(2);
    /// Neighbouring pixels of a row may differ, and so may the lanes of a vector.
    pub const COLUMN: Self = Self(4);
    /// The value comes from a branch, a loop or an array, and cannot be computed elsewhere.
    pub const PATH: Self = Self(8);

    /// Whether any of `causes` is in the set.
    pub fn has(self, causes: Self) -> bool {
        self.0 & causes.0 != 0
    }

    /// Whether the value is the same throughout a frame, and can be computed ahead of it.
    pub fn is_per_frame(self) -> bool {
        !self.has(Self::ROW | Self::COLUMN | Self::PATH)
    }

    fn when(self, condition: bool) -> Self {
        if condition { self } else { Self::NONE }
    }
}

impl BitOr for Variance {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

/// The shape of each image of a module, and what its contents change with.
pub struct Contents(Vec<(Shape, Variance)>);

impl Contents {
    pub fn of(module: &Module<'_>) -> Self {
        let mut images: Vec<_> = module.images().iter().map(|image| (image.shape, Variance::FRAME)).collect();
        for function in module.functions() {
            let variance = match function.schedule().rate {
                Rate::Once => Variance::NONE,
                Rate::Row => Variance::FRAME | Variance::ROW,
                Rate::Frame => continue,
            };
            for op in function.nested() {
                if let Kind::Kernel(Kernel::Store { image } | Kernel::Scatter { image }) = op.kind() {
                    images[image].1 = variance;
                }
            }
        }
        Self(images)
    }

    pub fn get(&self, image: ImageId) -> Variance {
        self.0[image].1
    }

    fn around_pixel(&self, image: ImageId) -> Variance {
        let (shape, contents) = self.0[image];
        contents | Variance::ROW.when(shape.height > 1) | Variance::COLUMN.when(shape.width > 1)
    }
}

/// The variance of every value of a structured function.
pub struct Variances<'c>(FxHashMap<Value<'c>, Variance>);

impl<'c> Variances<'c> {
    pub fn of(function: Op<'c>, contents: &Contents) -> Self {
        let mut variances = Self(FxHashMap::default());
        let mut revisit = Vec::new();
        // Program order settles everything but what flows out of a region, which `revisit` follows up.
        for op in function.nested() {
            if matches!(op.kind(), Kind::Flow(Flow::Yield | Flow::Condition)) {
                revisit.push(op);
            } else {
                variances.update(op, contents, &mut |_| ());
            }
            while let Some(op) = revisit.pop() {
                variances.update(op, contents, &mut |value| revisit.extend(value.uses().map(|(user, _)| user)));
            }
        }
        variances
    }

    pub fn get(&self, value: Value<'c>) -> Variance {
        self.0.get(&value).copied().unwrap_or_default()
    }

    /// Whether the lanes of a vector may differ in `value`.
    pub fn varies(&self, value: Value<'c>) -> bool {
        self.get(value).has(Variance::COLUMN)
    }

    /// Whether `op` must be done for each pixel, and not once for a vector or less often.
    pub fn is_for_each_pixel(&self, op: Op<'c>) -> bool {
        op.results().into_iter().chain(op.operands()).any(|value| self.varies(value))
    }

    fn update(&mut self, op: Op<'c>, contents: &Contents, changed: &mut dyn FnMut(Value<'c>)) {
        for (value, variance) in self.transfer(op, contents) {
            let known = self.0.entry(value).or_default();
            if *known | variance != *known {
                *known = *known | variance;
                changed(value);
            }
        }
    }

    fn transfer(&self, op: Op<'c>, contents: &Contents) -> Vec<(Value<'c>, Variance)> {
        let own = match op.kind() {
            Kind::Flow(Flow::If) => return self.chosen(op),
            Kind::Flow(Flow::While) => {
                return self.passed(&Loop::of(op).body.arguments(), &op.operands(), Variance::NONE);
            }
            Kind::Flow(Flow::Yield | Flow::Condition) => return self.leaving(op),
            Kind::Kernel(Kernel::Column) => Variance::COLUMN,
            Kind::Kernel(Kernel::Row) => Variance::ROW,
            Kind::Kernel(
                Kernel::Frame { .. } | Kernel::Property { .. } | Kernel::HasProperty { .. } | Kernel::Total { .. },
            ) => Variance::FRAME,
            Kind::Kernel(Kernel::Tap { image, .. }) => contents.around_pixel(image),
            Kind::Kernel(Kernel::Load { image, .. }) => contents.get(image),
            kind if kind.is_pure() => Variance::NONE,
            // Each pixel has arrays of its own.
            _ => Variance::FRAME | Variance::ROW | Variance::COLUMN | Variance::PATH,
        };
        let variance = op.operands().into_iter().fold(own, |all, operand| all | self.get(operand));
        op.results().into_iter().map(|result| (result, variance)).collect()
    }

    /// What a terminator hands on.
    fn leaving(&self, terminator: Op<'c>) -> Vec<(Value<'c>, Variance)> {
        let Some(parent) = terminator.block().parent() else { return Vec::new() };
        if parent.kind() == Flow::If.into() {
            return self.chosen(parent);
        }
        // Pixels that are still in a loop have all taken as many turns, so only its exits depend on `repeat`.
        let view = Loop::of(parent);
        let turn = view.iteration();
        let mut passed = self.passed(&view.body.arguments(), &turn.next, Variance::NONE);
        passed.extend(self.passed(&view.results, &turn.exits, self.get(turn.repeat)));
        passed
    }

    fn chosen(&self, op: Op<'c>) -> Vec<(Value<'c>, Variance)> {
        let view = If::of(op);
        let [first, second] = view.yields();
        let variance = |a: Value<'c>, b: Value<'c>| {
            let matters = a != b && !a.is_poison() && !b.is_poison();
            self.get(a) | self.get(b) | self.get(view.condition).when(matters) | Variance::PATH
        };
        op.results()
            .into_iter()
            .enumerate()
            .map(|(index, result)| (result, variance(first[index], second[index])))
            .collect()
    }

    fn passed(&self, to: &[Value<'c>], from: &[Value<'c>], extra: Variance) -> Vec<(Value<'c>, Variance)> {
        to.iter().zip(from).map(|(&to, &from)| (to, self.get(from) | extra | Variance::PATH)).collect()
    }
}
