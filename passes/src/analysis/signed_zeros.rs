//! Finds the floats for which -0 and +0 lead to different results.

use mlirexpr_dialects::ir::{Op, Value};
use mlirexpr_dialects::ops::{Kernel, Kind, Prim};
use rustc_hash::FxHashSet;

use super::range::Range;

pub struct Zeros<'c> {
    sign_matters: FxHashSet<Value<'c>>,
}

impl<'c> Zeros<'c> {
    pub fn of(function: Op<'c>) -> Self {
        let mut sign_matters = FxHashSet::default();
        for op in function.nested().into_iter().rev() {
            let operands = op.operands();
            if !operands.iter().any(|operand| operand.scalar().is_float()) {
                continue;
            }
            let inherited = op.results().iter().any(|result| sign_matters.contains(result));
            let kind = op.kind();
            for (index, &operand) in operands.iter().enumerate() {
                let matters = match kind {
                    Kind::Prim(Prim::MulF) if operands[0] == operands[1] => false,
                    Kind::Prim(prim) => shows_sign(prim, index).unwrap_or(inherited),
                    Kind::Kernel(Kernel::Sort) => inherited,
                    _ => true,
                };
                if matters {
                    sign_matters.insert(operand);
                }
            }
        }
        Self { sign_matters }
    }

    /// Whether `value`, which lies in `range`, may be given +0 for each of its zeros.
    pub fn can_lose_sign(&self, value: Value<'c>, range: Range) -> bool {
        !range.negative_zero || !self.sign_matters.contains(&value)
    }
}

/// Whether the sign of a zero operand changes the result. `None` if it changes at most the sign of a zero result.
fn shows_sign(prim: Prim, operand: usize) -> Option<bool> {
    use Prim::*;
    match prim {
        AbsF | CmpF { .. } | ToInt | FPToSI | NearestInt | Quantize { .. } => Some(false),
        CopySign => Some(operand == 1),
        DivF if operand == 1 => Some(true),
        AddF | SubF | MulF | DivF | RemF | Fma | NegF | Sqrt | MinF | MaxF | Select => None,
        Floor | Ceil | Trunc | Round | RoundEven => None,
        _ => Some(true),
    }
}
