//! Totals: their start and end around a plane, and the values that each vector adds to them.

use mlirexpr_dialects::ir::{Iteration, Op, Scalar, Value, Values};
use mlirexpr_dialects::ops::plan::ReducePlan;
use mlirexpr_dialects::ops::{Argument, IntPredicate, Kernel, Kind, Prim, Reduction, Vector};

use super::accumulators::{Accumulator, to_float};
use super::emitter::Emitter;
use super::function::PlaneFunction;
use super::shorthands::PlaneOps;

impl<'c> PlaneFunction<'_, 'c> {
    /// Gives every total the result of no values, which stays if nothing is left that takes it.
    pub fn clear_totals(&mut self) {
        for (slot, (_, reduction)) in self.memory.totals.clone().into_iter().enumerate() {
            let empty = if reduction == Reduction::Sum { 0.0 } else { f64::NAN };
            self.write_total(slot, self.builder.float(Scalar::F64, empty));
        }
    }

    /// Builds the loops that run `kernels`, between the start and the end of the totals that these take.
    pub fn with_totals(&mut self, kernels: impl Iterator<Item = Op<'c>>, build_loops: impl FnOnce(&mut Self)) {
        let (builder, plans) = (self.builder, self.plans);
        for kernel in kernels {
            let plan = &plans[&kernel];
            for (slot, (name, reduction)) in self.memory.totals.clone().into_iter().enumerate() {
                let taking = Kernel::Reduce { name }.into();
                let ops: Vec<_> = plan.reductions.keys().copied().filter(|op| op.kind() == taking).collect();
                if let Some(first) = ops.first() {
                    let how = (reduction, &plan.reductions[first], plan.row.lanes);
                    let accumulator = Accumulator::start(builder, kernel, &ops, how, |bytes| self.scratch(bytes));
                    self.accumulators.insert(slot, accumulator);
                }
            }
        }
        build_loops(self);
        for (slot, accumulator) in std::mem::take(&mut self.accumulators) {
            self.write_total(slot, accumulator.finish(builder));
        }
    }

    pub fn read_total(&mut self, name: &str) -> Value<'c> {
        let (builder, slot) = (self.builder, self.memory.total_slot(name));
        let total = builder.load(self.argument(Argument::Outputs), builder.index(slot as i64), Scalar::F64);
        builder.cast(Prim::TruncF, total, Scalar::F32)
    }

    fn write_total(&mut self, slot: usize, total: Value<'c>) {
        let slots = self.argument(Argument::Outputs);
        self.builder.store(total, slots, self.builder.index(slot as i64));
    }
}

impl<'c> Emitter<'_, '_, 'c> {
    /// Builds the loop over the vectors from column `start` to `end`, which carries what is gathered in registers.
    pub fn loop_over_vectors(&mut self, start: Value<'c>, end: Value<'c>, body: impl FnOnce(&mut Self)) {
        let builder = self.builder;
        self.fresh = self.fresh_lanes(start);
        let ops = self.gathered_in_registers();
        let opened: Vec<_> = ops.iter().map(|(op, name)| self.open(*op, name)).collect();
        let split = |mut values: &[Value<'c>]| -> Vec<Values<'c>> {
            opened.iter().map(|own| values.split_off(..own.len()).unwrap_or_default().into()).collect()
        };
        let initial: Values<'c> = std::iter::once(start).chain(opened.iter().flatten().copied()).collect();
        let turn = |this: &mut Self, carried: &[Value<'c>]| -> Values<'c> {
            this.column = carried[0];
            this.registers = ops.iter().map(|(op, _)| *op).zip(split(&carried[1..])).collect();
            body(this);
            ops.iter().flat_map(|(op, _)| this.registers[op].clone()).collect()
        };
        let last = if self.width == self.lanes {
            turn(self, &initial)
        } else {
            builder.do_while(&initial, |carried| {
                let exits = turn(self, carried);
                let column = builder.offset(carried[0], self.lanes.into());
                let repeat = builder.compare_ints(IntPredicate::Less, column, end);
                Iteration { repeat, next: std::iter::once(column).chain(exits.iter().copied()).collect(), exits }
            })
        };
        for ((op, name), registers) in ops.iter().zip(split(&last)) {
            self.close(*op, name, &registers);
        }
    }

    pub fn reduce(&mut self, op: Op<'c>, name: &str) {
        let (builder, mut value) = (self.builder, self.widened(op.operand(0), self.lanes));
        let (plan, accumulator) = (&self.plan.reductions[&op], self.accumulator(name));
        // Taking an extreme twice is harmless.
        let fresh = self.fresh.filter(|_| accumulator.reduction.adds());
        let mask = fresh.map(|fresh| self.restrict(fresh)).or(self.mask);
        let masked = |value: Value<'c>, bits: u64| {
            mask.map_or(value, |mask| builder.select(mask, value, builder.constant(value.ty(), bits)))
        };
        if *plan == ReducePlan::Columns {
            value = to_float(builder, value);
            let widened = |value| builder.cast(Prim::ExtF, masked(value, 0), Scalar::F64);
            for (index, partials) in accumulator.partials.iter().enumerate() {
                let taken = match (partials.combine, index) {
                    (Prim::AddF, 0) => widened(value),
                    (Prim::AddF, _) => widened(builder.float(value.ty(), 1.0)),
                    _ => masked(value, f32::NAN.to_bits().into()),
                };
                partials.update(builder, self.column, taken);
            }
            return;
        }

        let so_far = &self.registers[&op];
        let add = |index: usize, term| builder.prim(Prim::AddI, &[so_far[index], term]);
        let next: Values<'c> = if *plan == ReducePlan::Pairs {
            // The first sum wraps, and holds each upper half too. `close` takes those out again.
            let pairs = builder.value(Vector::Reinterpret, &[masked(value, 0)], so_far[0].ty());
            [add(0, pairs), add(1, builder.with_int(Prim::ShrUI, pairs, value.scalar().bits().into()))][..].into()
        } else if accumulator.reduction.adds() {
            [add(0, builder.resize(masked(value, 0), Scalar::I32, false))][..].into()
        } else {
            let extremes = accumulator.partials.iter().zip(so_far);
            extremes.map(|(partials, &so_far)| builder.prim(partials.combine, &[value, so_far])).collect()
        };
        self.registers.insert(op, next);
    }

    /// The lanes that no earlier vector has computed, if a sum needs to know. Only a row's last vector overlaps
    /// another, and it is a run of its own.
    fn fresh_lanes(&self, start: Value<'c>) -> Option<Value<'c>> {
        if self.plan.reductions.is_empty() || self.width.is_multiple_of(self.lanes) {
            return None;
        }
        let builder = self.builder;
        let back = builder.prim(Prim::SubI, &[builder.int(Scalar::I32, 0), builder.resize(start, Scalar::I32, false)]);
        let overlap = builder.broadcast(builder.with_int(Prim::AndI, back, (self.lanes - 1).into()), self.lanes);
        Some(builder.compare_ints(IntPredicate::GreaterOrEqual, builder.iota(self.lanes), overlap))
    }

    /// The ops that gather in registers, in program order, each with its total's name.
    fn gathered_in_registers(&self) -> Vec<(Op<'c>, String)> {
        if self.plan.reductions.is_empty() {
            return Vec::new();
        }
        let named = |op: Op<'c>| match op.kind() {
            Kind::Kernel(Kernel::Reduce { name }) if self.plan.reductions[&op] != ReducePlan::Columns => {
                Some((op, name))
            }
            _ => None,
        };
        self.source.ops().into_iter().filter_map(named).collect()
    }

    /// What an op's registers hold at the start of a run.
    fn open(&self, op: Op<'c>, name: &str) -> Values<'c> {
        let (builder, accumulator) = (self.builder, self.accumulator(name));
        if self.plan.reductions[&op] == ReducePlan::Pairs {
            let pairs = Scalar::integer(2 * op.operand(0).scalar().bits()).lanes(self.lanes / 2);
            [builder.int(pairs, 0); 2][..].into()
        } else if accumulator.reduction.adds() {
            [builder.int(Scalar::I32.lanes(self.lanes), 0)][..].into()
        } else {
            accumulator.partials.iter().map(|partials| partials.load(builder, builder.index(0), self.lanes)).collect()
        }
    }

    /// Hands what a run has gathered over to memory.
    fn close(&self, op: Op<'c>, name: &str, registers: &[Value<'c>]) {
        let (builder, accumulator) = (self.builder, self.accumulator(name));
        let sum = match *registers {
            _ if !accumulator.reduction.adds() => {
                for (partials, &extreme) in accumulator.partials.iter().zip(registers) {
                    builder.store(extreme, partials.address, builder.index(0));
                }
                return;
            }
            [pairs, upper] => {
                let shifted = builder.with_int(Prim::ShlI, upper, op.operand(0).scalar().bits().into());
                let halves = [builder.prim(Prim::SubI, &[pairs, shifted]), upper];
                builder.prim(Prim::AddI, &halves.map(|half| builder.resize(half, Scalar::I32, false)))
            }
            _ => registers[0],
        };
        accumulator.partials[0].update(builder, builder.index(0), builder.cast(Prim::SIToFP, sum, Scalar::F64));
    }

    fn accumulator(&self, name: &str) -> &Accumulator<'c> {
        &self.function.accumulators[&self.function.memory.total_slot(name)]
    }
}
