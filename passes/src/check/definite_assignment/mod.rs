//! Checks that every path assigns a variable before it reads it, and allocates an array before it uses it.
//!
//! Requires: `pixel` IR with `cf`.
//! Ensures: nothing is live at the start of a function. `proof/DefiniteAssignment.v` proves that this is
//! enough. Every branch counts as able to go both ways. The IR is unchanged.

use mlirexpr_dialects::cfg::{self, Cfg, Node};
use mlirexpr_dialects::ir::{Module, Op};
use mlirexpr_dialects::ops::{Kind, Pixel, Symbol};
use mlirexpr_dialects::{Diagnostic, Settings, spelling};
use petgraph::graph::DiGraph;
use rustc_hash::{FxHashMap, FxHashSet};

use super::path;
use crate::analysis::liveness::{self, Accesses, BATCH};

#[cfg(test)]
mod tests;

/// Variables and arrays have a namespace each.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Name {
    Variable(Symbol),
    Array(Symbol),
}

pub fn definite_assignment(module: &mut Module<'_>, _: &Settings) -> Result<(), Diagnostic> {
    module.functions().into_iter().try_for_each(|function| check(&Cfg::new(function)))
}

fn check(cfg: &Cfg<'_>) -> Result<(), Diagnostic> {
    let (mut indices, mut names, mut accesses) = (FxHashMap::default(), Vec::new(), Vec::new());
    for node in cfg.graph.node_indices() {
        for (name, is_assignment) in cfg.graph[node].ops().into_iter().filter_map(access) {
            let index = *indices.entry(name).or_insert_with_key(|name| {
                names.push(name.clone());
                accesses.push(Accesses::default());
                names.len() - 1
            });
            accesses[index].note(node, is_assignment);
        }
    }
    match find_fault(&cfg.graph, &accesses) {
        Some((index, path)) => Err(report(cfg, &names[index], &names, &path)),
        None => Ok(()),
    }
}

/// What an op touches, and whether it assigns it.
fn access(op: Op<'_>) -> Option<(Name, bool)> {
    let Kind::Pixel(op) = op.kind() else { return None };
    Some(match op {
        Pixel::Get { variable } => (Name::Variable(variable), false),
        Pixel::Set { variable } => (Name::Variable(variable), true),
        Pixel::Element { array } | Pixel::SetElement { array } => (Name::Array(array), false),
        Pixel::Allocate { array, .. } | Pixel::Resize { array } => (Name::Array(array), true),
        _ => return None,
    })
}

/// The first variable that can be read unassigned, and a shortest path on which it is.
fn find_fault<N>(graph: &DiGraph<N, ()>, variables: &[Accesses]) -> Option<(usize, Vec<Node>)> {
    let (indices, exposed): (Vec<_>, Vec<_>) =
        variables.iter().enumerate().filter(|(_, accesses)| !accesses.reads.is_empty()).unzip();
    let index = exposed.chunks(BATCH).zip(indices.chunks(BATCH)).find_map(|(batch, indices)| {
        let unassigned = liveness::live_in(graph, batch)[cfg::entry().index()];
        (unassigned != 0).then(|| indices[unassigned.trailing_zeros() as usize])
    })?;
    let [reads, assigns] = [&variables[index].reads, &variables[index].assigns].map(FxHashSet::from_iter);
    let path = cfg::shortest_path(graph, |node| !assigns.contains(&node), |node| reads.contains(&node));
    Some((index, path.expect("a path leads from where a variable is live to a read")))
}

fn report(cfg: &Cfg<'_>, name: &Name, names: &[Name], path: &[Node]) -> Diagnostic {
    let (symbol, kind, read, assigned) = match name {
        Name::Variable(symbol) => (symbol, "variable", "read", "assigned"),
        Name::Array(symbol) => (symbol, "array", "used", "allocated"),
    };
    let find = |node: Node, wanted: bool| {
        let is_wanted = |&op: &Op<'_>| access(op).is_some_and(|access| access.0 == *name && access.1 == wanted);
        cfg.graph[node].ops().into_iter().find(is_wanted)
    };
    let reader = path.last().and_then(|&node| find(node, false)).expect("the path ends in a read");
    let Some(assignment) = cfg.graph.node_indices().find_map(|node| find(node, true)) else {
        let error = Diagnostic::error(format!("the {kind} `{symbol}` is {read} but never {assigned}")).at(reader);
        return match lookalike(symbol, names) {
            Some(near) => error.help(format!("did you mean `{near}`?")),
            None => error,
        };
    };
    let verb = if path.len() == 1 { "is" } else { "may be" };
    let error = Diagnostic::error(format!("the {kind} `{symbol}` {verb} {read} before it is {assigned}")).at(reader);
    path::show(error, cfg, path).label(assignment, format!("{assigned} here"))
}

fn lookalike(symbol: &Symbol, names: &[Name]) -> Option<String> {
    let others = names.iter().map(|(Name::Variable(other) | Name::Array(other))| other);
    spelling::nearest(&symbol.name, others.filter(|other| other.scope == symbol.scope).map(|other| &other.name))
}
