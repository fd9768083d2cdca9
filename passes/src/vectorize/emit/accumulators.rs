//! The memory in which a total is gathered, and how it becomes one number once its plane is done.

use mlirexpr_dialects::ir::{Builder, Iteration, Op, Scalar, Value, Values};
use mlirexpr_dialects::ops::plan::ReducePlan;
use mlirexpr_dialects::ops::{FloatPredicate, IntPredicate, Prim, Reduction};

use super::shorthands::PlaneOps;

/// A row of partial results, which one primitive combines.
#[derive(Clone, Copy)]
pub struct Partials<'c> {
    pub address: Value<'c>,
    pub scalar: Scalar,
    pub combine: Prim,
    length: u32,
}

impl<'c> Partials<'c> {
    /// The result of no values.
    fn identity(self, builder: &Builder<'c>) -> Value<'c> {
        match self.combine {
            Prim::MinF => builder.float(self.scalar, f64::INFINITY),
            Prim::MaxF => builder.float(self.scalar, f64::NEG_INFINITY),
            Prim::MinSI => builder.int(self.scalar, i32::MAX.into()),
            Prim::MaxSI => builder.int(self.scalar, i32::MIN.into()),
            Prim::MinUI => builder.int(self.scalar, -1),
            _ => builder.constant(self.scalar, 0),
        }
    }

    pub fn load(self, builder: &Builder<'c>, index: Value<'c>, lanes: u32) -> Value<'c> {
        builder.load(self.address, index, self.scalar.lanes(lanes))
    }

    /// Combines the lanes of `values` with the results from `index` on. An extreme keeps its second operand for NaN.
    pub fn update(self, builder: &Builder<'c>, index: Value<'c>, values: Value<'c>) {
        let so_far = self.load(builder, index, values.ty().lanes);
        builder.store(builder.prim(self.combine, &[values, so_far]), self.address, index);
    }

    fn clear(self, builder: &Builder<'c>) {
        let (identity, end) = (self.identity(builder), builder.index(self.length.into()));
        builder.for_each(builder.index(0), end, 1, |index| builder.store(identity, self.address, index));
    }

    /// Combines them all, from the left.
    fn fold(self, builder: &Builder<'c>) -> Value<'c> {
        builder.do_while(&[builder.index(0), self.identity(builder)], |carried| {
            let so_far = builder.prim(self.combine, &[self.load(builder, carried[0], 1), carried[1]]);
            let next = builder.offset(carried[0], 1);
            let repeat = builder.with_int(IntPredicate::Less.into(), next, self.length.into());
            Iteration { repeat, next: [next, so_far][..].into(), exits: [so_far][..].into() }
        })[0]
    }
}

pub struct Accumulator<'c> {
    pub reduction: Reduction,
    /// For a sum, that and perhaps a count. For floats, both extremes: they cross only if there was nothing but NaN.
    /// For integers, which a vector takes from every pixel, the one extreme.
    pub partials: Vec<Partials<'c>>,
    /// How many values it takes, unless they must be counted.
    count: Option<f64>,
}

impl<'c> Accumulator<'c> {
    /// Builds the start of the total that `ops` of `kernel` take. `scratch` gives the address of so many bytes.
    pub fn start(
        builder: &Builder<'c>,
        kernel: Op<'c>,
        ops: &[Op<'c>],
        (reduction, plan, lanes): (Reduction, &ReducePlan, u32),
        mut scratch: impl FnMut(usize) -> Value<'c>,
    ) -> Self {
        let (schedule, scalar) = (kernel.schedule(), ops[0].operand(0).scalar());
        let is_steady = ops.iter().all(|op| op.block() == kernel.body());
        let count = is_steady.then_some(f64::from(schedule.width) * f64::from(schedule.height) * ops.len() as f64);
        let kinds = match (reduction, scalar) {
            (Reduction::Mean, _) if !is_steady => vec![(Scalar::F64, Prim::AddF); 2],
            (Reduction::Sum | Reduction::Mean, _) => vec![(Scalar::F64, Prim::AddF)],
            _ if scalar.is_float() || *plan == ReducePlan::Columns => {
                vec![(Scalar::F32, Prim::MinF), (Scalar::F32, Prim::MaxF)]
            }
            (Reduction::Min, Scalar::I32) => vec![(scalar, Prim::MinSI)],
            (Reduction::Max, Scalar::I32) => vec![(scalar, Prim::MaxSI)],
            (Reduction::Min, _) => vec![(scalar, Prim::MinUI)],
            (Reduction::Max, _) => vec![(scalar, Prim::MaxUI)],
        };
        let length = if *plan == ReducePlan::Columns { schedule.width } else { lanes };
        let mut partials = Vec::new();
        for (scalar, combine) in kinds {
            let row = Partials { address: scratch(length as usize * scalar.bytes() as usize), scalar, combine, length };
            row.clear(builder);
            partials.push(row);
        }
        Self { reduction, partials, count }
    }

    /// The total, as an `f64`.
    pub fn finish(&self, builder: &Builder<'c>) -> Value<'c> {
        let folded: Values<'c> = self.partials.iter().map(|partials| partials.fold(builder)).collect();
        let extreme = match (self.reduction, &folded[..]) {
            (Reduction::Sum, _) => return folded[0],
            (Reduction::Mean, _) => {
                let count = self.count.map_or_else(|| folded[1], |count| builder.float(Scalar::F64, count));
                return builder.prim(Prim::DivF, &[folded[0], count]);
            }
            (reduction, &[least, greatest]) => {
                let has_any = builder.compare_floats(FloatPredicate::LessOrEqual, least, greatest);
                // Which of two zeros is kept depends on the lanes, and adding 0 takes the sign off.
                let extreme = if reduction == Reduction::Min { least } else { greatest };
                let extreme = builder.with_float(Prim::AddF, extreme, 0.0);
                builder.select(has_any, extreme, builder.float(Scalar::F32, f64::NAN))
            }
            _ => to_float(builder, folded[0]),
        };
        builder.cast(Prim::ExtF, extreme, Scalar::F64)
    }
}

/// The operand of a `kernel.reduce`, as an `f32`.
pub fn to_float<'c>(builder: &Builder<'c>, value: Value<'c>) -> Value<'c> {
    if value.scalar().is_float() {
        value
    } else {
        builder.cast(Prim::SIToFP, builder.resize(value, Scalar::I32, false), Scalar::F32)
    }
}
