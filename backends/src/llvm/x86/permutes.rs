//! `plane.permute`, in each form that a row of x86 lists.
//!
//! `pshufb` reads only 16 bytes, but gives zero for a negative index. So a chain of them reads each piece of a table as
//! it differs from the one before: only the differences up to the wanted piece count, and they add up to that piece.
//! No blend is needed.

use mlirexpr_dialects::ir::{Cursor, Scalar, Value};
use mlirexpr_dialects::ops::Prim;
use mlirexpr_dialects::target::Target;

use super::intrinsics::of_width;
use crate::llvm::ops::Llvm;

/// The table of one `pshufb`, of which each such part of a register needs its own copy.
const SHUFFLED: u32 = 16;

pub fn arrange<'c>(llvm: &Llvm<'_, 'c>, target: Target, pieces: &[Value<'c>]) -> Vec<Value<'c>> {
    if !is_chain(target, pieces[0].scalar()) {
        return pieces.to_vec();
    }
    let builder = llvm.0;
    // Straight after its load, which it then becomes a part of.
    let repeat = |&piece: &Value<'c>| {
        let place = piece.definition().and_then(|op| op.next()).map_or(builder.cursor(), Cursor::Before);
        builder.at(place, || llvm.shuffle(piece, piece, (0..target.vector_bytes).map(|lane| lane % SHUFFLED)))
    };
    let mut registers: Vec<_> = pieces.iter().map(repeat).collect();
    for index in (1..registers.len()).rev() {
        registers[index] = builder.prim(Prim::XorI, &registers[index - 1..=index]);
    }
    registers
}

pub fn read<'c>(llvm: &Llvm<'_, 'c>, target: Target, indices: Value<'c>, registers: &[Value<'c>]) -> Value<'c> {
    let (builder, ty) = (llvm.0, registers[0].ty());
    let apply = |name: &str, indices: Value<'c>, first: Value<'c>, others: &[Value<'c>]| {
        let name = of_width(name, target.vector_bytes);
        llvm.by_registers(&[indices], ty.lanes, |indices| {
            llvm.intrinsic(&name, &[&[first], indices, others].concat(), ty)
        })
    };
    match *registers {
        _ if is_chain(target, ty.scalar) => {
            // The modulus of a chain is all that a byte holds without its sign.
            let indices = builder.with_int(Prim::AndI, indices, i8::MAX.into());
            let link = |step: usize| {
                apply("pshuf.b", builder.offset(indices, -i64::from(SHUFFLED) * step as i64), registers[step], &[])
            };
            (1..registers.len()).fold(link(0), |all, step| builder.prim(Prim::XorI, &[all, link(step)]))
        }
        [first, second] => {
            let name = ["vpermi2var.qi", "vpermi2var.hi", "vpermi2var.d"][ty.scalar.bytes().ilog2() as usize];
            apply(name, indices, first, &[second])
        }
        _ => apply("permd", indices, registers[0], &[]),
    }
}

fn is_chain(target: Target, lane: Scalar) -> bool {
    target.permute_of(lane).is_some_and(|form| form.step < form.entries)
}
