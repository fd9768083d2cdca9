//! What each op needs of its lanes.

use mlirexpr_dialects::ir::{Op, Scalar, Value, Values};
use mlirexpr_dialects::ops::{Image, Kernel, Kind, Prim};

use crate::analysis::range::{Range, Ranges};
use crate::support::arithmetic::{fits_signed, fits_unsigned, lane_bits, lane_maximum};

/// How an op can be done in lanes narrower than 32 bits.
pub enum Method {
    /// The low bits of the result come from the low bits of the operands alone.
    Wrapping(Prim),
    /// The operands are read as numbers, and all lie in the range.
    Ordering(Prim, Range),
    /// A sum that is limited to the maximum of the lanes.
    SaturatingSum,
    /// A product of 16-bit lanes, shifted right by 16 and then by some more.
    HighProduct {
        product: Prim,
        shift: Prim,
        more: i64,
    },
    Read(Kernel),
}

pub struct Plan<'c> {
    pub method: Method,
    /// The values that the narrow op takes.
    pub operands: Values<'c>,
    /// The narrowest lanes that will do.
    pub bits: u32,
}

impl<'c> Plan<'c> {
    /// The plan for an op whose users need only the low `wanted` bits of its result.
    pub fn of(op: Op<'c>, kind: Kind, wanted: u32, ranges: &Ranges<'c>, images: &[Image]) -> Option<Self> {
        use Prim::*;
        let operands = op.operands();
        let is_wide = |value: Value<'c>| value.scalar() == Scalar::I32;
        let prim = match kind {
            Kind::Kernel(read @ (Kernel::Tap { image, .. } | Kernel::Load { image, .. })) if is_wide(op.result()) => {
                let bits = images[image].shape.format.stored_as().bits();
                return Some(Self { method: Method::Read(read), operands, bits });
            }
            Kind::Prim(ExtUI | ExtSI) if operands[0].scalar() != Scalar::Bool => return None,
            Kind::Prim(prim @ CmpI { .. }) if is_wide(operands[0]) => prim,
            Kind::Prim(prim) if is_wide(op.result()) => prim,
            _ => return None,
        };
        if let Some(plan) = Self::saturating_sum(prim, &operands, ranges) {
            return Some(plan);
        }
        if let Some(plan) = Self::high_product(prim, &operands, ranges) {
            return Some(plan);
        }
        let constant = operands.get(1).and_then(|operand| operand.as_integer());
        let least = match prim {
            ShlI | ShrSI | ShrUI => (constant? as u32 + 1).next_power_of_two().max(8),
            // Not every instruction set has a product of bytes.
            MulI if constant.is_none_or(|factor| factor.count_ones() != 1) => 16,
            DivUI | RemUI => 16,
            _ => 8,
        };
        let all = || operands.iter().map(|&operand| ranges.get(operand)).reduce(Range::join);
        let is_signed = match prim {
            AddI | SubI | MulI | AndI | OrI | XorI | ShlI | Select | ExtUI | ExtSI => {
                let bits = lane_bits(ranges.get(op.result())).min(wanted).max(least);
                return Some(Self { method: Method::Wrapping(prim), operands, bits });
            }
            CmpI { predicate } => predicate == predicate.signed(),
            MinSI | MaxSI | ShrSI | AbsI => true,
            MinUI | MaxUI | ShrUI | DivUI | RemUI | SubSatU | Average => false,
            _ => return None,
        };
        let range = all().filter(|range| is_signed || range.min >= 0.0)?;
        let holds = |bits| (is_signed && fits_signed(range, bits)) || (prim != AbsI && fits_unsigned(range, bits));
        let bits = [8, 16].into_iter().find(|&bits| bits >= least && holds(bits))?;
        Some(Self { method: Method::Ordering(prim, range), operands, bits })
    }

    fn saturating_sum(prim: Prim, operands: &[Value<'c>], ranges: &Ranges<'c>) -> Option<Self> {
        let (Prim::MinSI, &[sum, limit]) = (prim, operands) else { return None };
        let bits = [8, 16].into_iter().find(|&bits| limit.as_integer() == Some(lane_maximum(bits)))?;
        let terms: Values<'c> = match sum.as_prim()? {
            (Prim::AddI, terms) => terms,
            (Prim::MulI, factors) if factors[1].as_integer() == Some(2) => [factors[0]; 2][..].into(),
            _ => return None,
        };
        let all_fit = terms.iter().all(|&term| fits_unsigned(ranges.get(term), bits));
        all_fit.then_some(Self { method: Method::SaturatingSum, operands: terms, bits })
    }

    fn high_product(shift: Prim, operands: &[Value<'c>], ranges: &Ranges<'c>) -> Option<Self> {
        let (product, fits): (_, fn(Range, u32) -> bool) = match shift {
            Prim::ShrUI => (Prim::MulHighU, fits_unsigned),
            Prim::ShrSI => (Prim::MulHighS, fits_signed),
            _ => return None,
        };
        let more = operands[1].as_integer().filter(|count| (16..32).contains(count))? - 16;
        let (Prim::MulI, factors) = operands[0].as_prim()? else { return None };
        let all_fit = factors.iter().all(|&factor| fits(ranges.get(factor), 16));
        all_fit.then_some(Self { method: Method::HighProduct { product, shift, more }, operands: factors, bits: 16 })
    }
}

/// The op that does in narrow lanes what `prim` does on numbers in `range`.
pub fn in_lanes(prim: Prim, range: Range, bits: u32) -> Prim {
    match prim {
        // Only comparisons with a sign are one instruction on every target.
        _ if fits_signed(range, bits) && !matches!(prim, Prim::ShrSI if range.min >= 0.0) => match prim {
            Prim::CmpI { predicate } => predicate.signed().into(),
            _ => prim,
        },
        Prim::CmpI { predicate } => predicate.unsigned().into(),
        Prim::MinSI => Prim::MinUI,
        Prim::MaxSI => Prim::MaxUI,
        Prim::ShrSI => Prim::ShrUI,
        _ => prim,
    }
}
