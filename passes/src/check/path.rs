//! Shows a path through a program in an error.

use mlirexpr_dialects::Diagnostic;
use mlirexpr_dialects::cfg::{Cfg, Node};

/// Marks the way that each branch on `path` goes, or on a long path, the last few.
pub fn show(mut error: Diagnostic, cfg: &Cfg<'_>, path: &[Node]) -> Diagnostic {
    const MOST_SHOWN: usize = 6;
    let turns: Vec<_> = path
        .windows(2)
        .filter_map(|step| {
            let branch = cfg.graph[step[0]].terminator();
            let &[then, otherwise] = branch.successors().as_slice() else { return None };
            (then != otherwise).then_some((branch, then == cfg.graph[step[1]]))
        })
        .collect();
    let hidden = turns.len().saturating_sub(MOST_SHOWN);
    for &(branch, holds) in &turns[hidden..] {
        let text = if holds { "when this jump is taken" } else { "when this jump is not taken" };
        error = error.label(branch, text);
    }
    if hidden > 0 { error.note(format!("{hidden} earlier branches of the path are not shown")) } else { error }
}
