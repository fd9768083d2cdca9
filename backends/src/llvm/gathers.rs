//! Gathers by a load for each lane, for CPUs without fast gathers.
//!
//! LLVM would load each lane too, but moves a whole pointer out of a vector for each. Those moves are what takes the
//! time, so we move offsets, 64 bits of them at once.

use mlirexpr_dialects::ir::{Scalar, Type, Value};
use mlirexpr_dialects::ops::Prim;

use super::ops::Llvm;

/// Loads `ty` from `address` plus `offsets`, which count `scale` bytes. Gives nothing if the offsets fill no register.
pub fn by_lanes<'c>(
    llvm: &Llvm<'_, 'c>,
    address: Value<'c>,
    offsets: Value<'c>,
    scale: u32,
    ty: Type,
) -> Option<Value<'c>> {
    let builder = llvm.0;
    let (offsets, is_signed) = match offsets.as_prim() {
        Some((Prim::ExtUI, narrow)) if narrow[0].scalar() != Scalar::Bool => (narrow[0], false),
        _ => (offsets, true),
    };
    let bits = offsets.scalar().bits();
    let per_word = 64 / bits;
    if !ty.lanes.is_multiple_of(2 * per_word) {
        return None;
    }
    // If LLVM 22 knows some bits of a word, it may forget to clear the others, and load from a wild address.
    let words = llvm.plain("llvm.bitcast", &[llvm.opaque(offsets)], Scalar::I64.lanes(ty.lanes / per_word));
    let offset = |lane: u32| {
        let word = llvm.extract(words, lane / per_word);
        let at_top = builder.with_int(Prim::ShlI, word, (64 - bits * (lane % per_word + 1)).into());
        builder.with_int(if is_signed { Prim::ShrSI } else { Prim::ShrUI }, at_top, (64 - bits).into())
    };
    let load = |lane| llvm.load(llvm.pointer(address, offset(lane), Scalar::integer(8 * scale)), ty.scalar.into());
    Some((0..ty.lanes).fold(builder.constant(ty, 0), |all, lane| llvm.insert(all, lane, load(lane))))
}
