//! Turns totals into plain stages, since a device may have neither float64 nor atomics on floats.
//!
//! Each pixel gathers its own values in a small array, and stores them to buffers. Where the device can, those of a
//! workgroup are combined on the way, by `subgroups`. Further stages then combine squares of the buffers until one
//! sample is left. A sum is a pair of floats, whose second holds what the first has rounded off.

use mlirexpr_dialects::format::{Edge, SampleFormat, Shape};
use mlirexpr_dialects::ir::{Builder, Iteration, Module, Op, Scalar, Value, Values};
use mlirexpr_dialects::ops::{
    FloatPredicate, Flow, Image, ImageId, IntPredicate, Kernel, Kind, Prim, Rate, Reduction, Role, Schedule, Symbol,
};

use super::capabilities::{Capabilities, WORKGROUP};

/// The side of the square that one invocation combines.
const SIDE: u32 = 16;
/// Each total that a workgroup combines costs two barriers and a loop.
const MOST_IN_WORKGROUPS: usize = 8;

pub struct Total {
    pub name: String,
    pub reduction: Reduction,
    /// An image for each of its parts. In the end they have one sample each, which the host reads.
    pub parts: Vec<ImageId>,
    /// The images, if any, to which each pixel seems to store, but which have one sample for each workgroup.
    pub by_workgroup: Vec<ImageId>,
}

impl Total {
    /// The total, from the last sample of each part.
    pub fn value(&self, parts: &[f32]) -> f64 {
        let sum = || f64::from(parts[0]) + f64::from(parts[1]);
        match self.reduction {
            Reduction::Sum => sum(),
            Reduction::Mean => sum() / f64::from(parts[2]),
            Reduction::Min | Reduction::Max => f64::from(parts[0]) + 0.0,
        }
    }

    /// The same on the device, in float32.
    fn read<'c>(&self, builder: &Builder<'c>) -> Value<'c> {
        let origin = builder.int(Scalar::I32, 0);
        let parts = self.load(builder, [origin; 2]);
        let sum = || builder.prim(Prim::AddF, &parts[..2]);
        match self.reduction {
            Reduction::Sum => sum(),
            Reduction::Mean => builder.prim(Prim::DivF, &[sum(), parts[2]]),
            Reduction::Min | Reduction::Max => builder.with_float(Prim::AddF, parts[0], 0.0),
        }
    }

    /// Its parts for no values.
    pub fn empty<'c>(&self, builder: &Builder<'c>) -> Values<'c> {
        let parts: &[f64] = match self.reduction {
            Reduction::Sum => &[0.0; 2],
            Reduction::Mean => &[0.0; 3],
            Reduction::Min | Reduction::Max => &[f64::NAN],
        };
        parts.iter().map(|&part| builder.float(Scalar::F32, part)).collect()
    }

    pub fn combine<'c>(&self, builder: &Builder<'c>, a: &[Value<'c>], b: &[Value<'c>]) -> Values<'c> {
        let add = |a, b| builder.prim(Prim::AddF, &[a, b]);
        if self.reduction.adds() {
            let (sum, error) = two_sum(builder, a[0], b[0]);
            let counts = a.iter().zip(b).skip(2).map(|(&a, &b)| add(a, b));
            return [sum, add(add(a[1], b[1]), error)].into_iter().chain(counts).collect();
        }
        let beats = if self.reduction == Reduction::Min { FloatPredicate::Less } else { FloatPredicate::Greater };
        let is_empty = builder.compare_floats(FloatPredicate::Unordered, a[0], a[0]);
        [builder.select(builder.or(is_empty, builder.compare_floats(beats, b[0], a[0])), b[0], a[0])][..].into()
    }

    fn load<'c>(&self, builder: &Builder<'c>, place: [Value<'c>; 2]) -> Values<'c> {
        let load = |&image| builder.value(Kernel::Load { image, edge: Edge::Clamp }, &place, Scalar::F32);
        self.parts.iter().map(load).collect()
    }

    /// Stores the parts of this pixel to new images, which take the place of the old.
    fn store<'c>(&mut self, module: &Module<'c>, builder: &Builder<'c>, schedule: Schedule, parts: &[Value<'c>]) {
        let shape = Shape { format: SampleFormat::Float32, width: schedule.width, height: schedule.height };
        self.parts = parts.iter().map(|_| module.declare_image(Image { role: Role::Buffer, shape })).collect();
        for (&image, &part) in self.parts.iter().zip(parts) {
            builder.effect(Kernel::Store { image }, &[part]);
        }
    }
}

/// Leaves no `kernel.reduce` and no `kernel.total`.
pub fn expand(module: &Module<'_>, capabilities: Capabilities) -> Vec<Total> {
    let declared = module.totals().into_iter().map(|(name, reduction)| Total {
        name,
        reduction,
        parts: Vec::new(),
        by_workgroup: Vec::new(),
    });
    let (mut totals, functions, builder): (Vec<_>, _, _) = (declared.collect(), module.functions(), module.builder());
    let holds = |function: &Op<'_>, kind: &Kind| function.nested().iter().any(|op| op.kind() == *kind);
    // A total that nothing takes any longer still needs its empty result.
    let taker = |total: &Total| {
        let taking = Kernel::Reduce { name: total.name.clone() }.into();
        functions.iter().position(|function| holds(function, &taking)).unwrap_or(0)
    };
    let takers: Vec<_> = totals.iter().map(taker).collect();
    for (index, &function) in functions.iter().enumerate() {
        let own = totals.iter_mut().zip(&takers).filter(|(_, taker)| **taker == index);
        let mut own: Vec<_> = own.map(|(total, _)| total).collect();
        let mut schedule = function.schedule();
        let is_grouped = capabilities.reduces_in_subgroups && own.len() <= MOST_IN_WORKGROUPS && is_plain(function);
        if is_grouped {
            schedule.width = schedule.width.div_ceil(WORKGROUP[0]);
            schedule.height = schedule.height.div_ceil(WORKGROUP[1]);
        }
        for total in &mut own {
            gather(module, &builder, function, schedule, total);
            if is_grouped {
                total.by_workgroup = total.parts.clone();
            }
        }
        while !own.is_empty() && (schedule.width, schedule.height) != (1, 1) {
            match functions.get(index + 1) {
                Some(&next) => builder.before(next),
                None => builder.at_end(module.body()),
            }
            schedule = shrink(module, &builder, schedule, &mut own);
        }
    }
    for op in functions.iter().filter(|_| !totals.is_empty()).flat_map(|function| function.nested()) {
        if let Kind::Kernel(Kernel::Total { name }) = op.kind()
            && let Some(total) = totals.iter().find(|total| total.name == name)
        {
            builder.before(op);
            op.replace(&[total.read(&builder)]);
        }
    }
    totals
}

/// Large arrays cut a stage into dispatches that need not be whole workgroups. Loops may use up the turns that a
/// software driver allows, and leave none for the combining.
fn is_plain(function: Op<'_>) -> bool {
    !function
        .nested()
        .iter()
        .any(|op| matches!(op.kind(), Kind::Kernel(Kernel::Allocate { .. }) | Kind::Flow(Flow::While)))
}

/// Makes each pixel of `function` store the parts of its own values, to images of the size of `stored`.
fn gather<'c>(module: &Module<'c>, builder: &Builder<'c>, function: Op<'c>, stored: Schedule, total: &mut Total) {
    let array = Symbol::hidden(format!("{}${}", total.name, total.reduction));
    let write = |parts: &[Value<'c>]| {
        for (index, &part) in (0..).zip(parts) {
            builder.effect(Kernel::SetElement { array: array.clone() }, &[part, builder.int(Scalar::I32, index)]);
        }
    };
    builder.at_start(function.body());
    let empty = total.empty(builder);
    builder.effect(Kernel::Allocate { array: array.clone(), size: empty.len() as u32 }, &[]);
    write(&empty);
    let read = || -> Values<'c> {
        let indices = (0..empty.len() as i64).map(|index| builder.int(Scalar::I32, index));
        indices.map(|index| builder.value(Kernel::Element { array: array.clone() }, &[index], Scalar::F32)).collect()
    };

    let taking = Kernel::Reduce { name: total.name.clone() }.into();
    for op in function.nested().into_iter().filter(|op| op.kind() == taking) {
        builder.before(op);
        let mut value = op.operand(0);
        if !value.scalar().is_float() {
            value = builder.cast(Prim::SIToFP, value, Scalar::F32);
        }
        let parts = [value, builder.float(Scalar::F32, 0.0), builder.float(Scalar::F32, 1.0)];
        write(&total.combine(builder, &read(), &parts[..empty.len()]));
        op.erase();
    }
    builder.before(function.body().terminator());
    total.store(module, builder, stored, &read());
}

/// Adds a stage that combines squares of the parts that a stage of schedule `from` stored, and gives its schedule.
fn shrink<'c>(module: &Module<'c>, builder: &Builder<'c>, from: Schedule, totals: &mut [&mut Total]) -> Schedule {
    let schedule = Schedule::new(Rate::Frame, from.width.div_ceil(SIDE), from.height.div_ceil(SIDE));
    let function = builder.function(&format!("combine{}", totals[0].parts[0]), Some(schedule), &[], &[]);
    builder.at_end(function.body());
    let corner = |axis: Kernel| builder.with_int(Prim::MulI, builder.value(axis, &[], Scalar::I32), SIDE.into());
    let (left, top) = (corner(Kernel::Column), corner(Kernel::Row));
    let below = |value, limit: u32| builder.with_int(IntPredicate::Below.into(), value, limit.into());
    for total in totals {
        let initial: Values<'c> = std::iter::once(builder.int(Scalar::I32, 0)).chain(total.empty(builder)).collect();
        let parts = builder.do_while(&initial, |carried| {
            let (turn, so_far) = (carried[0], &carried[1..]);
            let x = builder.prim(Prim::AddI, &[left, builder.with_int(Prim::AndI, turn, (SIDE - 1).into())]);
            let y = builder.prim(Prim::AddI, &[top, builder.with_int(Prim::ShrUI, turn, SIDE.ilog2().into())]);
            let is_inside = builder.and(below(x, from.width), below(y, from.height));
            let combined = total.combine(builder, so_far, &total.load(builder, [x, y]));
            let exits: Values<'c> =
                combined.iter().zip(so_far).map(|(&new, &old)| builder.select(is_inside, new, old)).collect();
            let turn = builder.offset(turn, 1);
            let next = std::iter::once(turn).chain(exits.iter().copied()).collect();
            Iteration { repeat: below(turn, SIDE * SIDE), next, exits }
        });
        total.store(module, builder, schedule, &parts);
    }
    builder.effect(Flow::Return, &[]);
    schedule
}

/// Knuth's sum with its exact error. Where the sum is not finite, the error is 0.
fn two_sum<'c>(builder: &Builder<'c>, a: Value<'c>, b: Value<'c>) -> (Value<'c>, Value<'c>) {
    let subtract = |a, b| builder.prim(Prim::SubF, &[a, b]);
    let sum = builder.prim(Prim::AddF, &[a, b]);
    let from_b = subtract(sum, a);
    let error = builder.prim(Prim::AddF, &[subtract(a, subtract(sum, from_b)), subtract(b, from_b)]);
    let is_nan = builder.compare_floats(FloatPredicate::Unordered, error, error);
    (sum, builder.select(is_nan, builder.float(Scalar::F32, 0.0), error))
}
