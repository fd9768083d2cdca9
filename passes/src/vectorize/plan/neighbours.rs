//! Finds the loads that read side by side, as every interpolation does.

use mlirexpr_dialects::format::Edge;
use mlirexpr_dialects::ir::{Block, Op, Scalar, Value};
use mlirexpr_dialects::ops::{ImageId, Prim};

use crate::analysis::range::Ranges;

/// Where a load reads. Loads of one block that differ in nothing but their offsets are neighbours.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Site<'c> {
    block: Block<'c>,
    image: ImageId,
    edge: Edge,
    x: Coordinate<'c>,
    y: Coordinate<'c>,
}

impl<'c> Site<'c> {
    pub fn of(load: Op<'c>, image: ImageId, edge: Edge, ranges: &Ranges<'c>) -> Self {
        let [x, y] = [0, 1].map(|axis| Coordinate::of(load.operand(axis), ranges));
        Self { block: load.block(), image, edge, x, y }
    }

    pub fn image(self) -> ImageId {
        self.image
    }

    pub fn offsets(self) -> [i64; 2] {
        [self.x.offset, self.y.offset]
    }

    /// The site that its offsets count from.
    pub fn origin(self) -> Self {
        Self { x: Coordinate { offset: 0, ..self.x }, y: Coordinate { offset: 0, ..self.y }, ..self }
    }

    /// The site `step` columns to the right.
    pub fn beside(self, step: i64) -> Self {
        Self { x: Coordinate { offset: self.x.offset + step, ..self.x }, ..self }
    }
}

/// `offset` more than `base`.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Coordinate<'c> {
    base: Value<'c>,
    is_signed: bool,
    offset: i64,
}

impl<'c> Coordinate<'c> {
    /// Looks through extensions, and through sums that do not wrap.
    fn of(mut base: Value<'c>, ranges: &Ranges<'c>) -> Self {
        let read = |value, is_signed| {
            let unsigned = || ranges.unsigned(value).into_inner();
            if is_signed { ranges.signed(value).into_inner() } else { (unsigned().0 as i64, unsigned().1 as i64) }
        };
        let (mut is_signed, mut offset) = (base.scalar() == Scalar::I32, 0);
        while let Some((prim, operands)) = base.as_prim() {
            match prim {
                Prim::ExtUI => is_signed = false,
                Prim::ExtSI if is_signed => {}
                Prim::AddI | Prim::SubI if let Some(constant) = operands[1].as_integer() => {
                    let term = if prim == Prim::AddI { constant } else { -constant };
                    let (low, high) = read(operands[0], is_signed);
                    let least = if is_signed { -1 << (base.scalar().bits() - 1) } else { 0 };
                    if low + term < least || high + term >= least + (1 << base.scalar().bits()) {
                        break;
                    }
                    offset += term;
                }
                _ => break,
            }
            base = operands[0];
        }
        Self { base, is_signed: is_signed && read(base, true).0 < 0, offset }
    }
}
