//! Primitives on scalars, and those that are the same instruction on a whole register.

use cranelift_codegen::ir::condcodes::{FloatCC, IntCC};
use cranelift_codegen::ir::{self, InstBuilder, types};
use mlirexpr_dialects::ir::Scalar;
use mlirexpr_dialects::ops::{FloatPredicate, IntPredicate, Prim};

use super::lanes::{Assembler, scalar_type};

impl Assembler<'_> {
    /// A primitive that is one instruction of any type, where operands and result fill their registers.
    pub fn instruction(&mut self, prim: Prim, operands: &[ir::Value]) -> Option<ir::Value> {
        let ins = self.ins();
        Some(match (prim, operands) {
            (Prim::AddF, &[a, b]) => ins.fadd(a, b),
            (Prim::SubF, &[a, b]) => ins.fsub(a, b),
            (Prim::MulF, &[a, b]) => ins.fmul(a, b),
            (Prim::DivF, &[a, b]) => ins.fdiv(a, b),
            (Prim::Fma, &[a, b, c]) => ins.fma(a, b, c),
            (Prim::NegF, &[a]) => ins.fneg(a),
            (Prim::AbsF, &[a]) => ins.fabs(a),
            (Prim::Sqrt, &[a]) => ins.sqrt(a),
            (Prim::Floor, &[a]) => ins.floor(a),
            (Prim::Ceil, &[a]) => ins.ceil(a),
            (Prim::Trunc, &[a]) => ins.trunc(a),
            (Prim::RoundEven, &[a]) => ins.nearest(a),
            (Prim::CmpF { predicate }, &[a, b]) => ins.fcmp(float_condition(predicate), a, b),
            (Prim::CmpI { predicate }, &[a, b]) => ins.icmp(integer_condition(predicate), a, b),
            (Prim::AddI, &[a, b]) => ins.iadd(a, b),
            (Prim::SubI, &[a, b]) => ins.isub(a, b),
            (Prim::MulI, &[a, b]) => ins.imul(a, b),
            (Prim::AndI, &[a, b]) => ins.band(a, b),
            (Prim::OrI, &[a, b]) => ins.bor(a, b),
            (Prim::XorI, &[a, b]) => ins.bxor(a, b),
            (Prim::MinSI, &[a, b]) => ins.smin(a, b),
            (Prim::MaxSI, &[a, b]) => ins.smax(a, b),
            (Prim::MinUI, &[a, b]) => ins.umin(a, b),
            (Prim::MaxUI, &[a, b]) => ins.umax(a, b),
            (Prim::AbsI, &[a]) => ins.iabs(a),
            // The count is a scalar, also for a vector.
            (Prim::ShlI, &[a, count]) => ins.ishl(a, count),
            (Prim::ShrSI, &[a, count]) => ins.sshr(a, count),
            (Prim::ShrUI, &[a, count]) => ins.ushr(a, count),
            _ => return None,
        })
    }

    /// A primitive on scalars, or `None` if an earlier pass should have expanded it.
    pub fn scalar(&mut self, prim: Prim, operands: &[ir::Value], from: Scalar, to: Scalar) -> Option<ir::Value> {
        let (a, b, ty) = (operands[0], operands[operands.len() - 1], scalar_type(to));
        Some(match prim {
            Prim::Select => self.ins().select(a, operands[1], b),
            Prim::MinF | Prim::MaxF => {
                let condition = if prim == Prim::MinF { FloatCC::LessThan } else { FloatCC::GreaterThan };
                let keeps_first = self.ins().fcmp(condition, a, b);
                self.ins().select(keeps_first, a, b)
            }
            Prim::CopySign => self.ins().fcopysign(a, b),
            Prim::DivUI => self.ins().udiv(a, b),
            Prim::RemUI => self.ins().urem(a, b),

            Prim::ExtUI | Prim::ExtSI => self.resize(a, from, ty, prim == Prim::ExtSI),
            Prim::TruncI if to == Scalar::Bool => {
                let byte = self.resize(a, from, ty, false);
                self.ins().band_imm_u(byte, 1)
            }
            Prim::TruncI => self.resize(a, from, ty, false),
            Prim::Bitcast => self.reinterpret(a, ty),
            Prim::ExtF if from == Scalar::F32 => self.ins().fpromote(ty, a),
            Prim::TruncF if to == Scalar::F32 => self.ins().fdemote(ty, a),
            Prim::UIToFP if from == Scalar::I64 => self.ins().fcvt_from_uint(ty, a),
            Prim::SIToFP | Prim::UIToFP => {
                let wide = self.resize(a, from, types::I64, prim == Prim::SIToFP);
                self.ins().fcvt_from_sint(ty, wide)
            }
            // Only the saturating conversion cannot trap.
            Prim::FPToSI | Prim::ToInt | Prim::NearestInt => {
                let whole = if prim == Prim::NearestInt { self.ins().nearest(a) } else { a };
                let wide = if to == Scalar::I64 { Scalar::I64 } else { Scalar::I32 };
                let integer = self.ins().fcvt_to_sint_sat(scalar_type(wide), whole);
                self.resize(integer, wide, ty, true)
            }
            _ => return self.instruction(prim, operands),
        })
    }

    fn resize(&mut self, value: ir::Value, from: Scalar, to: ir::Type, signed: bool) -> ir::Value {
        let value = if signed && from == Scalar::Bool { self.ins().ineg(value) } else { value };
        match scalar_type(from).bits().cmp(&to.bits()) {
            std::cmp::Ordering::Equal => value,
            std::cmp::Ordering::Greater => self.ins().ireduce(to, value),
            std::cmp::Ordering::Less if signed => self.ins().sextend(to, value),
            std::cmp::Ordering::Less => self.ins().uextend(to, value),
        }
    }
}

fn float_condition(predicate: FloatPredicate) -> FloatCC {
    match predicate {
        FloatPredicate::Equal => FloatCC::Equal,
        FloatPredicate::Greater => FloatCC::GreaterThan,
        FloatPredicate::GreaterOrEqual => FloatCC::GreaterThanOrEqual,
        FloatPredicate::Less => FloatCC::LessThan,
        FloatPredicate::LessOrEqual => FloatCC::LessThanOrEqual,
        FloatPredicate::NotEqual => FloatCC::NotEqual,
        FloatPredicate::Unordered => FloatCC::Unordered,
    }
}

fn integer_condition(predicate: IntPredicate) -> IntCC {
    match predicate {
        IntPredicate::Equal => IntCC::Equal,
        IntPredicate::NotEqual => IntCC::NotEqual,
        IntPredicate::Less => IntCC::SignedLessThan,
        IntPredicate::LessOrEqual => IntCC::SignedLessThanOrEqual,
        IntPredicate::Greater => IntCC::SignedGreaterThan,
        IntPredicate::GreaterOrEqual => IntCC::SignedGreaterThanOrEqual,
        IntPredicate::Below => IntCC::UnsignedLessThan,
        IntPredicate::BelowOrEqual => IntCC::UnsignedLessThanOrEqual,
        IntPredicate::Above => IntCC::UnsignedGreaterThan,
        IntPredicate::AboveOrEqual => IntCC::UnsignedGreaterThanOrEqual,
    }
}
