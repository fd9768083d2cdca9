//! Reads of small tables, by permuting registers.

use std::rc::Rc;

use mlirexpr_dialects::format::Edge;
use mlirexpr_dialects::ir::{Builder, Scalar, Value, Values};
use mlirexpr_dialects::ops::{Argument, ImageId, IntPredicate, Plane, Prim, Vector};
use mlirexpr_dialects::target::Permute;

use super::emitter::{Emitter, Table};
use super::samples::stored_type;
use super::shorthands::PlaneOps;

impl<'c> Emitter<'_, '_, 'c> {
    /// The entries `x` of a table as they are stored, by permutes of this type of `lane`.
    pub fn look_up(&mut self, image: ImageId, x: Value<'c>, edge: Edge, lane: Scalar) -> Value<'c> {
        let (builder, shape) = (self.builder, self.function.shape(image));
        let form = self.function.target.permute_of(lane).expect("the plan is for this target");
        // A permute cannot stray, so the idle lanes need no care.
        let index = match self.bounds_where_used(x) {
            bounds if bounds.is_inside(shape.width) => self.get(x),
            bounds => bounds.resolve(builder, self.coordinate(x), edge, shape.width),
        };
        let low_bits = builder.resize(index, form.lane, false);
        let index_bits = shape.width.next_power_of_two().ilog2();
        let is_set = |bit: u32| {
            let (bits, bit) = match bit.checked_sub(form.lane.bits()) {
                Some(above) => {
                    let high_bits = builder.with_int(Prim::ShrUI, index, form.lane.bits().into());
                    (builder.resize(high_bits, form.lane, false), above)
                }
                None => (low_bits, bit),
            };
            builder.with_int(IntPredicate::NotEqual.into(), builder.with_int(Prim::AndI, bits, 1 << bit), 0)
        };
        let choices: Vec<_> = (form.entries.ilog2()..index_bits).map(is_set).collect();

        let permute = Plane::Permute { modulus: form.entries };
        let read = |run: &Values<'c>| builder.value(permute.clone(), &[&[low_bits], &run[..]].concat(), low_bits.ty());
        let table = self.table(image, form);
        let mut slices: Vec<_> = table.iter().map(|runs| select_run(builder, runs, &read, &choices)).collect();
        while slices.len() > 1 {
            slices = slices.chunks(2).map(|pair| interleave(builder, pair[0], pair[1])).collect();
        }
        let stored = stored_type(shape.format);
        if stored.is_float() { builder.cast(Prim::Bitcast, slices[0], stored) } else { slices[0] }
    }

    /// A table in registers, loaded as seldom as it changes.
    fn table(&mut self, image: ImageId, form: Permute) -> Rc<Table<'c>> {
        let (builder, shape) = (self.builder, self.function.shape(image));
        let address = self.function.argument(Argument::Address(image));
        let entry = Scalar::integer(8 * shape.format.bytes() as u32);
        let piece = |shift: u32, first: u32| {
            let entries = builder.load(address, builder.index(first.into()), entry.lanes(form.piece));
            builder.resize(builder.with_int(Prim::ShrUI, entries, shift.into()), form.lane, false)
        };
        let slice = |shift| {
            let run = |first: u32| {
                let end = shape.width.next_multiple_of(form.step).min(first + form.entries);
                (first..end).step_by(form.piece as usize).map(|first| piece(shift, first)).collect()
            };
            (0..shape.width).step_by(form.entries as usize).map(run).collect()
        };
        let place = self.place(self.function.contents.get(image));
        let load =
            || builder.at(place, || Rc::new((0..entry.bits()).step_by(form.lane.bits() as usize).map(slice).collect()));
        Rc::clone(self.tables.entry(image).or_insert_with(load))
    }
}

/// Reads every run, and picks among the answers by `choices`, the upper bits of the index.
fn select_run<'c>(
    builder: &Builder<'c>,
    runs: &[Values<'c>],
    read: &impl Fn(&Values<'c>) -> Value<'c>,
    choices: &[Value<'c>],
) -> Value<'c> {
    if let [run] = runs {
        return read(run);
    }
    let bit = (runs.len() - 1).ilog2();
    let (lower, upper) = runs.split_at(1 << bit);
    let [lower, upper] = [lower, upper].map(|half| select_run(builder, half, read, choices));
    builder.select(choices[bit as usize], upper, lower)
}

/// Joins the halves of each lane.
fn interleave<'c>(builder: &Builder<'c>, low: Value<'c>, high: Value<'c>) -> Value<'c> {
    let lanes = low.ty().lanes;
    let pairs = builder.shuffle(low, high, (0..lanes).flat_map(|lane| [lane, lanes + lane]));
    builder.value(Vector::Reinterpret, &[pairs], Scalar::integer(2 * low.scalar().bits()).lanes(lanes))
}
