//! Builds `i32` arithmetic, keeps the ranges up to date, and leaves out what they show to be idle.

use std::cell::RefCell;

use mlirexpr_dialects::ir::{Builder, Module, Scalar, Value};
use mlirexpr_dialects::ops::{IntPredicate, Prim};

use crate::analysis::range::{Range, Ranges};

/// A way to make a whole number of a fraction.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Rounding {
    Down,
    Up,
    ToZero,
    HalfAway,
    HalfEven,
}

pub struct Arithmetic<'c> {
    pub builder: Builder<'c>,
    ranges: RefCell<Ranges<'c>>,
}

impl<'c> Arithmetic<'c> {
    /// Analyses the module. No op may be erased until this is dropped.
    pub fn new(module: &Module<'c>) -> Self {
        Self { builder: module.builder(), ranges: RefCell::new(Ranges::all(module)) }
    }

    pub fn range(&self, value: Value<'c>) -> Range {
        self.ranges.borrow().get(value)
    }

    pub fn set_range(&self, value: Value<'c>, range: Range) {
        self.ranges.borrow_mut().set(value, range);
    }

    fn learn(&self, value: Value<'c>) -> Value<'c> {
        self.ranges.borrow_mut().learn(value)
    }

    /// Makes the users of `old` use `new`, which is equal to it, and so lies in its range.
    pub fn replace(&self, old: Value<'c>, new: Value<'c>) {
        let range = self.range(new);
        self.set_range(new, range.meet(self.range(old)).unwrap_or(range));
        old.replace_with(new);
    }

    pub fn int(&self, value: i64) -> Value<'c> {
        self.learn(self.builder.int(Scalar::I32, value))
    }

    pub fn float(&self, value: f64) -> Value<'c> {
        self.learn(self.builder.float(Scalar::F32, value))
    }

    pub fn prim(&self, prim: impl Into<Prim>, operands: &[Value<'c>]) -> Value<'c> {
        self.learn(self.builder.prim(prim.into(), operands))
    }

    pub fn cast(&self, conversion: Prim, value: Value<'c>, to: Scalar) -> Value<'c> {
        self.learn(self.builder.cast(conversion, value, to))
    }

    pub fn with(&self, prim: impl Into<Prim>, value: Value<'c>, constant: i64) -> Value<'c> {
        self.prim(prim, &[value, self.int(constant)])
    }

    pub fn plus(&self, value: Value<'c>, constant: i64) -> Value<'c> {
        if constant == 0 { value } else { self.with(Prim::AddI, value, constant) }
    }

    pub fn times(&self, value: Value<'c>, constant: i64) -> Value<'c> {
        match constant {
            0 => self.int(0),
            1 => value,
            -1 => self.prim(Prim::SubI, &[self.int(0), value]),
            _ => self.with(Prim::MulI, value, constant),
        }
    }

    pub fn min(&self, a: Value<'c>, b: Value<'c>) -> Value<'c> {
        self.ordered(a, b).map_or_else(|| self.prim(Prim::MinSI, &[a, b]), |(low, _)| low)
    }

    pub fn max(&self, a: Value<'c>, b: Value<'c>) -> Value<'c> {
        self.ordered(a, b).map_or_else(|| self.prim(Prim::MaxSI, &[a, b]), |(_, high)| high)
    }

    fn ordered(&self, a: Value<'c>, b: Value<'c>) -> Option<(Value<'c>, Value<'c>)> {
        [(a, b), (b, a)].into_iter().find(|&(low, high)| self.range(low).max <= self.range(high).min)
    }

    pub fn clamp(&self, value: Value<'c>, min: i64, max: i64) -> Value<'c> {
        self.min(self.max(value, self.int(min)), self.int(max.min(i32::MAX.into())))
    }

    /// `value / 2^bits` as a whole number. There must be room to add `2^bits` to the value.
    pub fn shift_right(&self, value: Value<'c>, bits: u32, rounding: Rounding) -> Value<'c> {
        let range = self.range(value);
        let down = |value| if bits == 0 { value } else { self.with(Prim::ShrSI, value, bits.into()) };
        if range.step >= bits as i32 {
            return down(value);
        }
        let add = |a, b| self.prim(Prim::AddI, &[a, b]);
        let (half, almost_one) = (1 << (bits - 1), (1 << bits) - 1);
        let by_sign = |negative: i64, otherwise: i64| {
            if range.min >= 0.0 {
                return self.plus(value, otherwise);
            }
            let is_negative = self.with(IntPredicate::Less, value, 0);
            add(value, self.prim(Prim::Select, &[is_negative, self.int(negative), self.int(otherwise)]))
        };
        down(match rounding {
            Rounding::Down => value,
            Rounding::Up => self.plus(value, almost_one),
            Rounding::ToZero => by_sign(almost_one, 0),
            Rounding::HalfAway => by_sign(half - 1, half),
            // A half carries only if the whole part is odd.
            Rounding::HalfEven => add(self.plus(value, half - 1), self.with(Prim::AndI, down(value), 1)),
        })
    }
}

/// The bits of the narrowest lanes that hold a range of integers, with or without a sign.
pub fn lane_bits(range: Range) -> u32 {
    [8, 16].into_iter().find(|&bits| fits_signed(range, bits) || fits_unsigned(range, bits)).unwrap_or(32)
}

pub fn fits_signed(range: Range, bits: u32) -> bool {
    let half = f64::from(1u32 << (bits - 1));
    range.within(-half, half - 1.0)
}

pub fn fits_unsigned(range: Range, bits: u32) -> bool {
    range.within(0.0, lane_maximum(bits) as f64)
}

pub fn lane_maximum(bits: u32) -> i64 {
    (1 << bits) - 1
}
