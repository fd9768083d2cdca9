//! Constant folding, value numbering and the removal of unused ops, which many passes end with.

use mlirexpr_dialects::ir::{Block, Builder, Module, Op, Scalar, Value, Values};
use mlirexpr_dialects::ops::{Flow, Kernel, Kind, Prim};

use super::numbering::{Expression, Numbering};

/// Folds constants, merges equal pure ops and drops unused ones, in linear time.
pub fn tidy<'c>(module: &Module<'c>, function: Op<'c>) {
    let builder = module.builder();
    for block in function.blocks() {
        merge(&builder, block, &mut Numbering::default());
    }
    drop_unused(function);
}

/// Erases the ops inside `parent` that have no effect and no use.
pub fn drop_unused(parent: Op<'_>) {
    // Backwards, so that users go before what they use, and an arm's ops before their branch.
    for op in parent.nested().into_iter().rev() {
        if op.is_unused() && is_removable(op) {
            op.erase();
        }
    }
}

fn is_removable(op: Op<'_>) -> bool {
    match op.kind() {
        Kind::Flow(Flow::If) => op
            .nested()
            .into_iter()
            .all(|inner| matches!(inner.kind(), Kind::Flow(Flow::If | Flow::Yield)) || is_removable(inner)),
        Kind::Kernel(Kernel::Element { .. } | Kernel::Length { .. }) => true,
        kind => kind.is_pure(),
    }
}

fn merge<'c>(builder: &Builder<'c>, block: Block<'c>, seen: &mut Numbering<Op<'c>, Value<'c>>) {
    let outside = seen.len();
    for op in block.ops() {
        let Some((op, kind)) = fold(builder, op) else { continue };
        if !kind.is_pure() {
            op.blocks().into_iter().for_each(|inner| merge(builder, inner, seen));
            continue;
        }
        let number = seen.number(Expression::new(kind, op.operands(), Some(op.result().ty())), op);
        let first = *seen.origin(number);
        if first != op {
            op.replace(&first.results());
        }
    }
    seen.truncate(outside);
}

/// The op that stands where `op` stood once it is folded, if any does.
pub fn fold<'c>(builder: &Builder<'c>, op: Op<'c>) -> Option<(Op<'c>, Kind)> {
    let kind = op.kind();
    match kind {
        Kind::Prim(Prim::Select) if let Some(holds) = op.operand(0).as_constant() => {
            op.replace(&[op.operand(if holds != 0 { 1 } else { 2 })]);
            None
        }
        Kind::Prim(prim) if let Some(bits) = evaluate(prim, op, Value::as_constant) => {
            builder.before(op);
            let constant = builder.constant(op.result().ty(), bits);
            op.replace(&[constant]);
            Some((constant.definition()?, Kind::Constant(bits)))
        }
        Kind::Kernel(ref sort @ (Kernel::Sort | Kernel::ArgSort)) if let Some(order) = order_of_constants(op) => {
            builder.before(op);
            let result = |index: usize| match sort {
                Kernel::Sort => op.operand(index),
                _ => builder.int(Scalar::I32, index as i64),
            };
            op.replace(&order.into_iter().map(result).collect::<Values>());
            None
        }
        Kind::Kernel(Kernel::FailIf { .. }) if op.operand(0).as_constant() == Some(0) => {
            op.erase();
            None
        }
        _ => Some((op, kind)),
    }
}

/// The indices of a sort's operands in stable ascending order, with NaN last, if all are constants.
fn order_of_constants(sort: Op<'_>) -> Option<Vec<usize>> {
    // Every `i32` is a float64.
    let number = |value: Value<'_>| value.as_float().or_else(|| Some(value.as_integer()? as f64));
    let numbers = sort.operands().into_iter().map(number).collect::<Option<Vec<_>>>()?;
    let mut order: Vec<_> = (0..numbers.len()).collect();
    order
        .sort_by(|&a, &b| numbers[a].partial_cmp(&numbers[b]).unwrap_or(numbers[a].is_nan().cmp(&numbers[b].is_nan())));
    Some(order)
}

/// The result of a primitive whose operands are all `known`.
pub fn evaluate<'c>(prim: Prim, op: Op<'c>, known: impl Fn(Value<'c>) -> Option<u64>) -> Option<u64> {
    let operands = op.operands();
    let mut bits = [0; 3];
    for (bits, operand) in bits.iter_mut().zip(&operands) {
        *bits = known(*operand)?;
    }
    Some(prim.evaluate(bits, operands[0].scalar(), op.result().scalar()))
}
