//! Computes weighted sums of narrow integers with `pmaddubsw` and `pmaddwd`.
//!
//! Each multiplies two neighbouring lanes and adds the products in one lane of twice the width, so it widens,
//! multiplies and adds two terms at once. The sum comes out in two halves, which one shuffle at its end puts in order.

use mlirexpr_dialects::ir::{Block, Op, Scalar, Value};
use mlirexpr_dialects::ops::{Kind, Plane, Prim};
use mlirexpr_dialects::target::Target;

use super::intrinsics::of_width;
use super::lane_order::Permutations;
use crate::llvm::ops::Llvm;

/// What turns an unsigned 16-bit integer into a signed one.
const BIAS: i64 = 1 << 15;

/// A narrow vector times a weight.
#[derive(Clone, Copy)]
struct Term<'c> {
    factor: Value<'c>,
    weight: Weight<'c>,
    /// Whether the factor may be too large for `pmaddwd`, which takes a sign.
    needs_bias: bool,
}

#[derive(Clone, Copy)]
enum Weight<'c> {
    Constant(i64),
    Vector(Value<'c>),
}

/// How two terms come to lie side by side.
#[derive(Clone, Copy, PartialEq)]
enum Layout {
    /// They are interleaved, which the machine does within each 128 bits.
    Interleaved,
    /// They are taps of neighbouring columns, so the first holds the pairs of the even pixels, and the second those of
    /// the odd ones.
    Neighbours,
}

#[derive(Default)]
struct Sum<'c> {
    terms: Vec<Term<'c>>,
    /// The wide values that are no such term, with their factors.
    rest: Vec<(Value<'c>, i64)>,
    /// The instructions that the terms take as they stand, for each register of their narrow type.
    instructions: usize,
}

pub fn use_pairs<'c>(llvm: &Llvm<'_, 'c>, target: Target, block: Block<'c>) {
    let mut permutations = Permutations::default();
    for op in block.ops() {
        if !matches!(op.kind(), Kind::Prim(Prim::AddI | Prim::SubI)) {
            continue;
        }
        let (root, ty) = (op.result(), op.result().ty());
        let fills_registers = ty.lanes * ty.scalar.bytes() >= 2 * target.vector_bytes;
        if !matches!(ty.scalar, Scalar::I16 | Scalar::I32) || !fills_registers || is_inner(root) {
            continue;
        }
        llvm.0.before(op);
        let sum = Sum::of(llvm, root);
        let layouts = [Layout::Interleaved, Layout::Neighbours].into_iter();
        let plans = layouts.filter_map(|layout| Some((layout, pair_up(&sum.terms, layout)?)));
        if let Some((layout, pairs)) = plans.min_by_key(|(layout, pairs)| instructions(*layout, pairs))
            && instructions(layout, &pairs) < sum.instructions
        {
            let (halves, order) = sum.build(llvm, target, layout, &pairs);
            if sum.rest.is_empty() {
                permutations.replace(llvm.0, root, halves, order.into());
            } else {
                let rest = sum.rest.iter().map(|&(value, factor)| llvm.0.with_int(Prim::MulI, value, factor));
                let add = |total, term| llvm.0.prim(Prim::AddI, &[total, term]);
                root.replace_with(rest.fold(llvm.0.shuffle(halves, halves, order), add));
            }
        }
    }
}

/// The multiples that a value is the sum of.
fn parts(value: Value<'_>) -> Option<Vec<(Value<'_>, i64)>> {
    match value.as_prim()? {
        (Prim::AddI, terms) => Some(vec![(terms[0], 1), (terms[1], 1)]),
        (Prim::SubI, terms) => Some(vec![(terms[0], 1), (terms[1], -1)]),
        (Prim::MulI, factors) => Some(vec![(factors[0], factors[1].as_integer()?)]),
        _ => None,
    }
}

/// Whether a value is only a part of a larger sum in its block.
fn is_inner(value: Value<'_>) -> bool {
    let is_in_sum = |(user, _): (Op<'_>, _)| match user.kind() {
        Kind::Prim(Prim::AddI | Prim::SubI) => user.block() == value.block(),
        Kind::Prim(Prim::MulI) => parts(user.result()).is_some() && is_inner(user.result()),
        _ => false,
    };
    value.has_one_use() && value.uses().all(is_in_sum)
}

impl<'c> Sum<'c> {
    fn of(llvm: &Llvm<'_, 'c>, root: Value<'c>) -> Self {
        let (mut sum, wide) = (Self::default(), root.scalar());
        // Each with its factor, and whether that has taken a product which no term has been charged for.
        let mut pending = vec![(root, 1, false)];
        while let Some((value, factor, is_multiplied)) = pending.pop() {
            if let Some(parts) = parts(value).filter(|_| value == root || is_inner(value)) {
                let is_product = parts.len() == 1;
                pending.extend(parts.into_iter().enumerate().rev().map(|(index, (part, inner))| {
                    (part, wide.signed(wide.wrap(factor * inner)), is_product || (is_multiplied && index == 0))
                }));
            } else if let Some((term, widening)) = Term::of(llvm, value, factor) {
                sum.terms.push(term);
                sum.instructions += widening + 2 + if is_multiplied { 2 } else { 0 };
            } else {
                sum.rest.push((value, factor));
            }
        }
        sum
    }

    /// The sum of the terms, and the lane of it that holds each pixel.
    fn build(
        &self,
        llvm: &Llvm<'_, 'c>,
        target: Target,
        layout: Layout,
        pairs: &[[Term<'c>; 2]],
    ) -> (Value<'c>, Vec<u32>) {
        let (builder, narrow) = (llvm.0, pairs[0][0].factor.ty());
        let add = |a, b| builder.prim(Prim::AddI, &[a, b]);
        let [first, second] = [0, 1].map(|half| {
            pairs.iter().map(|&pair| products(llvm, target, layout, pair, half)).reduce(add).expect("there is a pair")
        });
        // The two halves of each register's pixels come to lie side by side, as a pack takes them.
        let (run, each) = (8 / narrow.scalar.bytes(), target.lanes_of(narrow.scalar) / 2);
        let registers =
            (0..narrow.lanes).map(|lane| lane / each % 2 * narrow.lanes / 2 + lane / (2 * each) * each + lane % each);
        let place = |pixel: u32| {
            let (register, pixel) = (pixel - pixel % (2 * each), pixel % (2 * each));
            register
                + match layout {
                    Layout::Interleaved => pixel / run % 2 * each + pixel / (2 * run) * run + pixel % run,
                    Layout::Neighbours => pixel % 2 * each + pixel / 2,
                }
        };
        let bias = self.terms.iter().map(|term| match term.weight {
            Weight::Constant(weight) if term.needs_bias => weight * BIAS,
            _ => 0,
        });
        let halves = builder.offset(builder.shuffle(first, second, registers), bias.sum());
        (halves, (0..narrow.lanes).map(place).collect())
    }
}

impl<'c> Term<'c> {
    /// `value * weight` as a term, and the instructions that would go with it.
    fn of(llvm: &Llvm<'_, 'c>, value: Value<'c>, weight: i64) -> Option<(Self, usize)> {
        let (prim, operands) = value.as_prim()?;
        if prim == Prim::MulI && weight == 1 && value.scalar() == Scalar::I32 && value.has_one_use() {
            let [(factor, widening), (other, _)] = [Self::of(llvm, operands[0], 1)?, Self::of(llvm, operands[1], 1)?];
            let is_plain = |term: Self| !term.needs_bias && matches!(term.weight, Weight::Constant(_));
            let term = Self { weight: Weight::Vector(other.factor), ..factor };
            return (is_plain(factor) && is_plain(other)).then_some((term, widening.max(2) + 2));
        }
        let (mut factor, is_signed) = (operands[0], prim == Prim::ExtSI);
        // `pmaddubsw` saturates, which two weights of this size cannot make it do.
        let most = match (prim, factor.scalar(), value.scalar()) {
            (Prim::ExtUI, Scalar::I8, Scalar::I16) => 64,
            (Prim::ExtUI | Prim::ExtSI, Scalar::I8 | Scalar::I16, Scalar::I32) => BIAS - 1,
            _ => return None,
        };
        let is_limited = matches!(factor.as_prim(), Some((Prim::MinUI, of)) if of[1].as_integer() >= Some(0));
        let needs_bias = factor.scalar() == Scalar::I16 && !is_signed && !is_limited;
        if value.scalar() == Scalar::I32 {
            factor = llvm.0.resize(factor, Scalar::I16, is_signed);
        }
        let term = Self { factor, weight: Weight::Constant(weight), needs_bias };
        (weight.abs() <= most).then_some((term, if value.has_one_use() { 2 } else { 1 }))
    }

    fn nothing(self) -> Self {
        Self { weight: Weight::Constant(0), ..self }
    }
}

/// Whether each lane of `right` is the next lane of `left`.
fn is_next<'c>(left: Value<'c>, right: Value<'c>) -> bool {
    let (Some(a), Some(b)) = (left.definition(), right.definition()) else { return false };
    let split = |index: Value<'c>| match index.as_prim() {
        Some((Prim::AddI, terms)) if let Some(offset) = terms[1].as_integer() => (terms[0], offset),
        _ => (index, 0),
    };
    match a.kind() {
        _ if a.kind() != b.kind() || left.ty() != right.ty() => false,
        // Nothing that is tapped is written by the same loop.
        Kind::Plane(Plane::Load) => {
            let ((column, offset), next) = (split(a.operand(1)), split(b.operand(1)));
            a.operand(0) == b.operand(0) && next == (column, offset + 1)
        }
        Kind::Prim(Prim::ExtUI) => is_next(a.operand(0), b.operand(0)),
        Kind::Prim(Prim::MinUI) => {
            let limit = a.operand(1).as_integer();
            limit.is_some() && limit == b.operand(1).as_integer() && is_next(a.operand(0), b.operand(0))
        }
        _ => false,
    }
}

/// The terms two by two. One that has no partner goes with itself, at a weight of 0.
fn pair_up<'c>(terms: &[Term<'c>], layout: Layout) -> Option<Vec<[Term<'c>; 2]>> {
    /// The search for neighbours takes time that grows with the square of this.
    const MOST_TERMS: usize = 128;
    if terms.len() < 2 {
        return None;
    } else if layout == Layout::Interleaved {
        return Some(terms.chunks(2).map(|pair| [pair[0], *pair.get(1).unwrap_or(&pair[0].nothing())]).collect());
    } else if terms.len() > MOST_TERMS || terms.iter().any(|term| matches!(term.weight, Weight::Vector(_))) {
        return None;
    }
    let (mut left, mut pairs) = (terms.to_vec(), Vec::new());
    while let Some(mut first) = left.len().checked_sub(1) {
        while let Some(before) = left.iter().position(|term| is_next(term.factor, left[first].factor)) {
            first = before;
        }
        let first = left.remove(first);
        let next =
            left.iter().position(|term| term.needs_bias == first.needs_bias && is_next(first.factor, term.factor));
        pairs.push([first, next.map_or(first.nothing(), |next| left.remove(next))]);
    }
    Some(pairs)
}

/// For each register of the narrow type.
fn instructions(layout: Layout, pairs: &[[Term<'_>; 2]]) -> usize {
    let (for_pair, to_order) = if layout == Layout::Interleaved { (6, 2) } else { (4, 4) };
    let biases = pairs.iter().flatten().filter(|term| term.needs_bias && !matches!(term.weight, Weight::Constant(0)));
    for_pair * pairs.len() + to_order + biases.count()
}

/// The sum of a pair's products, for one `half` of the pixels.
fn products<'c>(llvm: &Llvm<'_, 'c>, target: Target, layout: Layout, pair: [Term<'c>; 2], half: u32) -> Value<'c> {
    let (builder, ty) = (llvm.0, pair[0].factor.ty());
    let factors =
        pair.map(|term| if term.needs_bias { builder.with_int(Prim::XorI, term.factor, BIAS) } else { term.factor });
    let mut weights = pair.map(|term| match term.weight {
        Weight::Constant(weight) => builder.int(ty, weight),
        Weight::Vector(weights) => weights,
    });
    let run = 8 / ty.scalar.bytes();
    let interleave = |[a, b]: [Value<'c>; 2]| {
        let pixel = |pair: u32| (pair / run * 2 + half) * run + pair % run;
        builder.shuffle(a, b, (0..ty.lanes).map(|lane| lane % 2 * ty.lanes + pixel(lane / 2)))
    };
    let side_by_side = match layout {
        Layout::Interleaved => interleave(factors),
        // A term without a partner has the odd pixels in the second lane of each pair.
        Layout::Neighbours if pair[0].factor == pair[1].factor && half == 1 => {
            weights.reverse();
            factors[0]
        }
        Layout::Neighbours => factors[half as usize],
    };
    let (name, wide) = if ty.scalar == Scalar::I8 { ("pmadd.ub.sw", Scalar::I16) } else { ("pmadd.wd", Scalar::I32) };
    let (name, result) = (of_width(name, target.vector_bytes), wide.lanes(target.lanes_of(wide)));
    llvm.by_registers(&[side_by_side, interleave(weights)], 2 * result.lanes, |operands| {
        llvm.intrinsic(&name, operands, result)
    })
}
