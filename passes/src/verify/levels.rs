//! Which ops and types exist at which levels.

use std::ops::RangeInclusive;

use mlirexpr_dialects::Level;
use mlirexpr_dialects::ir::{Module, Op, Scalar, Type};
use mlirexpr_dialects::ops::{Flow, Kernel, Kind, Pixel};

type Levels = RangeInclusive<Level>;

/// An op, and the levels at which it can exist.
pub(super) struct Classified<'c> {
    pub op: Op<'c>,
    /// `None` if it exists at none.
    pub levels: Option<Levels>,
    /// The type that rules out levels at which the op would otherwise exist.
    because_of: Option<Type>,
}

impl Classified<'_> {
    pub fn describe(&self) -> String {
        match self.because_of {
            Some(ty) if ty.is_vector() => format!("`{}` on vectors", self.op.name()),
            Some(ty) => format!("`{}` on integers of {} bits", self.op.name(), ty.scalar.bits()),
            None => format!("`{}`", self.op.name()),
        }
    }
}

/// The first level at which all of the module's ops can exist, if there is one.
pub fn level_of(module: &Module<'_>) -> Level {
    first_possible(&classify(module))
}

pub(super) fn first_possible(ops: &[Classified<'_>]) -> Level {
    ops.iter().filter_map(|op| Some(*op.levels.as_ref()?.start())).max().unwrap_or(Level::Rpn)
}

pub(super) fn classify<'c>(module: &Module<'c>) -> Vec<Classified<'c>> {
    module.op().nested().into_iter().map(classify_op).collect()
}

fn classify_op(op: Op<'_>) -> Classified<'_> {
    let kind = op.kind();
    let Some(mut levels) = of_kind(&kind) else {
        return Classified { op, levels: of_back_end(op), because_of: None };
    };
    let mut because_of = None;
    let arguments = op.blocks().into_iter().flat_map(|block| block.arguments());
    for value in op.results().into_iter().chain(arguments) {
        let Some(ty) = value.checked_type() else { return Classified { op, levels: None, because_of: None } };
        // Only a test gives a `kernel` function arguments, and a narrow one is how it states a range.
        let is_input = matches!(kind, Kind::Flow(Flow::Function { .. })) && value.block() == op.body();
        if first_with(ty) > *levels.start() && !is_input {
            levels = first_with(ty)..=*levels.end();
            because_of = Some(ty);
        }
    }
    Classified { op, levels: Some(levels), because_of }
}

fn of_kind(kind: &Kind) -> Option<Levels> {
    Some(match kind {
        Kind::Rpn(_) => Level::Rpn..=Level::Rpn,
        Kind::Pixel(Pixel::Get { .. } | Pixel::Set { .. }) => Level::Rpn..=Level::Pixel,
        Kind::Pixel(_) => Level::Rpn..=Level::Ssa,
        Kind::Kernel(Kernel::Image { .. }) => Level::Kernel..=Level::Plane,
        Kind::Kernel(Kernel::Probe { .. }) => Level::Kernel..=Level::Kernel,
        Kind::Kernel(Kernel::StoreBelow { .. }) => Level::Narrow..=Level::Narrow,
        Kind::Kernel(_) | Kind::Flow(Flow::Function { schedule: Some(_), .. }) => Level::Kernel..=Level::Narrow,
        Kind::Flow(Flow::Jump | Flow::Branch) => Level::Rpn..=Level::Kernel,
        Kind::Flow(Flow::If | Flow::While | Flow::Yield | Flow::Condition) => Level::Structured..=Level::Plane,
        Kind::Plane(_) | Kind::Vector(_) => Level::Plane..=Level::Plane,
        Kind::Flow(_) | Kind::Constant(_) | Kind::Prim(_) => Level::Rpn..=Level::Plane,
        Kind::Foreign => return None,
    })
}

fn of_back_end(op: Op<'_>) -> Option<Levels> {
    match op.name().split_once('.')?.0 {
        "llvm" => Some(Level::Llvm..=Level::Llvm),
        "gpu" | "spirv" => Some(Level::Spirv..=Level::Spirv),
        _ => None,
    }
}

fn first_with(ty: Type) -> Level {
    match ty.scalar {
        _ if ty.is_vector() => Level::Plane,
        Scalar::I8 | Scalar::I16 => Level::Narrow,
        _ => Level::Rpn,
    }
}
