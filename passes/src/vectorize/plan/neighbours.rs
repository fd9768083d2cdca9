//! Finds the loads that read side by side, as every interpolation does.

use mlirexpr_dialects::format::Edge;
use mlirexpr_dialects::ir::{Block, Op, Scalar, Value};
use mlirexpr_dialects::ops::{ImageId, Prim};

use crate::analysis::range::Ranges;

/// Where a load reads: `offset` columns from `x`. Loads of one block that differ in nothing else are neighbours.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Site<'c> {
    block: Block<'c>,
    image: ImageId,
    edge: Edge,
    x: Value<'c>,
    is_signed: bool,
    offset: i64,
    y: Value<'c>,
}

impl<'c> Site<'c> {
    pub fn of(load: Op<'c>, image: ImageId, edge: Edge, ranges: &Ranges<'c>) -> Self {
        let read = |value, is_signed| {
            let unsigned = || ranges.unsigned(value).into_inner();
            if is_signed { ranges.signed(value).into_inner() } else { (unsigned().0 as i64, unsigned().1 as i64) }
        };
        // Looks through extensions, and through sums that do not wrap.
        let (mut x, mut offset) = (load.operand(0), 0);
        let mut is_signed = x.scalar() == Scalar::I32;
        while let Some((prim, operands)) = x.as_prim() {
            match prim {
                Prim::ExtUI => is_signed = false,
                Prim::ExtSI if is_signed => {}
                Prim::AddI if let Some(term) = operands[1].as_integer() => {
                    let (low, high) = read(operands[0], is_signed);
                    let least = if is_signed { -1 << (x.scalar().bits() - 1) } else { 0 };
                    if low + term < least || high + term >= least + (1 << x.scalar().bits()) {
                        break;
                    }
                    offset += term;
                }
                _ => break,
            }
            x = operands[0];
        }
        let is_signed = is_signed && read(x, true).0 < 0;
        Self { block: load.block(), image, edge, x, is_signed, offset, y: load.operand(1) }
    }

    /// The site `step` columns to the right.
    pub fn beside(self, step: i64) -> Self {
        Self { offset: self.offset + step, ..self }
    }
}
