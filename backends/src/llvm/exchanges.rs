//! Halves the minima and maxima of floats in a sorting network.
//!
//! An exchange gives back its two operands, so its second result is their bits without the first's. With AVX-512
//! that is one instruction, which any vector unit can run. Only some of them compare floats.

use mlirexpr_dialects::ir::{Block, Op, Scalar};
use mlirexpr_dialects::ops::{Kind, Prim};
use rustc_hash::FxHashMap;

use super::x86::X86;

pub fn complete_by_bits<'c>(x86: &X86<'_, 'c>, block: Block<'c>) {
    let builder = x86.llvm.0;
    for (prim, first, second) in exchanges(block) {
        builder.before(first);
        let chosen = x86.extreme(prim, &first.operands());
        let [a, b, taken] =
            [first.operand(0), first.operand(1), chosen].map(|value| builder.cast(Prim::Bitcast, value, Scalar::I32));
        let left = builder.prim(Prim::XorI, &[builder.prim(Prim::XorI, &[a, b]), taken]);
        second.replace(&[builder.cast(Prim::Bitcast, left, Scalar::F32)]);
        first.replace(&[chosen]);
    }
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
