//! A machine's values with operators, so that the functions read as formulas.

use std::ops::{Add, BitAnd, BitXor, Div, Mul, Neg, Shl, Shr, Sub};

use super::{Accuracy, Binary, Comparison, Facts, IntBinary, Machine, Unary};

/// Added to a float32 below 2^22, rounds it to a whole number and leaves that in the low bits.
pub(super) const ROUNDER: f64 = (3 << 22) as f64;

/// A polynomial for each accuracy, constant term first.
pub(super) struct Polynomial {
    pub fast: &'static [f64],
    pub precise: &'static [f64],
}

/// Picks a machine's float32 or float64 primitives, so that one formula serves both.
pub(super) trait Format<M: Machine> {
    type Raw: Copy;
    /// The accuracy that computes in this format.
    const ACCURACY: Accuracy;

    fn constant(machine: &M, value: f64) -> Self::Raw;
    fn unary(machine: &M, op: Unary, a: Self::Raw) -> Self::Raw;
    fn binary(machine: &M, op: Binary, a: Self::Raw, b: Self::Raw) -> Self::Raw;
    fn fma(machine: &M, a: Self::Raw, b: Self::Raw, c: Self::Raw) -> Self::Raw;
    fn compare(machine: &M, op: Comparison, a: Self::Raw, b: Self::Raw) -> M::Bool;
    fn select(machine: &M, condition: M::Bool, a: Self::Raw, b: Self::Raw) -> Self::Raw;
}

macro_rules! impl_format {
    ($t:ty, $raw:ident, $accuracy:ident:
     $constant:ident, $unary:ident, $binary:ident, $fma:ident, $compare:ident, $select:ident) => {
        impl<M: Machine> Format<M> for $t {
            type Raw = M::$raw;
            const ACCURACY: Accuracy = Accuracy::$accuracy;

            fn constant(machine: &M, value: f64) -> M::$raw {
                machine.$constant(value as $t)
            }
            fn unary(machine: &M, op: Unary, a: M::$raw) -> M::$raw {
                machine.$unary(op, a)
            }
            fn binary(machine: &M, op: Binary, a: M::$raw, b: M::$raw) -> M::$raw {
                machine.$binary(op, a, b)
            }
            fn fma(machine: &M, a: M::$raw, b: M::$raw, c: M::$raw) -> M::$raw {
                machine.$fma(a, b, c)
            }
            fn compare(machine: &M, op: Comparison, a: M::$raw, b: M::$raw) -> M::Bool {
                machine.$compare(op, a, b)
            }
            fn select(machine: &M, condition: M::Bool, a: M::$raw, b: M::$raw) -> M::$raw {
                machine.$select(condition, a, b)
            }
        }
    };
}

impl_format!(f32, Float, Fast: float, unary, binary, fma, compare, select);
impl_format!(f64, Double, Precise:
    double, unary_double, binary_double, fma_double, compare_double, select_double);

/// A primitive value and the machine that it belongs to.
pub(super) struct Real<'m, M: Machine, F: Format<M>> {
    pub machine: &'m M,
    pub raw: F::Raw,
}

pub(super) type Float<'m, M> = Real<'m, M, f32>;
/// An operand of a function, and what is known of it.
pub(super) type Argument<'m, M> = (Float<'m, M>, Facts);
pub(super) type Double<'m, M> = Real<'m, M, f64>;

/// The result of a comparison.
pub(super) struct Condition<'m, M: Machine> {
    machine: &'m M,
    raw: M::Bool,
}

/// An int32, mostly the bits of a float32.
pub(super) struct Int<'m, M: Machine> {
    machine: &'m M,
    raw: M::Int,
}

// Deriving these would demand that the machine be `Copy` too.
impl<M: Machine, F: Format<M>> Copy for Real<'_, M, F> {}
impl<M: Machine, F: Format<M>> Clone for Real<'_, M, F> {
    fn clone(&self) -> Self {
        *self
    }
}
impl<M: Machine> Copy for Int<'_, M> {}
impl<M: Machine> Clone for Int<'_, M> {
    fn clone(&self) -> Self {
        *self
    }
}
impl<M: Machine> Copy for Condition<'_, M> {}
impl<M: Machine> Clone for Condition<'_, M> {
    fn clone(&self) -> Self {
        *self
    }
}

/// A value of type `T`, or a literal that becomes one.
pub(super) trait Operand<T> {
    fn like(self, other: &T) -> T;
}

impl<M: Machine, F: Format<M>> Operand<Self> for Real<'_, M, F> {
    fn like(self, _: &Self) -> Self {
        self
    }
}

impl<'m, M: Machine, F: Format<M>> Operand<Real<'m, M, F>> for f64 {
    fn like(self, other: &Real<'m, M, F>) -> Real<'m, M, F> {
        other.constant(self)
    }
}

impl<M: Machine> Operand<Self> for Int<'_, M> {
    fn like(self, _: &Self) -> Self {
        self
    }
}

impl<'m, M: Machine> Operand<Int<'m, M>> for i32 {
    fn like(self, other: &Int<'m, M>) -> Int<'m, M> {
        other.with(other.machine.int(self))
    }
}

impl<'m, M: Machine, F: Format<M>> Real<'m, M, F> {
    pub fn new(machine: &'m M, raw: F::Raw) -> Self {
        Self { machine, raw }
    }

    pub fn with(self, raw: F::Raw) -> Self {
        Self::new(self.machine, raw)
    }

    /// `value` rounded to this format, on this machine.
    pub fn constant(self, value: f64) -> Self {
        self.with(F::constant(self.machine, value))
    }

    fn unary(self, op: Unary) -> Self {
        self.with(F::unary(self.machine, op, self.raw))
    }

    fn binary(self, op: Binary, other: impl Operand<Self>) -> Self {
        self.with(F::binary(self.machine, op, self.raw, other.like(&self).raw))
    }

    fn compare(self, op: Comparison, other: impl Operand<Self>) -> Condition<'m, M> {
        let machine = self.machine;
        let raw = F::compare(machine, op, self.raw, other.like(&self).raw);
        Condition { machine, raw }
    }

    pub fn abs(self) -> Self {
        self.unary(Unary::Abs)
    }

    pub fn sqrt(self) -> Self {
        self.unary(Unary::Sqrt)
    }

    pub fn floor(self) -> Self {
        self.unary(Unary::Floor)
    }

    /// The smaller value, or `other` if either is NaN.
    pub fn min(self, other: impl Operand<Self>) -> Self {
        self.binary(Binary::Min, other)
    }

    /// The larger value, or `other` if either is NaN.
    pub fn max(self, other: impl Operand<Self>) -> Self {
        self.binary(Binary::Max, other)
    }

    /// Limits the magnitude to `limit`. NaN stays NaN.
    pub fn clamp(self, limit: f64) -> Self {
        self.constant(-limit).max(self.constant(limit).min(self))
    }

    pub fn copysign(self, sign: Self) -> Self {
        self.binary(Binary::Copysign, sign)
    }

    /// `self * factor + addend`, rounded once.
    pub fn fma(self, factor: impl Operand<Self>, addend: impl Operand<Self>) -> Self {
        let (factor, addend) = (factor.like(&self), addend.like(&self));
        self.with(F::fma(self.machine, self.raw, factor.raw, addend.raw))
    }

    pub fn less_than(self, other: impl Operand<Self>) -> Condition<'m, M> {
        self.compare(Comparison::Less, other)
    }

    pub fn at_least(self, other: impl Operand<Self>) -> Condition<'m, M> {
        other.like(&self).compare(Comparison::LessOrEqual, self)
    }

    pub fn equals(self, other: impl Operand<Self>) -> Condition<'m, M> {
        self.compare(Comparison::Equal, other)
    }

    /// True of the infinities too.
    pub fn is_whole(self) -> Condition<'m, M> {
        self.floor().equals(self)
    }

    /// Evaluates a polynomial, constant term first, by Horner's rule.
    pub fn horner(self, coefficients: &[f64]) -> Self {
        let terms = coefficients.iter().rev().map(|&c| self.constant(c));
        terms.reduce(|sum, term| sum.fma(self, term)).expect("a polynomial has a term")
    }

    /// Evaluates the polynomial that suits this format.
    pub fn polynomial(self, polynomial: &Polynomial) -> Self {
        self.horner(match F::ACCURACY {
            Accuracy::Fast => polynomial.fast,
            Accuracy::Precise => polynomial.precise,
        })
    }
}

impl<'m, M: Machine> Float<'m, M> {
    pub fn widen(self) -> Double<'m, M> {
        Real::new(self.machine, self.machine.widen(self.raw))
    }

    pub fn bits(self) -> Int<'m, M> {
        let machine = self.machine;
        let raw = machine.float_to_bits(self.raw);
        Int { machine, raw }
    }
}

impl<'m, M: Machine> Double<'m, M> {
    pub fn narrow(self) -> Float<'m, M> {
        Real::new(self.machine, self.machine.narrow(self.raw))
    }
}

impl<'m, M: Machine> Condition<'m, M> {
    pub fn select<F: Format<M>>(
        self,
        if_true: Real<'m, M, F>,
        if_false: impl Operand<Real<'m, M, F>>,
    ) -> Real<'m, M, F> {
        let if_false = if_false.like(&if_true);
        if_true.with(F::select(self.machine, self.raw, if_true.raw, if_false.raw))
    }
}

impl<'m, M: Machine> Int<'m, M> {
    fn with(&self, raw: M::Int) -> Self {
        let machine = self.machine;
        Self { machine, raw }
    }

    fn binary(self, op: IntBinary, other: impl Operand<Self>) -> Self {
        self.with(self.machine.binary_int(op, self.raw, other.like(&self).raw))
    }

    /// The float32 with this value.
    pub fn to_float(self) -> Float<'m, M> {
        Real::new(self.machine, self.machine.int_to_float(self.raw))
    }

    /// The float32 with these bits.
    pub fn as_float(self) -> Float<'m, M> {
        Real::new(self.machine, self.machine.bits_to_float(self.raw))
    }
}

impl<M: Machine, F: Format<M>> Neg for Real<'_, M, F> {
    type Output = Self;
    fn neg(self) -> Self {
        self.unary(Unary::Neg)
    }
}

macro_rules! real_operators {
    ($($op:ident $method:ident),*) => {$(
        impl<M: Machine, F: Format<M>, O: Operand<Self>> $op<O> for Real<'_, M, F> {
            type Output = Self;
            fn $method(self, other: O) -> Self {
                self.binary(Binary::$op, other)
            }
        }

        impl<'m, M: Machine, F: Format<M>> $op<Real<'m, M, F>> for f64 {
            type Output = Real<'m, M, F>;
            fn $method(self, other: Self::Output) -> Self::Output {
                other.constant(self).binary(Binary::$op, other)
            }
        }
    )*};
}

real_operators!(Add add, Sub sub, Mul mul, Div div);

macro_rules! int_operators {
    ($($operator:ident $method:ident $op:ident),*) => {$(
        impl<M: Machine, O: Operand<Self>> $operator<O> for Int<'_, M> {
            type Output = Self;
            fn $method(self, other: O) -> Self {
                self.binary(IntBinary::$op, other)
            }
        }
    )*};
}

int_operators!(Add add Add, BitAnd bitand And, BitXor bitxor Xor, Shl shl ShiftLeft, Shr shr ShiftRight);
