//! Builds the function of one stage.

use mlirexpr_dialects::ir::{Location, Module, Scalar};
use mlirexpr_dialects::operator::Operator;
use mlirexpr_dialects::ops::{Flow, Rpn};
use mlirexpr_dialects::settings::Mode;
use mlirexpr_dialects::{Diagnostic, Function, limits};
use rustc_hash::FxHashMap;

use super::stage::{Stage, Token};

pub fn stage(module: &Module<'_>, index: usize, stage: &Stage, mode: Mode) -> Result<(), Diagnostic> {
    let builder = module.builder();
    let locate = |span| builder.locate(Location::new(module.context(), span));
    let (labels, block_count) = number_blocks(&stage.tokens)?;
    locate(stage.tokens.first().map_or(stage.end, |first| first.span));
    let function = builder.function(&format!("stage{index}"), None, &[], &[]);
    let blocks: Vec<_> =
        std::iter::once(function.body()).chain((1..block_count).map(|_| builder.block(function))).collect();

    let mut current = 0;
    builder.at_end(blocks[current]);
    let mut tokens = stage.tokens.iter().peekable();
    while let Some(Token { op, span }) = tokens.next() {
        let is_pow = |next: &&Token| next.op == Rpn::Apply { operator: Operator::Math(Function::Pow) };
        if let Rpn::Number { value, integer } = *op
            && let Some(pow) = tokens.next_if(is_pow)
        {
            locate(span.to(pow.span));
            builder.effect(Rpn::Power { value, integer }, &[]);
            continue;
        }
        locate(*span);
        match op {
            Rpn::Test { label } => {
                let taken = builder.value(op.clone(), &[], Scalar::Bool);
                current += 1;
                builder.branch(taken, [(blocks[labels[label.as_str()]], &[]), (blocks[current], &[])]);
                builder.at_end(blocks[current]);
                continue;
            }
            Rpn::Label { name } if labels[name.as_str()] != current => {
                current += 1;
                builder.jump(blocks[current], &[]);
                builder.at_end(blocks[current]);
            }
            _ => {}
        }
        builder.effect(op.clone(), &[]);
    }
    locate(stage.end);
    if mode != Mode::Frame {
        builder.effect(Rpn::Result, &[]);
    }
    builder.effect(Flow::Return, &[]);
    Ok(())
}

/// The block of each label, and the number of blocks. Nothing may jump to the first.
fn number_blocks(tokens: &[Token]) -> Result<(FxHashMap<&str, usize>, usize), Diagnostic> {
    let mut labels = FxHashMap::default();
    let (mut current, mut is_fresh) = (0, false);
    for Token { op, span } in tokens {
        match op {
            Rpn::Label { name } => {
                current += usize::from(!is_fresh);
                labels.insert(name.as_str(), current);
            }
            Rpn::Test { .. } => current += 1,
            _ => {}
        }
        is_fresh = matches!(op, Rpn::Label { .. } | Rpn::Test { .. });
        limits::BLOCKS.check(current + 1).map_err(|error| error.at(*span))?;
    }
    Ok((labels, current + 1))
}
