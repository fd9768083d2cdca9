//! The fused multiply-add, for a CPU that has none, and for a GPU, which need not fuse it.
//!
//! Rounding twice can go wrong only by landing on a tie. Rounding the first time to an odd neighbour never does
//! (Boldo and Melquiond, "Emulation of a FMA and correctly rounded sums").

use mlirexpr_dialects::ir::{Builder, Scalar, Value};
use mlirexpr_dialects::ops::{FloatPredicate, Prim};

/// `a * b + c`, rounded once.
///
/// Exact for all float32. Float64 comes only from our maths functions, whose products stay far from its limits.
pub(super) fn emulate<'c>(builder: &Builder<'c>, a: Value<'c>, b: Value<'c>, c: Value<'c>) -> Value<'c> {
    let exact = Exact(builder);
    if a.scalar() == Scalar::F32 {
        let [a, b, c] = [a, b, c].map(|value| builder.cast(Prim::ExtF, value, Scalar::F64));
        return builder.cast(Prim::TruncF, exact.odd_sum(exact.times(a, b), c), Scalar::F32);
    }
    emulate_in_place(builder, a, b, c)
}

/// [`emulate`] with no wider type. Near the limits of the type's range, it rounds twice.
pub(super) fn emulate_in_place<'c>(builder: &Builder<'c>, a: Value<'c>, b: Value<'c>, c: Value<'c>) -> Value<'c> {
    let exact = Exact(builder);
    let (product, product_error) = exact.two_product(a, b);
    let (sum, sum_error) = exact.two_sum(product, c);
    let errors = exact.odd_sum(sum_error, product_error);
    // With no error, the sum alone has the right zero. With an infinity about, the errors are NaN.
    builder.select(exact.is_nonzero(errors), exact.plus(sum, errors), sum)
}

/// Arithmetic that keeps what rounding drops.
struct Exact<'b, 'c>(&'b Builder<'c>);

impl<'c> Exact<'_, 'c> {
    fn plus(&self, a: Value<'c>, b: Value<'c>) -> Value<'c> {
        self.0.prim(Prim::AddF, &[a, b])
    }

    fn minus(&self, a: Value<'c>, b: Value<'c>) -> Value<'c> {
        self.0.prim(Prim::SubF, &[a, b])
    }

    fn times(&self, a: Value<'c>, b: Value<'c>) -> Value<'c> {
        self.0.prim(Prim::MulF, &[a, b])
    }

    /// False of NaN.
    fn is_nonzero(&self, a: Value<'c>) -> Value<'c> {
        self.0.compare_floats(FloatPredicate::Greater, self.0.prim(Prim::AbsF, &[a]), self.0.float(a.ty(), 0.0))
    }

    /// The rounded sum and its error, by Knuth's method.
    fn two_sum(&self, a: Value<'c>, b: Value<'c>) -> (Value<'c>, Value<'c>) {
        let sum = self.plus(a, b);
        let b_part = self.minus(sum, a);
        (sum, self.plus(self.minus(a, self.minus(sum, b_part)), self.minus(b, b_part)))
    }

    /// The rounded product and its error, by Dekker's method.
    fn two_product(&self, a: Value<'c>, b: Value<'c>) -> (Value<'c>, Value<'c>) {
        let half_the_digits = if a.scalar() == Scalar::F32 { 12 } else { 27 };
        let [(a_head, a_tail), (b_head, b_tail)] = [a, b].map(|value| {
            let spread = self.0.with_float(Prim::MulF, value, f64::from((1 << half_the_digits) + 1));
            let head = self.minus(spread, self.minus(spread, value));
            (head, self.minus(value, head))
        });
        let product = self.times(a, b);
        let first = self.minus(self.times(a_head, b_head), product);
        let parts = [(a_head, b_tail), (a_tail, b_head), (a_tail, b_tail)];
        (product, parts.into_iter().fold(first, |error, (a, b)| self.plus(error, self.times(a, b))))
    }

    /// The sum if it is exact, and otherwise whichever of its neighbours is odd.
    fn odd_sum(&self, a: Value<'c>, b: Value<'c>) -> Value<'c> {
        let builder = self.0;
        let (sum, error) = self.two_sum(a, b);
        let width = sum.scalar().bits();
        let [bits, error_bits] = [sum, error].map(|value| builder.cast(Prim::Bitcast, value, Scalar::integer(width)));
        let rounded_outward =
            builder.with_int(Prim::ShrUI, builder.prim(Prim::XorI, &[bits, error_bits]), (width - 1).into());
        let odd = builder.with_int(Prim::OrI, builder.prim(Prim::SubI, &[bits, rounded_outward]), 1);
        builder.select(self.is_nonzero(error), builder.cast(Prim::Bitcast, odd, sum.scalar()), sum)
    }
}
