//! The transcendental functions, written once for every back end.
//!
//! Each function is straight-line code over the primitives of a [`Machine`]. [`expand`] runs that
//! code on any machine, such as one that builds IR, and [`evaluate`] runs it on plain numbers.
//! Every primitive is exactly specified, so all machines give the same bits, except for the sign
//! and payload of a NaN. `docs/reference/maths.md` has the error bounds and the method.

#[rustfmt::skip]
mod coefficients;
mod exponents;
mod facts;
mod fast;
mod function;
mod kernels;
mod machine;
mod pow;
mod precise;
mod scalar;
#[cfg(test)]
mod tests;
mod value;

pub use facts::Facts;
pub use function::{Accuracy, Function};
pub use machine::{Binary, Comparison, IntBinary, Machine, Unary};

use scalar::Scalar;
use value::Float;

/// Computes `function` on `machine`.
///
/// # Panics
///
/// If the number of operands is not the function's arity.
pub fn expand<M: Machine>(
    machine: &M,
    function: Function,
    accuracy: Accuracy,
    operands: &[(M::Float, Facts)],
) -> M::Float {
    assert_eq!(operands.len(), function.arity(), "operands of {function:?}");
    let operand = |index: usize| (Float::new(machine, operands[index].0), operands[index].1);
    match accuracy {
        Accuracy::Precise => precise::expand(function, operand).raw,
        Accuracy::Fast => fast::expand(function, operand).raw,
    }
}

/// Computes `function` on plain numbers, with the bits that compiled code gives.
///
/// # Panics
///
/// If the number of operands is not the function's arity.
pub fn evaluate(function: Function, accuracy: Accuracy, operands: &[f32]) -> f32 {
    let known = [0, operands.len() - 1].map(|index| (operands[index], Facts::ANY));
    expand(&Scalar, function, accuracy, &known[..operands.len()])
}
