//! Primitives on vectors: a register at a time where there are instructions for it, and otherwise a lane at a time.

use cranelift_codegen::ir::condcodes::FloatCC;
use cranelift_codegen::ir::{self, InstBuilder, types};
use mlirexpr_dialects::ir::{Scalar, Type};
use mlirexpr_dialects::ops::Prim;
use smallvec::SmallVec;

use super::lanes::{Assembler, Held, register_count, register_type};

type Registers = SmallVec<[ir::Value; 3]>;

impl Assembler<'_> {
    /// A primitive of any type, or `None` if an earlier pass should have expanded it.
    ///
    /// The count of a shift, and the condition of a select, may be a scalar.
    pub fn prim(&mut self, prim: Prim, operands: &[Held], ty: Type) -> Option<Held> {
        if ty.is_vector() {
            let registers = (0..register_count(ty) as usize).map(|index| self.register(prim, operands, ty, index));
            if let Some(registers) = registers.collect() {
                return Some(Held { ty, registers });
            }
        }
        let mut lanes = SmallVec::<[_; 4]>::new();
        for lane in 0..ty.lanes {
            let scalars: Registers = operands.iter().map(|operand| self.lane(operand, lane)).collect();
            lanes.push(self.scalar(prim, &scalars, operands[0].ty.scalar, ty.scalar)?);
        }
        Some(self.assemble(ty, |_, lane| lanes[lane as usize]))
    }

    /// One register of a vector's result, unless it must be computed lane by lane.
    fn register(&mut self, prim: Prim, operands: &[Held], ty: Type, index: usize) -> Option<ir::Value> {
        let (from, to) = (operands[operands.len() - 1].ty.scalar, ty.scalar);
        let from = if matches!(prim, Prim::ShlI | Prim::ShrSI | Prim::ShrUI) { to } else { from };
        let nth = |index: usize| -> Registers {
            operands.iter().map(|operand| operand.registers[index.min(operand.registers.len() - 1)]).collect()
        };
        match (prim, from.bits() == 64, to.bits() == 64) {
            (Prim::Select, _, _) if !operands[0].ty.is_vector() => {
                let [condition, then, otherwise] = nth(index)[..] else { return None };
                Some(self.ins().select(condition, then, otherwise))
            }
            (Prim::Select, _, is_wide) => {
                let mask = if is_wide { self.spread(&operands[0], index, true) } else { operands[0].registers[index] };
                let mask = self.reinterpret(mask, register_type(ty));
                Some(self.ins().bitselect(mask, operands[1].registers[index], operands[2].registers[index]))
            }
            (_, false, true) => self.widened(prim, &operands[0], to, index),
            (_, true, false) => {
                // Each half leaves its two results in the even lanes, or in the first two.
                let [low, high] = [0, 1].map(|half| {
                    let operands = nth(2 * index + half);
                    match prim {
                        Prim::CmpF { .. } | Prim::CmpI { .. } => self.instruction(prim, &operands),
                        Prim::TruncF if to == Scalar::F32 => Some(self.ins().fvdemote(operands[0])),
                        Prim::TruncI if to == Scalar::I32 => Some(operands[0]),
                        _ => None,
                    }
                });
                let lane = |lane: u32| if prim == Prim::TruncF { lane / 2 * 4 + lane % 2 } else { 2 * lane };
                Some(self.pick([low?, high?], 4, lane, register_type(ty)))
            }
            _ => self.same_width(prim, &nth(index), operands, from, ty),
        }
    }

    fn same_width(
        &mut self,
        prim: Prim,
        registers: &[ir::Value],
        operands: &[Held],
        from: Scalar,
        ty: Type,
    ) -> Option<ir::Value> {
        let (a, b, to, register) = (registers[0], registers[registers.len() - 1], ty.scalar, register_type(ty));
        let fills_lanes = from.bits() >= 32;
        Some(match prim {
            Prim::AndI | Prim::OrI | Prim::XorI => return self.instruction(prim, registers),
            Prim::ExtUI if from == Scalar::Bool => self.ins().ushr_imm_u(a, 31),
            Prim::ExtSI if from == Scalar::Bool && to == Scalar::I32 => a,
            Prim::ExtUI => a,
            Prim::TruncI if to != Scalar::Bool => {
                let low_bits = self.vector_constant(register, |_| to.wrap(-1));
                self.ins().band(a, low_bits)
            }
            Prim::Bitcast => self.reinterpret(a, register),
            Prim::UIToFP if matches!(from, Scalar::I8 | Scalar::I16) => self.ins().fcvt_from_sint(register, a),
            _ if !fills_lanes => return None,

            Prim::SIToFP if from == Scalar::I32 => self.ins().fcvt_from_sint(register, a),
            Prim::UIToFP if from == Scalar::I32 => self.ins().fcvt_from_uint(register, a),
            Prim::ToInt => self.ins().fcvt_to_sint_sat(register, a),
            Prim::FPToSI if to == Scalar::I32 => self.instruction_set.truncate(&mut self.builder, a),
            Prim::NearestInt if to == Scalar::I32 => {
                let whole = self.ins().nearest(a);
                self.instruction_set.truncate(&mut self.builder, whole)
            }
            // In just this form, Cranelift selects one instruction where there is one.
            Prim::MinF | Prim::MaxF => {
                let [low, high] = if prim == Prim::MinF { [a, b] } else { [b, a] };
                let keeps_first = self.ins().fcmp(FloatCC::LessThan, low, high);
                let mask = self.reinterpret(keeps_first, register);
                self.ins().bitselect(mask, a, b)
            }
            Prim::CopySign => {
                let sign = self.vector_constant(register, |_| 1 << (to.bits() - 1));
                self.ins().bitselect(sign, b, a)
            }
            Prim::ShlI | Prim::ShrSI | Prim::ShrUI if operands[1].ty.is_vector() => return None,
            _ => return self.instruction(prim, registers),
        })
    }

    /// One register of a conversion from four lanes a register to two.
    fn widened(&mut self, prim: Prim, value: &Held, to: Scalar, index: usize) -> Option<ir::Value> {
        Some(match (prim, value.ty.scalar, to) {
            (Prim::ExtF, Scalar::F32, _) => {
                let source = value.registers[index / 2];
                let upper = |lane| lane % 2 + 2;
                let half =
                    if index.is_multiple_of(2) { source } else { self.pick([source; 2], 4, upper, types::F32X4) };
                self.ins().fvpromote_low(half)
            }
            (Prim::ExtSI, Scalar::I32 | Scalar::Bool, _) => self.spread(value, index, true),
            (Prim::ExtUI, Scalar::I8 | Scalar::I16 | Scalar::I32, _) => self.spread(value, index, false),
            _ => return None,
        })
    }

    /// Extends the `index`th pair of 32-bit lanes to 64 bits.
    fn spread(&mut self, value: &Held, index: usize, signed: bool) -> ir::Value {
        let source = value.registers[index / 2];
        match (index % 2, signed) {
            (0, true) => self.ins().swiden_low(source),
            (0, false) => self.ins().uwiden_low(source),
            (_, true) => self.ins().swiden_high(source),
            (_, false) => self.ins().uwiden_high(source),
        }
    }
}
