//! Folds branches, and thins out what loops carry.
//!
//! Requires: structured control flow.
//! Ensures: no branch is on a constant or has only cheap arms; no loop carries a value that is unused or never
//! changes; invariant ops precede their loop; `while` loops test at the bottom.
//! Order: ends `structurize`, `unroll` and `promote-arrays`, and runs again once `simplify` has laid conditions bare.

mod branches;
mod conditions;
mod loops;
mod prune;

use mlirexpr_dialects::ir::{Block, Builder, Module, Op};
use mlirexpr_dialects::ops::{Flow, Kind};
use mlirexpr_dialects::{Diagnostic, Settings};

use crate::support::rewrite;

/// Each round is linear, and ordinary programs settle in three or four.
const ROUNDS: usize = 8;

pub fn simplify_control(module: &mut Module<'_>, _: &Settings) -> Result<(), Diagnostic> {
    for function in module.functions() {
        if is_structured(function) && has_regions(function) {
            simplify_function(module, function);
        }
    }
    Ok(())
}

pub fn is_structured(function: Op<'_>) -> bool {
    function.blocks().len() == 1
}

fn has_regions(function: Op<'_>) -> bool {
    function.body().ops().into_iter().any(|op| !op.blocks().is_empty())
}

pub fn simplify_function<'c>(module: &Module<'c>, function: Op<'c>) {
    let builder = module.builder();
    rewrite::tidy(module, function);
    for _ in 0..ROUNDS {
        if !(simplify_block(&builder, function.body()) | prune::prune(&builder, function)) {
            break;
        }
        rewrite::tidy(module, function);
    }
}

/// Goes forwards and from the inside out, so that each op sees simplified operands and regions.
fn simplify_block<'c>(builder: &Builder<'c>, block: Block<'c>) -> bool {
    let mut changed = false;
    for op in block.ops() {
        let Some((op, kind)) = rewrite::fold(builder, op) else { continue };
        changed |= match kind {
            Kind::Prim(prim) => conditions::fold(builder, op, prim),
            Kind::Flow(Flow::If) => {
                let inside = op.blocks().into_iter().fold(false, |changed, arm| simplify_block(builder, arm) | changed);
                branches::simplify(builder, op) | inside
            }
            Kind::Flow(Flow::While) => simplify_block(builder, op.body()) | loops::simplify(builder, op),
            _ => false,
        };
    }
    changed
}
