//! Moves the ops that lead to some values into a function that fills tables with them.
//!
//! A table is a buffer of one row. An earlier function fills it by the very ops that it replaces, so the bits stay.

use std::hash::Hash;

use mlirexpr_dialects::format::Shape;
use mlirexpr_dialects::ir::{Builder, Module, Op, Scalar, Value};
use mlirexpr_dialects::ops::{Flow, Image, ImageId, IntPredicate, Kernel, Kind, Rate, Role, Schedule};
use mlirexpr_dialects::target::Cost;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::analysis::cost::CostModel;
use crate::analysis::range::Ranges;
use crate::analysis::variance::{Variance, Variances};
use crate::support::copies::Copies;
use crate::support::numbering::{Expression, Numbering};
use crate::support::packing::Packing;

/// More tables than this in one function would only push each other out of the cache.
pub const MOST_TABLES: usize = 48;

/// A value, and how a table holds it.
#[derive(Clone, Copy)]
pub struct Entry<'c> {
    pub value: Value<'c>,
    pub packing: Packing,
}

impl<'c> Entry<'c> {
    pub fn of(value: Value<'c>, ranges: &Ranges<'c>) -> Option<Self> {
        let packing = match value.scalar() {
            Scalar::F32 => Packing::FLOAT,
            Scalar::Bool => Packing::of_integers(0..=1),
            Scalar::I32 => Packing::of_integers(ranges.signed(value)),
            _ => return None,
        };
        Some(Self { value, packing })
    }

    pub fn encode(self, builder: &Builder<'c>, value: Value<'c>) -> Value<'c> {
        if self.packing.format.is_float() {
            value
        } else {
            builder.offset(builder.resize(value, Scalar::I32, false), -self.packing.bias)
        }
    }

    /// Puts a read of the table in place of the value.
    pub fn replace(self, builder: &Builder<'c>, read: impl FnOnce(Scalar) -> Value<'c>) {
        let Some(definition) = self.value.definition() else { return };
        builder.before(definition);
        let sample = read(self.packing.format.loaded_as());
        self.value.replace_with(match self.value.scalar() {
            Scalar::Bool => builder.with_int(IntPredicate::NotEqual.into(), sample, 0),
            _ => builder.offset(sample, self.packing.bias),
        });
    }
}

/// What the passes need to know of one function.
pub struct Analyses<'a, 'c> {
    pub variances: Variances<'c>,
    pub ranges: &'a Ranges<'c>,
    pub model: CostModel,
}

impl<'c> Analyses<'_, 'c> {
    /// The cost for each pixel of the ops that lead to `value`, back to those in `counted`, to which it adds them.
    pub fn cost(&self, value: Value<'c>, counted: &mut FxHashSet<Op<'c>>) -> Cost {
        let (mut total, mut pending) = (Cost::ZERO, vec![value]);
        while let Some(value) = pending.pop() {
            let Some(op) = value.definition() else { continue };
            if self.variances.varies(value) && op.kind().is_pure() && counted.insert(op) {
                total += self.model.forecast(op, &self.variances, self.ranges);
                pending.extend(op.operands());
            }
        }
        total
    }
}

/// Tables of equal length, and the function that fills them.
pub struct Tables<'c> {
    pub entries: Vec<Entry<'c>>,
    pub length: u32,
    /// The value that the tables are indexed by, and what it is at index 0. Without one, it is the column.
    pub key: Option<(Value<'c>, i64)>,
}

impl<'c> Tables<'c> {
    /// Builds the function ahead of `user`, and gives the image of each entry.
    pub fn build(&self, module: &Module<'c>, user: Op<'c>, variances: &Variances<'c>) -> Vec<ImageId> {
        let shape = |entry: &Entry<'c>| Shape { format: entry.packing.format, width: self.length, height: 1 };
        let declare = |entry| module.declare_image(Image { role: Role::Buffer, shape: shape(entry) });
        let images: Vec<_> = self.entries.iter().map(declare).collect();

        let ops = self.slice();
        // A primitive may follow the frame only through the key, which the table covers.
        let follows_frame =
            |op: &Op<'c>| !matches!(op.kind(), Kind::Prim(_)) && variances.get(op.result()).has(Variance::FRAME);
        let rate = if ops.iter().any(follows_frame) { Rate::Frame } else { Rate::Once };

        let builder = module.builder();
        builder.before(user);
        let schedule = Schedule::new(rate, self.length, 1);
        let function = builder.function(&format!("table{}", images[0]), Some(schedule), &[], &[]);
        builder.at_end(function.body());
        let mut copies = Copies::default();
        if let Some((key, first)) = self.key {
            copies.set(key, builder.offset(builder.value(Kernel::Column, &[], Scalar::I32), first));
        }
        for op in ops {
            copies.copy(&builder, op);
        }
        for (entry, &image) in self.entries.iter().zip(&images) {
            builder.effect(Kernel::Store { image }, &[entry.encode(&builder, copies.get(entry.value))]);
        }
        builder.effect(Flow::Return, &[]);
        images
    }

    /// Equal for tables of equal contents, whatever their keys are.
    pub fn signature(&self) -> impl Hash + Eq + use<> {
        let (mut numbering, mut numbers) = (Numbering::default(), FxHashMap::default());
        for op in self.slice() {
            // The key is the one operand with no number.
            let operands: Vec<_> = op.operands().iter().map(|operand| numbers.get(operand).copied()).collect();
            for (result, value) in op.results().into_iter().enumerate() {
                let expression = Expression::new(op.kind(), operands.iter().copied(), Some(value.ty()));
                numbers.insert(value, numbering.number(Expression { result, ..expression }, ()));
            }
        }
        let steps: Vec<_> = numbering.iter().map(|(expression, ())| expression.clone()).collect();
        let entries: Vec<_> = self.entries.iter().map(|entry| (numbers[&entry.value], entry.packing)).collect();
        (steps, entries, self.length, self.key.map(|(_, first)| first))
    }

    /// The ops from the key to the entries, operands first.
    pub fn slice(&self) -> Vec<Op<'c>> {
        let (mut ops, mut seen) = (Vec::new(), FxHashSet::default());
        let mut pending: Vec<_> = self.entries.iter().map(|entry| (entry.value, false)).collect();
        while let Some((value, is_ready)) = pending.pop() {
            let Some(op) = value.definition() else { continue };
            if self.key.is_some_and(|(key, _)| key == value) {
                continue;
            }
            if is_ready {
                ops.push(op);
            } else if seen.insert(op) {
                pending.push((value, true));
                pending.extend(op.operands().into_iter().map(|operand| (operand, false)));
            }
        }
        ops
    }
}
