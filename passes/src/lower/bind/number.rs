//! A value of the language in whatever form it arose, and its conversions to the forms that ops need.

use std::cell::RefCell;
use std::ops::Deref;

use mlirexpr_dialects::format::SampleFormat;
use mlirexpr_dialects::ir::{Block, Builder, Scalar, Value};
use mlirexpr_dialects::ops::{FloatPredicate, IntPredicate, Prim};
use rustc_hash::FxHashMap;

/// Every whole number up to this is a float32.
pub const EXACT: u32 = 1 << 24;

/// Converting only on demand keeps `x y < a b ?` a comparison and a select, and `X Y x[]` free of floats.
///
/// The form is not the type: a value that is typed as a float may be held as an integer if float32 holds it exactly.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Number<'c> {
    /// The bits of a float32.
    FloatLiteral(u32),
    IntegerLiteral(i32),
    /// An `i1`, for 1 or 0.
    Truth(Value<'c>),
    /// A signed `i32`.
    Integer(Value<'c>),
    /// An `i32` within the range of a format of this many bits, and so not negative.
    Sample(Value<'c>, u32),
    Float(Value<'c>),
}

impl Number<'_> {
    pub fn literal(value: f32) -> Self {
        Self::FloatLiteral(value.to_bits())
    }
}

/// How a float becomes an integer. Each way saturates, and NaN is 0.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Rounding {
    TowardsZero,
    HalvesToEven,
    HalvesAway,
}

/// A builder that converts numbers.
pub struct Emitter<'c> {
    builder: Builder<'c>,
    /// The conversions to float that the current block has made.
    floats: RefCell<FxHashMap<Number<'c>, Value<'c>>>,
}

impl<'c> Deref for Emitter<'c> {
    type Target = Builder<'c>;

    fn deref(&self) -> &Builder<'c> {
        &self.builder
    }
}

impl<'c> Emitter<'c> {
    pub fn new(builder: Builder<'c>) -> Self {
        Self { builder, floats: RefCell::default() }
    }

    pub fn enter(&self, block: Block<'c>) {
        self.floats.take();
        self.at_end(block);
    }

    pub fn i32(&self, value: i64) -> Value<'c> {
        self.int(Scalar::I32, value)
    }

    pub fn f32(&self, value: f32) -> Value<'c> {
        self.to_float(Number::literal(value))
    }

    pub fn flag(&self, holds: bool) -> Value<'c> {
        self.int(Scalar::Bool, holds.into())
    }

    pub fn to_float(&self, number: Number<'c>) -> Value<'c> {
        if let Some(&float) = self.floats.borrow().get(&number) {
            return float;
        }
        let float = match number {
            Number::Float(value) => return value,
            Number::FloatLiteral(bits) => self.constant(Scalar::F32, bits.into()),
            Number::IntegerLiteral(value) => self.f32(value as f32),
            Number::Truth(holds) => self.select(holds, self.f32(1.0), self.f32(0.0)),
            Number::Integer(value) | Number::Sample(value, _) => self.cast(Prim::SIToFP, value, Scalar::F32),
        };
        self.floats.borrow_mut().insert(number, float);
        float
    }

    pub fn to_integer(&self, number: Number<'c>, rounding: Rounding) -> Value<'c> {
        match number {
            Number::IntegerLiteral(value) => self.i32(value.into()),
            Number::FloatLiteral(bits) => self.i32(round(f32::from_bits(bits), rounding).into()),
            Number::Truth(holds) => self.select(holds, self.i32(1), self.i32(0)),
            Number::Integer(value) | Number::Sample(value, _) => value,
            Number::Float(value) => {
                let whole = match rounding {
                    Rounding::TowardsZero => value,
                    Rounding::HalvesToEven => self.prim(Prim::RoundEven, &[value]),
                    Rounding::HalvesAway => self.prim(Prim::Round, &[value]),
                };
                self.prim(Prim::ToInt, &[whole])
            }
        }
    }

    /// A number that is typed as an integer, and so needs no rounding.
    pub fn as_integer(&self, number: Number<'c>) -> Value<'c> {
        self.to_integer(number, Rounding::TowardsZero)
    }

    /// `number > 0`.
    pub fn is_true(&self, number: Number<'c>) -> Value<'c> {
        match number {
            Number::Truth(holds) => holds,
            _ => self.compare_with_zero(number, FloatPredicate::Greater, IntPredicate::Greater),
        }
    }

    /// `number <= 0`, so NaN is neither true nor false.
    pub fn is_false(&self, number: Number<'c>) -> Value<'c> {
        match number {
            Number::Truth(holds) => self.not(holds),
            _ => self.compare_with_zero(number, FloatPredicate::LessOrEqual, IntPredicate::LessOrEqual),
        }
    }

    fn compare_with_zero(&self, number: Number<'c>, floats: FloatPredicate, integers: IntPredicate) -> Value<'c> {
        match number {
            Number::FloatLiteral(bits) => self.flag(floats.holds(f32::from_bits(bits).into(), 0.0)),
            Number::IntegerLiteral(value) => self.flag(floats.holds(value.into(), 0.0)),
            Number::Float(value) => self.compare_floats(floats, value, self.f32(0.0)),
            _ => self.compare_ints(integers, self.as_integer(number), self.i32(0)),
        }
    }

    /// The store rule.
    pub fn to_sample(&self, number: Number<'c>, format: SampleFormat) -> Value<'c> {
        let Some(maximum) = format.maximum() else { return self.to_float(number) };
        let limit = |value| if format.bits() < 31 { self.with_int(Prim::MinSI, value, maximum.into()) } else { value };
        match number {
            Number::Float(_) | Number::FloatLiteral(_) => {
                self.prim(Prim::Quantize { bits: format.bits() }, &[self.to_float(number)])
            }
            Number::Truth(_) => self.as_integer(number),
            Number::Sample(value, bits) if bits <= format.bits() => value,
            Number::Sample(value, _) => limit(value),
            Number::Integer(_) | Number::IntegerLiteral(_) => {
                limit(self.with_int(Prim::MaxSI, self.as_integer(number), 0))
            }
        }
    }
}

fn round(value: f32, rounding: Rounding) -> i32 {
    match rounding {
        Rounding::TowardsZero => value as i32,
        Rounding::HalvesToEven => value.round_ties_even() as i32,
        Rounding::HalvesAway => value.round() as i32,
    }
}
