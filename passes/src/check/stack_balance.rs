//! Checks the depth of the stack on every path.
//!
//! Requires: `rpn` IR. A function without `rpn` ops passes.
//! Ensures: no op takes more than the stack holds, all paths reach a block with the same depth, and
//! nothing is left at the end. Every jump counts as able to go both ways. The IR is unchanged.

use mlirexpr_dialects::cfg::{self, Cfg, Node};
use mlirexpr_dialects::ir::{Module, Op};
use mlirexpr_dialects::ops::{Kind, Rpn, StackEffect};
use mlirexpr_dialects::{Diagnostic, Settings};

use super::path;

pub fn stack_balance(module: &mut Module<'_>, _: &Settings) -> Result<(), Diagnostic> {
    module.functions().into_iter().try_for_each(|function| depths(&Cfg::new(function)).map(drop))
}

/// The depth of the stack at the start of each block that can run.
pub(super) fn depths(cfg: &Cfg<'_>) -> Result<Vec<Option<usize>>, Diagnostic> {
    let mut walk =
        Walk { cfg, depths: vec![None; cfg.graph.node_count()], parents: vec![None; cfg.graph.node_count()] };
    walk.depths[0] = Some(0);
    // Earlier blocks first, so that the fault that is reported is the first in the text.
    let mut pending = std::collections::BTreeMap::from([(cfg::entry(), 0)]);
    while let Some((node, depth)) = pending.pop_first() {
        let depth = walk.run(node, depth)?;
        for next in cfg.graph.neighbors(node) {
            match walk.depths[next.index()] {
                None => {
                    (walk.depths[next.index()], walk.parents[next.index()]) = (Some(depth), Some(node));
                    pending.insert(next, depth);
                }
                Some(expected) if expected != depth => return Err(walk.mismatch(next, expected, (node, depth))),
                Some(_) => {}
            }
        }
    }
    Ok(walk.depths)
}

struct Walk<'a, 'c> {
    cfg: &'a Cfg<'c>,
    depths: Vec<Option<usize>>,
    /// The block from which each was first reached.
    parents: Vec<Option<Node>>,
}

impl<'c> Walk<'_, 'c> {
    /// The depth at the end of a block.
    fn run(&self, node: Node, mut depth: usize) -> Result<usize, Diagnostic> {
        for (op, rpn) in self.ops(node) {
            let StackEffect { takes, leaves } = rpn.effect();
            if rpn == Rpn::Result && depth != 1 {
                return Err(self.wrong_end(node, op, depth, "exactly one"));
            }
            let rest = depth.checked_sub(takes).ok_or_else(|| self.show(underflow(op, &rpn, depth), node))?;
            depth = rest + leaves;
        }
        let last = self.cfg.graph[node].terminator();
        if depth != 0 && last.successors().is_empty() {
            return Err(self.wrong_end(node, last, depth, "none"));
        }
        Ok(depth)
    }

    fn ops(&self, node: Node) -> impl Iterator<Item = (Op<'c>, Rpn)> + use<'c> {
        let ops = self.cfg.graph[node].ops().into_iter();
        ops.filter_map(|op| if let Kind::Rpn(rpn) = op.kind() { Some((op, rpn)) } else { None })
    }

    fn path(&self, node: Node) -> Vec<Node> {
        let mut path: Vec<_> = std::iter::successors(Some(node), |node| self.parents[node.index()]).collect();
        path.reverse();
        path
    }

    fn show(&self, error: Diagnostic, node: Node) -> Diagnostic {
        path::show(error, self.cfg, &self.path(node))
    }

    fn mismatch(&self, target: Node, expected: usize, (from, depth): (Node, usize)) -> Diagnostic {
        let block = self.cfg.graph[target];
        let place = block.first().unwrap_or(block.terminator());
        let mut error = Diagnostic::error("paths meet with different numbers of values on the stack");
        let (mut meeting, mut jumps) = ("the paths meet here".to_owned(), Vec::new());
        for (node, depth) in
            self.parents[target.index()].map(|first| (first, expected)).into_iter().chain([(from, depth)])
        {
            let last = self.cfg.graph[node].terminator();
            match last.successors().as_slice() {
                &[taken, _] if taken == block => jumps.push((last, format!("this jump brings {}", values(depth)))),
                _ => meeting = format!("the tokens before this leave {}", values(depth)),
            }
        }
        error = error.label(place, meeting);
        jumps.into_iter().fold(error, |error, (jump, text)| error.label(jump, text))
    }

    /// Marks the ops that pushed the values that are left, as many as are worth showing.
    fn wrong_end(&self, node: Node, end: Op<'c>, depth: usize, wanted: &str) -> Diagnostic {
        const MOST_SHOWN: usize = 4;
        let message = format!("the program ends with {} on the stack, and must leave {wanted}", values(depth));
        let mut pushers = Vec::new();
        for (op, rpn) in self.path(node).into_iter().flat_map(|node| self.ops(node)).take_while(|&(op, _)| op != end) {
            let (StackEffect { takes, leaves }, height) = (rpn.effect(), pushers.len());
            match rpn {
                Rpn::Dup { .. } => pushers.push(op),
                Rpn::Swap { .. } => pushers.swap(height - takes, height - 1),
                _ => drop(pushers.splice(height - takes.., std::iter::repeat_n(op, leaves))),
            }
        }
        pushers.dedup();
        let shown = pushers.iter().rev().take(MOST_SHOWN);
        let error = shown.fold(Diagnostic::error(message), |error, &op| error.label(op, "left by this"));
        let error = match depth {
            0 => error.label(end, "the stack is empty here"),
            _ => error.help("an operator may be missing; `drop` discards a value"),
        };
        self.show(error, node)
    }
}

fn underflow(op: Op<'_>, rpn: &Rpn, depth: usize) -> Diagnostic {
    let (needs, holds) = (values(rpn.effect().takes), values(depth));
    let error = Diagnostic::error(format!("`{rpn}` needs {needs} on the stack, and finds {holds}")).at(op);
    let operand_follows = op.next().is_some_and(
        |next| matches!(next.kind(), Kind::Rpn(next) if next.effect() == StackEffect { takes: 0, leaves: 1 }),
    );
    match rpn {
        Rpn::Apply { operator } if operator.arity() == 2 && depth == 1 && operand_follows => {
            error.help(format!("postfix puts the operator last, as in `x y {operator}`; infix text needs `infix=1`"))
        }
        _ => error,
    }
}

fn values(count: usize) -> String {
    match count {
        0 => "no value".to_owned(),
        1 => "1 value".to_owned(),
        _ => format!("{count} values"),
    }
}
