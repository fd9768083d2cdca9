//! How LLVM names x86's instructions, and the operands that it adds to them.

use mlirexpr_dialects::ir::{Scalar, Type, Value};

use crate::llvm::ops::Llvm;

/// Asks an AVX-512 instruction for the rounding mode that is in force.
pub const CURRENT_ROUNDING: i64 = 4;

/// The intrinsic of an integer instruction on registers of `bytes`.
pub fn of_width(name: &str, bytes: u32) -> String {
    match (bytes, name) {
        (16, "packusdw") => format!("llvm.x86.sse41.{name}"),
        (16, "packssdw" | "packuswb") => format!("llvm.x86.sse2.{name}.128"),
        (16, "pmadd.ub.sw") => format!("llvm.x86.ssse3.{name}.128"),
        (16, _) => format!("llvm.x86.sse2.{name}"),
        (32, _) => format!("llvm.x86.avx2.{name}"),
        (_, "pmadd.ub.sw") => "llvm.x86.avx512.pmaddubs.w.512".to_owned(),
        (_, "pmadd.wd") => "llvm.x86.avx512.pmaddw.d.512".to_owned(),
        _ => format!("llvm.x86.avx512.{name}.512"),
    }
}

/// An AVX-512 instruction on all of its 16 lanes.
pub fn unmasked<'c>(llvm: &Llvm<'_, 'c>, name: &str, operands: &[Value<'c>], ty: Type) -> Value<'c> {
    let builder = llvm.0;
    let controls = [builder.constant(ty, 0), builder.int(Scalar::I16, -1), builder.int(Scalar::I32, CURRENT_ROUNDING)];
    llvm.intrinsic(&format!("llvm.x86.avx512.mask.{name}.512"), &[operands, &controls].concat(), ty)
}
