//! `plane.permute`, in each form that a row of x86 lists.

use mlirexpr_dialects::ir::{Cursor, Op, Scalar, Value};
use mlirexpr_dialects::ops::Prim;

use super::intrinsics::of_width;
use crate::llvm::ops::Llvm;

/// `pshufb` reads a table of this many bytes, of which each part of a register needs its own copy.
const SHUFFLED: u32 = 16;

pub fn build<'c>(llvm: &Llvm<'_, 'c>, indices: Value<'c>, pieces: &[Value<'c>], vector_bytes: u32) -> Value<'c> {
    let ty = pieces[0].ty();
    if ty == Scalar::I8.lanes(SHUFFLED) {
        return chain(llvm, indices, pieces, vector_bytes);
    }
    llvm.by_registers(&[indices], ty.lanes, |indices| match *pieces {
        [first, second] => {
            let suffix = ["qi", "hi", "d"][ty.scalar.bytes().ilog2() as usize];
            llvm.intrinsic(&of_width(&format!("vpermi2var.{suffix}"), vector_bytes), &[first, indices[0], second], ty)
        }
        _ => llvm.intrinsic(&of_width("permd", vector_bytes), &[pieces[0], indices[0]], ty),
    })
}

/// Reads each piece as it differs from the one before.
///
/// `pshufb` gives zero for a negative index, so only the differences up to the wanted piece count, and they add up to
/// that piece. No blend is needed.
fn chain<'c>(llvm: &Llvm<'_, 'c>, indices: Value<'c>, pieces: &[Value<'c>], vector_bytes: u32) -> Value<'c> {
    let (builder, name, ty) = (llvm.0, of_width("pshuf.b", vector_bytes), Scalar::I8.lanes(vector_bytes));
    let after = |values: &[Value<'c>]| after_all(values).unwrap_or(builder.cursor());
    let repeat = |&piece: &Value<'c>| {
        builder.at(after(&[piece]), || llvm.shuffle(piece, piece, (0..ty.lanes).map(|lane| lane % SHUFFLED)))
    };
    let mut differences: Vec<_> = pieces.iter().map(repeat).collect();
    builder.at(after(&differences), || {
        for index in (1..differences.len()).rev() {
            differences[index] = builder.prim(Prim::XorI, &differences[index - 1..=index]);
        }
    });
    // The modulus of a chain is all that a byte holds without its sign.
    let indices = builder.with_int(Prim::AndI, indices, i8::MAX.into());
    let read = |step: usize| {
        let within = builder.offset(indices, -i64::from(SHUFFLED) * step as i64);
        llvm.by_registers(&[within], ty.lanes, |within| llvm.intrinsic(&name, &[differences[step], within[0]], ty))
    };
    (1..pieces.len()).fold(read(0), |all, step| builder.prim(Prim::XorI, &[all, read(step)]))
}

/// The place just after the last of `values`, if one block defines them in this order. A table is mostly loaded ahead
/// of the loops, and what follows from it alone should be computed there too.
fn after_all<'c>(values: &[Value<'c>]) -> Option<Cursor<'c>> {
    let mut last = values[0].definition()?;
    for value in &values[1..] {
        let definition = value.definition()?;
        last = std::iter::successors(Some(last), |op: &Op<'c>| op.next()).find(|&op| op == definition)?;
    }
    last.next().map(Cursor::Before)
}
