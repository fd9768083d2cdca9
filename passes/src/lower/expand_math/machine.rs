//! The machine that builds IR, on which the maths functions are run to expand them.

use mlirexpr_dialects::ir::{Builder, Scalar, Value};
use mlirexpr_dialects::ops::{FloatPredicate, Prim};
use mlirexpr_dialects::target::Target;
use mlirexpr_stdlib::math::{Binary, Comparison, IntBinary, Machine, Unary};

pub(super) struct Expander<'b, 'c> {
    pub builder: &'b Builder<'c>,
    pub target: Target,
}

impl<'c> Machine for Expander<'_, 'c> {
    type Float = Value<'c>;
    type Double = Value<'c>;
    type Int = Value<'c>;
    type Bool = Value<'c>;

    fn float(&self, value: f32) -> Value<'c> {
        self.builder.constant(Scalar::F32, value.to_bits().into())
    }

    fn unary(&self, op: Unary, a: Value<'c>) -> Value<'c> {
        let prim = match op {
            Unary::Neg => Prim::NegF,
            Unary::Abs => Prim::AbsF,
            Unary::Sqrt => Prim::Sqrt,
            Unary::Floor => Prim::Floor,
        };
        self.builder.prim(prim, &[a])
    }

    fn binary(&self, op: Binary, a: Value<'c>, b: Value<'c>) -> Value<'c> {
        let prim = match op {
            Binary::Add => Prim::AddF,
            Binary::Sub => Prim::SubF,
            Binary::Mul => Prim::MulF,
            Binary::Div => Prim::DivF,
            Binary::Min => Prim::MinF,
            Binary::Max => Prim::MaxF,
            Binary::Copysign => Prim::CopySign,
        };
        self.builder.prim(prim, &[a, b])
    }

    fn fma(&self, a: Value<'c>, b: Value<'c>, c: Value<'c>) -> Value<'c> {
        self.builder.prim(Prim::Fma, &[a, b, c])
    }

    fn compare(&self, op: Comparison, a: Value<'c>, b: Value<'c>) -> Value<'c> {
        let predicate = match op {
            Comparison::Less => FloatPredicate::Less,
            Comparison::LessOrEqual => FloatPredicate::LessOrEqual,
            Comparison::Equal => FloatPredicate::Equal,
        };
        self.builder.compare_floats(predicate, a, b)
    }

    fn select(&self, condition: Value<'c>, a: Value<'c>, b: Value<'c>) -> Value<'c> {
        self.builder.select(condition, a, b)
    }

    fn double(&self, value: f64) -> Value<'c> {
        self.builder.float(Scalar::F64, value)
    }

    fn unary_double(&self, op: Unary, a: Value<'c>) -> Value<'c> {
        self.unary(op, a)
    }

    fn binary_double(&self, op: Binary, a: Value<'c>, b: Value<'c>) -> Value<'c> {
        self.binary(op, a, b)
    }

    fn fma_double(&self, a: Value<'c>, b: Value<'c>, c: Value<'c>) -> Value<'c> {
        self.fma(a, b, c)
    }

    fn compare_double(&self, op: Comparison, a: Value<'c>, b: Value<'c>) -> Value<'c> {
        self.compare(op, a, b)
    }

    fn select_double(&self, condition: Value<'c>, a: Value<'c>, b: Value<'c>) -> Value<'c> {
        self.select(condition, a, b)
    }

    fn widen(&self, a: Value<'c>) -> Value<'c> {
        self.builder.cast(Prim::ExtF, a, Scalar::F64)
    }

    fn narrow(&self, a: Value<'c>) -> Value<'c> {
        self.builder.cast(Prim::TruncF, a, Scalar::F32)
    }

    fn int(&self, value: i32) -> Value<'c> {
        self.builder.int(Scalar::I32, value.into())
    }

    fn binary_int(&self, op: IntBinary, a: Value<'c>, b: Value<'c>) -> Value<'c> {
        let prim = match op {
            IntBinary::Add => Prim::AddI,
            IntBinary::And => Prim::AndI,
            IntBinary::Xor => Prim::XorI,
            IntBinary::ShiftLeft => Prim::ShlI,
            IntBinary::ShiftRight => Prim::ShrSI,
        };
        self.builder.prim(prim, &[a, b])
    }

    fn int_to_float(&self, a: Value<'c>) -> Value<'c> {
        self.builder.cast(Prim::SIToFP, a, Scalar::F32)
    }

    fn float_to_bits(&self, a: Value<'c>) -> Value<'c> {
        self.builder.cast(Prim::Bitcast, a, Scalar::I32)
    }

    fn bits_to_float(&self, a: Value<'c>) -> Value<'c> {
        self.builder.cast(Prim::Bitcast, a, Scalar::F32)
    }

    fn scale(&self, x: Value<'c>, n: Value<'c>) -> Option<Value<'c>> {
        self.target.decomposes_floats.then(|| self.builder.prim(Prim::Scale, &[x, n]))
    }

    fn mantissa_and_exponent(&self, x: Value<'c>) -> Option<[Value<'c>; 2]> {
        self.target
            .decomposes_floats
            .then(|| [Prim::Mantissa, Prim::Exponent].map(|prim| self.builder.prim(prim, &[x])))
    }
}
