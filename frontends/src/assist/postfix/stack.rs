//! The stack at a token, with a formula for each value.
//!
//! Every jump may fall through, and all paths must agree on the depth. So the way straight through the text always
//! shows the true depth, and the values are those of that way.

use std::rc::Rc;

use mlirexpr_dialects::limits;
use mlirexpr_dialects::operator::Operator;
use mlirexpr_dialects::ops::Rpn;

const MOST_SHOWN: usize = 12;
/// In a longer formula, the longest operands become `…`.
const LONGEST_FORMULA: usize = 72;

#[derive(Clone)]
struct Formula {
    text: Rc<str>,
    /// Whether it needs brackets beside a sign.
    has_sign: bool,
}

/// A line for each value after these words of a stage, from the top down, unless one of them is a mistake.
pub fn after<'a>(words: impl Iterator<Item = (&'a str, Option<&'a Rpn>)>) -> Option<Vec<String>> {
    let (mut stack, mut sorted) = (Vec::<Formula>::new(), 0);
    for (word, op) in words {
        let (op, effect) = (op?, op?.effect());
        let (base, top) = (stack.len().checked_sub(effect.takes)?, stack.len().saturating_sub(1));
        match op {
            Rpn::Dup { .. } => stack.push(stack[base].clone()),
            Rpn::Swap { .. } => stack.swap(base, top),
            Rpn::Sort { .. } | Rpn::ArgSort { .. } => {
                sorted += effect.takes;
                limits::SORTED_VALUES.check(sorted).ok()?;
                let operands = stack.split_off(base);
                let prefix = if matches!(op, Rpn::Sort { .. }) { "" } else { "index_of_" };
                let (whole, ranks) = (list(&operands), (1..=effect.leaves).rev());
                stack.extend(ranks.map(|rank| plain(format!("{prefix}nth_{rank}({whole})"))));
            }
            _ if effect.leaves == 0 => stack.truncate(base),
            _ => {
                let operands = stack.split_off(base);
                stack.push(apply(word, op, operands));
            }
        }
    }
    let shown = stack.iter().rev().take(MOST_SHOWN).map(|formula| formula.text.to_string());
    let below = stack.len().saturating_sub(MOST_SHOWN);
    Some(shown.chain((below > 0).then(|| format!("({below} more)"))).collect())
}

fn apply(word: &str, op: &Rpn, mut operands: Vec<Formula>) -> Formula {
    if operands.is_empty() {
        return plain(word.chars().take(LONGEST_FORMULA).collect());
    }
    let beside = |operand: &Formula| match operand.has_sign {
        true => format!("({})", operand.text),
        false => operand.text.to_string(),
    };
    let signed = |text: String| Formula { text: text.into(), has_sign: true };
    while operands.len() <= 3
        && operands.iter().map(|operand| operand.text.len()).sum::<usize>() > LONGEST_FORMULA
        && let Some(longest) = operands.iter_mut().max_by_key(|operand| operand.text.len())
    {
        *longest = plain("…".to_owned());
    }
    match (op, &operands[..]) {
        (Rpn::Apply { operator: Operator::Select }, [c, a, b]) => {
            signed(format!("{} ? {} : {}", beside(c), beside(a), beside(b)))
        }
        (Rpn::Apply { .. }, [a, b]) if !word.starts_with(char::is_alphabetic) => {
            signed(format!("{} {word} {}", beside(a), beside(b)))
        }
        _ => plain(format!("{word}({})", list(&operands))),
    }
}

fn plain(text: String) -> Formula {
    Formula { text: text.into(), has_sign: false }
}

/// The operands of a call, as many as fit.
fn list(operands: &[Formula]) -> String {
    let (mut parts, mut length) = (Vec::new(), 0);
    for operand in operands {
        length += operand.text.len();
        if length > LONGEST_FORMULA {
            parts.push("…");
            break;
        }
        parts.push(&operand.text);
    }
    parts.join(", ")
}
