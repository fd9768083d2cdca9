//! Taking floats apart and putting them together, for machines that have no instruction for it.

use super::value::{Float, ROUNDER};
use super::{Facts, Machine};

const FRACTION_BITS: i32 = 23;

impl<M: Machine> Float<'_, M> {
    /// `self * 2^n`, for a whole `n` from −126 to 127. For another `n` it may give any value.
    pub fn scale(self, n: Self) -> Self {
        match self.machine.scale(self.raw, n.raw) {
            Some(scaled) => self.with(scaled),
            // The sum's low bits hold the biased exponent.
            None => self * ((n + (ROUNDER + 127.0)).bits() << FRACTION_BITS).as_float(),
        }
    }

    /// Splits into `(m, e)` such that `self = m * 2^e` and `m` is in [0.75, 1.5).
    ///
    /// Zero has `e` = −∞ and +∞ has `e` = +∞, each with some such `m`. NaN and negative numbers have a NaN in either.
    pub fn split(self, facts: Facts) -> (Self, Self) {
        if let Some(parts) = self.machine.mantissa_and_exponent(self.raw) {
            let [m, e] = parts.map(|part| self.with(part));
            return (m, m.less_than(1.0).select(e + 1.0, e));
        }

        let mut normal = self;
        if facts.may_be_denormal && facts.low < f32::MIN_POSITIVE {
            // A denormal's bits, read as an integer, are the denormal times 2^149. Taking that off again leaves an
            // exponent field below zero, which borrows the sign bit.
            let extended = (self.bits().to_float().bits() + -(149 << FRACTION_BITS)).as_float();
            normal = self.less_than(f64::from(f32::MIN_POSITIVE)).select(extended, self);
        }
        let start = 0.75_f32.to_bits().cast_signed();
        let distance = normal.bits() + -start;
        let m = ((distance & ((1 << FRACTION_BITS) - 1)) + start).as_float();
        let mut e = (distance >> FRACTION_BITS).to_float();

        if facts.may_be_nan || facts.high == f32::INFINITY {
            // For a finite number the difference is less than its exponent.
            e = e.max(self - f64::from(f32::MAX));
        }
        if facts.low <= 0.0 {
            e = self.equals(0.0).select(self.constant(f64::NEG_INFINITY), e);
        }
        if facts.low < 0.0 {
            e = self.less_than(0.0).select(self.constant(f64::NAN), e);
        }
        (m, e)
    }
}
