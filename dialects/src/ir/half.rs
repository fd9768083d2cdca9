//! Float16 in integer arithmetic, for a CPU that has no conversions and for a GPU, whose own may flush or truncate.
//!
//! No float32 denormal arises here, so a device that flushes those gives the same bits.

use super::{Builder, Scalar, Value};
use crate::ops::{IntPredicate, Prim};

/// The bits by which a float32's fraction is longer than a float16's.
const EXTRA_BITS: i64 = 13;
/// The difference between the two exponent biases, in a float32's exponent field.
const REBIAS: i64 = (127 - 15) << 23;
const INFINITY: i64 = 0x7f80_0000;

const HALF_SIGN: i64 = 0x8000;
const HALF_LEAST_NORMAL: i64 = 0x0400;
const HALF_INFINITY: i64 = 0x7c00;
const HALF_NAN: i64 = 0x7e00;
/// The least float16 above zero.
const HALF_STEP: f64 = 1.0 / (1 << 24) as f64;

impl<'c> Builder<'c> {
    /// The `f32` that equals a float16, whose bits are given as an `i32`.
    pub fn widen_half(&self, half: Value<'c>) -> Value<'c> {
        let magnitude = self.with_int(Prim::AndI, half, HALF_SIGN - 1);
        let is_below = |bound| self.with_int(IntPredicate::Less.into(), magnitude, bound);
        let aligned = self.with_int(Prim::ShlI, magnitude, EXTRA_BITS);
        let denormal = self.with_float(Prim::MulF, self.cast(Prim::SIToFP, magnitude, Scalar::F32), HALF_STEP);
        let special = self.with_int(Prim::OrI, aligned, INFINITY);
        let large = self.select(is_below(HALF_INFINITY), self.offset(aligned, REBIAS), special);
        let unsigned = self.select(is_below(HALF_LEAST_NORMAL), self.cast(Prim::Bitcast, denormal, Scalar::I32), large);
        let sign = self.with_int(Prim::ShlI, self.with_int(Prim::AndI, half, HALF_SIGN), 16);
        self.cast(Prim::Bitcast, self.or(unsigned, sign), Scalar::F32)
    }

    /// The bits of the float16 that is nearest to an `f32`, with halves to even, as an `i32`.
    pub fn narrow_to_half(&self, value: Value<'c>) -> Value<'c> {
        let bits = self.cast(Prim::Bitcast, value, Scalar::I32);
        let magnitude = self.with_int(Prim::AndI, bits, i32::MAX.into());
        let is_below = |bound| self.with_int(IntPredicate::Less.into(), magnitude, bound);
        let steps = self.with_float(Prim::MulF, self.cast(Prim::Bitcast, magnitude, Scalar::F32), HALF_STEP.recip());
        let denormal = self.cast(Prim::FPToSI, self.prim(Prim::RoundEven, &[steps]), Scalar::I32);

        // Just under a half carries only what is above one, and the last bit makes up the rest where it is odd.
        let is_odd = self.with_int(Prim::AndI, self.with_int(Prim::ShrUI, magnitude, EXTRA_BITS), 1);
        let rounded = self.prim(Prim::AddI, &[self.offset(magnitude, (1 << (EXTRA_BITS - 1)) - 1 - REBIAS), is_odd]);
        let normal = self.with_int(Prim::MinUI, self.with_int(Prim::ShrUI, rounded, EXTRA_BITS), HALF_INFINITY);

        let number = self.select(is_below(REBIAS + (HALF_LEAST_NORMAL << EXTRA_BITS)), denormal, normal);
        let unsigned = self.select(is_below(INFINITY + 1), number, self.int(bits.ty(), HALF_NAN));
        self.or(unsigned, self.with_int(Prim::AndI, self.with_int(Prim::ShrUI, bits, 16), HALF_SIGN))
    }
}
