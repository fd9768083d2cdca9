//! Halves the minima and maxima of floats in a sorting network.
//!
//! An exchange gives back its two operands, so its second result is their bits without the first's. With AVX-512
//! that is one instruction, which any vector unit can run. Only some of them compare floats.

use mlirexpr_dialects::ir::{Block, Op, Scalar, Value};
use mlirexpr_dialects::ops::{Kind, Prim};
use rustc_hash::FxHashMap;

use super::intrinsics::CURRENT_ROUNDING;
use crate::llvm::ops::Llvm;

pub fn complete_by_bits<'c>(llvm: &Llvm<'_, 'c>, block: Block<'c>) {
    let builder = llvm.0;
    for (prim, first, second) in exchanges(block) {
        builder.before(first);
        let chosen = extreme(llvm, prim, &first.operands());
        let [a, b, taken] =
            [first.operand(0), first.operand(1), chosen].map(|value| builder.cast(Prim::Bitcast, value, Scalar::I32));
        let left = builder.prim(Prim::XorI, &[builder.prim(Prim::XorI, &[a, b]), taken]);
        second.replace(&[builder.cast(Prim::Bitcast, left, Scalar::F32)]);
        first.replace(&[chosen]);
    }
}

/// [`Prim::MinF`] or [`Prim::MaxF`]. LLVM would take a select whose bits are used for one of integers.
fn extreme<'c>(llvm: &Llvm<'_, 'c>, prim: Prim, operands: &[Value<'c>]) -> Value<'c> {
    let name = if prim == Prim::MinF { "llvm.x86.avx512.min.ps.512" } else { "llvm.x86.avx512.max.ps.512" };
    let (ty, rounding) = (Scalar::F32.lanes(16), llvm.0.int(Scalar::I32, CURRENT_ROUNDING));
    llvm.by_registers(operands, ty.lanes, |operands| llvm.intrinsic(name, &[operands[0], operands[1], rounding], ty))
}

/// Each minimum or maximum of whole registers that has its opposite later in the block, and that opposite.
fn exchanges(block: Block<'_>) -> Vec<(Prim, Op<'_>, Op<'_>)> {
    let (mut pairs, mut unpaired) = (Vec::new(), FxHashMap::default());
    for op in block.ops() {
        let Kind::Prim(prim @ (Prim::MinF | Prim::MaxF)) = op.kind() else { continue };
        let (a, b, opposite) = (op.operand(0), op.operand(1), if prim == Prim::MinF { Prim::MaxF } else { Prim::MinF });
        // Only with their operands the other way round do the two also differ for NaN and for zeros.
        if let Some(first) = unpaired.remove(&(opposite, b, a)) {
            pairs.push((opposite, first, op));
        } else if a.scalar() == Scalar::F32 && a.ty().lanes >= 16 {
            unpaired.insert((prim, a, b), op);
        }
    }
    pairs
}
