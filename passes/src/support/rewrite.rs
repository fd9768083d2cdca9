//! Constant folding, value numbering and the removal of unused ops, which many passes end with.

use mlirexpr_dialects::ir::{Block, Builder, Module, Op, Value, Values};
use mlirexpr_dialects::ops::{Flow, Kernel, Kind, Prim};
use rustc_hash::FxHashMap;

/// Folds constants, merges equal pure ops and drops unused ones, in linear time.
pub fn tidy<'c>(module: &Module<'c>, function: Op<'c>) {
    let builder = module.builder();
    for block in function.blocks() {
        merge(&builder, block, &mut FxHashMap::default());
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

/// All that tells one pure op from another.
type Signature<'c> = (Kind, Values<'c>, mlirexpr_dialects::ir::Type);

fn merge<'c>(builder: &Builder<'c>, block: Block<'c>, seen: &mut FxHashMap<Signature<'c>, Op<'c>>) {
    let mut added = Vec::new();
    for op in block.ops() {
        let Some((op, kind)) = fold(builder, op) else { continue };
        if !kind.is_pure() {
            op.blocks().into_iter().for_each(|inner| merge(builder, inner, seen));
            continue;
        }
        let signature = (kind, op.operands(), op.result().ty());
        match seen.get(&signature) {
            Some(twin) => op.replace(&twin.results()),
            None => {
                added.push(signature.clone());
                seen.insert(signature, op);
            }
        }
    }
    for signature in added {
        seen.remove(&signature);
    }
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
        Kind::Kernel(Kernel::FailIf { .. }) if op.operand(0).as_constant() == Some(0) => {
            op.erase();
            None
        }
        _ => Some((op, kind)),
    }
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
