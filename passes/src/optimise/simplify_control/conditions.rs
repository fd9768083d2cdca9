//! Folds the selects and the logic that branches leave behind.

use mlirexpr_dialects::ir::{Builder, Op, Scalar, Value};
use mlirexpr_dialects::ops::Prim;

/// A condition with its negations taken off, and whether there was an even number of them.
pub fn polarity(mut condition: Value<'_>) -> (Value<'_>, bool) {
    let mut positive = true;
    while let Some((Prim::XorI, operands)) = condition.as_prim()
        && operands[1].as_constant() == Some(1)
    {
        (condition, positive) = (operands[0], !positive);
    }
    (condition, positive)
}

/// `condition ? then : otherwise`, in the simplest form.
pub fn choose<'c>(builder: &Builder<'c>, condition: Value<'c>, [then, otherwise]: [Value<'c>; 2]) -> Value<'c> {
    let (condition, positive) = polarity(condition);
    let [then, otherwise] = if positive { [then, otherwise] } else { [otherwise, then] };
    without_select(builder, condition, then, otherwise).unwrap_or_else(|| builder.select(condition, then, otherwise))
}

fn without_select<'c>(builder: &Builder<'c>, condition: Value<'c>, a: Value<'c>, b: Value<'c>) -> Option<Value<'c>> {
    // Of two equal constants, or two poisons, either will do.
    if a == b || b.is_poison() || a.as_constant().is_some_and(|bits| b.as_constant() == Some(bits)) {
        return Some(a);
    } else if a.is_poison() {
        return Some(b);
    } else if a.scalar() != Scalar::Bool {
        return None;
    }
    let known = |value: Value<'c>, holds: bool| match polarity(value) {
        (base, positive) if base == condition => Some(positive == holds),
        _ => value.as_constant().map(|bits| bits != 0),
    };
    Some(match (known(a, true), known(b, false)) {
        (Some(true), Some(false)) => condition,
        (Some(false), Some(true)) => builder.not(condition),
        (Some(same), Some(_)) => builder.constant(Scalar::Bool, same.into()),
        (Some(true), None) => builder.or(condition, b),
        (Some(false), None) => builder.and(builder.not(condition), b),
        (None, Some(true)) => builder.or(builder.not(condition), a),
        (None, Some(false)) => builder.and(condition, a),
        (None, None) => return None,
    })
}

/// Replaces a select or a logical op by something simpler, and says whether it did.
pub fn fold<'c>(builder: &Builder<'c>, op: Op<'c>, prim: Prim) -> bool {
    builder.before(op);
    let simpler = match prim {
        Prim::Select => without_select(builder, op.operand(0), op.operand(1), op.operand(2)),
        _ if op.result().scalar() != Scalar::Bool => None,
        Prim::XorI => {
            Some(polarity(op.result())).filter(|&(base, even)| even && base != op.result()).map(|(base, _)| base)
        }
        Prim::AndI | Prim::OrI => {
            let (a, b, neutral) = (op.operand(0), op.operand(1), u64::from(prim == Prim::AndI));
            let absorb =
                |constant: Value<'c>, other| Some(if constant.as_constant()? == neutral { other } else { constant });
            absorb(a, b).or_else(|| absorb(b, a)).or((a == b).then_some(a))
        }
        _ => None,
    };
    simpler.inspect(|&value| op.replace(&[value])).is_some()
}
