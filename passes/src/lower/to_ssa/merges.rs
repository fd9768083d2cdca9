//! Finds where different values of a variable meet: its iterated dominance frontier, where it is live.

use mlirexpr_dialects::cfg::{Cfg, Node};
use mlirexpr_dialects::{Diagnostic, limits};
use petgraph::algo::dominators::Dominators;

use crate::analysis::liveness::{self, Accesses, BATCH};

/// For each block, the variables that need an argument there.
pub fn place(
    cfg: &Cfg<'_>,
    dominators: &Dominators<Node>,
    variables: &[Accesses],
) -> Result<Vec<Vec<usize>>, Diagnostic> {
    let blocks = cfg.graph.node_count();
    let mut merges = vec![Vec::new(); blocks];
    // The only block that assigns a variable dominates every read of it.
    let (numbers, contested): (Vec<_>, Vec<_>) = variables
        .iter()
        .enumerate()
        .filter(|(_, accesses)| accesses.assigns.len() > 1 && !accesses.reads.is_empty())
        .unzip();
    if contested.is_empty() {
        return Ok(merges);
    }
    let frontiers = frontiers(cfg, dominators)?;
    let mut total = 0;
    for (batch, numbers) in contested.chunks(BATCH).zip(numbers.chunks(BATCH)) {
        let live = liveness::live_in(&cfg.graph, batch);
        let assigned = liveness::by_block(blocks, batch, |accesses| &accesses.assigns);
        let mut merged = vec![0; blocks];
        let mut pending: Vec<_> = cfg.graph.node_indices().zip(assigned).filter(|&(_, changed)| changed != 0).collect();
        while let Some((node, changed)) = pending.pop() {
            for &join in &frontiers[node.index()] {
                let new = changed & live[join.index()] & !merged[join.index()];
                if new != 0 {
                    merged[join.index()] |= new;
                    pending.push((join, new));
                }
            }
        }
        for (node, merged) in cfg.graph.node_indices().zip(merged).filter(|&(_, merged)| merged != 0) {
            total += merged.count_ones() as usize;
            limits::MERGES.check(total).map_err(|error| error.at(cfg.graph[node].terminator()))?;
            let chosen = numbers.iter().enumerate().filter(|(bit, _)| merged >> bit & 1 == 1);
            merges[node.index()].extend(chosen.map(|(_, &number)| number));
        }
    }
    Ok(merges)
}

/// The dominance frontier of each block, by the method of Cooper, Harvey and Kennedy.
fn frontiers(cfg: &Cfg<'_>, dominators: &Dominators<Node>) -> Result<Vec<Vec<Node>>, Diagnostic> {
    let parents: Vec<_> = cfg.graph.node_indices().map(|node| dominators.immediate_dominator(node)).collect();
    let mut frontiers = vec![Vec::new(); cfg.graph.node_count()];
    let mut total = 0;
    for join in cfg.graph.node_indices() {
        for before in cfg.predecessors(join) {
            for node in std::iter::successors(Some(before), |node| parents[node.index()]) {
                if Some(node) == parents[join.index()] || frontiers[node.index()].last() == Some(&join) {
                    break;
                }
                frontiers[node.index()].push(join);
                total += 1;
            }
        }
        limits::CROSSINGS.check(total).map_err(|error| error.at(cfg.graph[join].terminator()))?;
    }
    Ok(frontiers)
}
