//! What is known about one value.

use mlirexpr_dialects::ir::Scalar;

/// The step of a value that nothing is known about: every float is a multiple of it.
pub(super) const FINEST: i32 = -1100;
/// The step of zero, which is a multiple of everything.
const COARSEST: i32 = 1100;
/// Arithmetic on integer bounds is exact in float64 up to here.
const EXACT_BOUND: f64 = (1u64 << 52) as f64;

/// A set that holds every value that something can take.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Range {
    /// The bounds of the values other than NaN. They may be infinite.
    pub min: f64,
    pub max: f64,
    /// Every finite value is a multiple of `2^step`.
    pub step: i32,
    pub nan: bool,
    /// Whether a zero can be negative.
    pub negative_zero: bool,
}

impl Range {
    pub(super) const ANY_FLOAT: Self =
        Self { min: f64::NEG_INFINITY, max: f64::INFINITY, step: FINEST, nan: true, negative_zero: true };

    /// Every value of a type.
    pub fn any(ty: Scalar) -> Self {
        match ty {
            _ if ty.is_float() => Self::ANY_FLOAT,
            Scalar::Bool => Self::whole(0.0, 1.0),
            _ => Self::whole(-modulus(ty) / 2.0, modulus(ty) / 2.0 - 1.0),
        }
    }

    /// The whole numbers from `min` to `max`.
    pub fn whole(min: f64, max: f64) -> Self {
        Self::multiples(min, max, 0)
    }

    pub(super) fn multiples(min: f64, max: f64, step: i32) -> Self {
        // Adding zero keeps -0 out of the bounds.
        Self { min: min + 0.0, max: max + 0.0, step: step.clamp(FINEST, COARSEST), nan: false, negative_zero: false }
    }

    /// The least range that holds some numbers.
    pub(super) fn spanning(numbers: impl IntoIterator<Item = f64>, step: i32) -> Self {
        let widen = |(min, max): (f64, f64), number: f64| (min.min(number), max.max(number));
        let (min, max) = numbers.into_iter().fold((f64::INFINITY, f64::NEG_INFINITY), widen);
        Self::multiples(min, max, step)
    }

    pub fn exactly(number: f64) -> Self {
        if number.is_nan() {
            return Self { nan: true, ..Self::exactly(0.0) };
        }
        let step = if number == 0.0 || number.is_infinite() {
            COARSEST
        } else {
            let bits = number.abs().to_bits();
            (bits >> 52) as i32 - 1075 + (bits | 1 << 52).trailing_zeros() as i32
        };
        Self { negative_zero: number == 0.0 && number.is_sign_negative(), ..Self::multiples(number, number, step) }
    }

    /// The range of a constant, from its bit pattern.
    pub fn constant(ty: Scalar, bits: u64) -> Self {
        if ty.is_float() { Self::exactly(ty.decode(bits)) } else { Self::exactly(ty.signed(bits) as f64).wrapped(ty) }
    }

    /// Whether every value is a number from `min` to `max`.
    pub fn within(self, min: f64, max: f64) -> bool {
        !self.nan && min <= self.min && self.max <= max
    }

    pub fn is_finite(self) -> bool {
        self.within(f64::MIN, f64::MAX)
    }

    /// Whether every finite value is a whole number.
    pub fn is_whole(self) -> bool {
        self.step >= 0
    }

    pub fn contains(self, number: f64) -> bool {
        self.min <= number && number <= self.max
    }

    pub fn magnitude(self) -> f64 {
        self.min.abs().max(self.max.abs())
    }

    /// Whether a value other than NaN can have its sign bit set.
    pub fn can_be_signed(self) -> bool {
        self.min < 0.0 || self.negative_zero
    }

    /// The one value, if there is only one.
    pub fn single(self) -> Option<f64> {
        (self.min == self.max && !self.nan && !self.negative_zero).then_some(self.min)
    }

    /// Whether there is only one value, and it is plus or minus `2^step`.
    pub fn is_power_of_two(self) -> bool {
        self.single().is_some_and(|number| number.abs() == 2f64.powi(self.step))
    }

    /// The bit pattern of the one value.
    pub fn single_bits(self, ty: Scalar) -> Option<u64> {
        self.single().map(|number| if ty.is_float() { ty.encode(number) } else { ty.wrap(number as i64) })
    }

    /// The values of either range.
    pub fn join(self, other: Self) -> Self {
        Self {
            min: self.min.min(other.min),
            max: self.max.max(other.max),
            step: self.step.min(other.step),
            nan: self.nan || other.nan,
            negative_zero: self.negative_zero || other.negative_zero,
        }
    }

    /// The values of both ranges, if they share any.
    pub fn meet(self, other: Self) -> Option<Self> {
        let (mut min, mut max) = (self.min.max(other.min), self.max.min(other.max));
        let step = self.step.max(other.step);
        if step.abs() < 128 {
            let unit = 2f64.powi(step);
            (min, max) = ((min / unit).ceil() * unit, (max / unit).floor() * unit);
        }
        let nan = self.nan && other.nan;
        if min > max {
            return nan.then(|| Self::exactly(f64::NAN));
        }
        let negative_zero = self.negative_zero && other.negative_zero && min <= 0.0 && 0.0 <= max;
        Some(Self { nan, negative_zero, ..Self::multiples(min, max, step) })
    }

    /// Leaves out the numbers beyond two bounds, unless that is all of them.
    pub(super) fn limited(self, min: f64, max: f64) -> Self {
        self.meet(Self { min, max, ..Self::ANY_FLOAT }).unwrap_or(self)
    }

    /// The exact sums of two finite ranges.
    pub fn plus(self, other: Self) -> Self {
        Self::multiples(self.min + other.min, self.max + other.max, self.step.min(other.step))
    }

    /// The exact products of two finite ranges.
    pub fn times(self, other: Self) -> Self {
        let corners = [self.min * other.min, self.min * other.max, self.max * other.min, self.max * other.max];
        Self::spanning(corners, self.step + other.step)
    }

    pub fn negated(self) -> Self {
        Self { nan: self.nan, negative_zero: self.contains(0.0), ..Self::multiples(-self.max, -self.min, self.step) }
    }

    pub(super) fn absolute(self) -> Self {
        Self { nan: self.nan, ..Self::multiples(self.min.max(-self.max).max(0.0), self.magnitude(), self.step) }
    }

    /// Whether float32 holds each of the values exactly.
    pub fn fits_float32(self) -> bool {
        self.is_finite() && self.step >= -126 && self.magnitude() <= 2f64.powi((24 + self.step).min(127))
    }

    /// Integers modulo the size of their type. The bounds may then suit a signed reading, an unsigned one or neither.
    pub(super) fn wrapped(self, ty: Scalar) -> Self {
        let size = modulus(ty);
        if self.max - self.min >= size || self.magnitude() > EXACT_BOUND {
            return Self { step: self.step.clamp(0, ty.bits() as i32 - 1), ..Self::any(ty) };
        }
        let lowest = if ty == Scalar::Bool { 0.0 } else { -size / 2.0 };
        if self.within(0.0, size - 1.0) || self.within(lowest, lowest + size - 1.0) {
            return Self::multiples(self.min, self.max, self.step);
        }
        self.moved_above(lowest, ty)
    }

    /// Wrapped integers, read with a sign.
    pub fn as_signed(self, ty: Scalar) -> Self {
        self.read_from(-modulus(ty) / 2.0, ty)
    }

    /// Wrapped integers, read without a sign.
    pub fn as_unsigned(self, ty: Scalar) -> Self {
        self.read_from(0.0, ty)
    }

    fn read_from(self, lowest: f64, ty: Scalar) -> Self {
        let highest = lowest + modulus(ty) - 1.0;
        if self.within(lowest, highest) {
            return self;
        }
        let moved = self.moved_above(lowest, ty);
        if moved.max <= highest && moved.magnitude() <= EXACT_BOUND {
            moved
        } else {
            Self::multiples(lowest, highest, moved.step)
        }
    }

    /// Adds the multiple of the type's size that brings the lower bound just above `lowest`.
    fn moved_above(self, lowest: f64, ty: Scalar) -> Self {
        let by = ((self.min - lowest) / modulus(ty)).floor() * modulus(ty);
        Self::multiples(self.min - by, self.max - by, self.step.min(ty.bits() as i32))
    }

    /// Signed for integers, 0 or 1 for conditions, and unchanged for floats.
    pub fn as_usual(self, ty: Scalar) -> Self {
        match ty {
            _ if ty.is_float() => self,
            Scalar::Bool => self.as_unsigned(ty),
            _ => self.as_signed(ty),
        }
    }

    /// The range of a condition.
    pub(super) fn truth(can_hold: bool, can_fail: bool) -> Self {
        Self::whole(if can_fail || !can_hold { 0.0 } else { 1.0 }, if can_hold { 1.0 } else { 0.0 })
    }
}

fn modulus(ty: Scalar) -> f64 {
    (1u128 << ty.bits()) as f64
}
