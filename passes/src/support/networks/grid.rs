//! Selection by sorting across the runs.
//!
//! Set the runs side by side as columns, and sort each row: the columns stay sorted. A cell then has a rectangle of
//! values beneath it and another above it, which rules most cells out at once.

use std::cmp::Reverse;

use super::circuit::{Builder, Circuit, Wire, split};
use super::merge;
use super::prune::Cases;

/// The rows of runs that stand side by side as columns, and circuits for the `ranks` once each row is sorted.
pub(super) fn select(runs: &[usize], ranks: &[usize], prunes: bool) -> (Vec<Vec<Wire>>, Vec<Circuit>) {
    // With the longest first, the missing cells behave as infinities would.
    let mut columns = split(runs);
    columns.sort_by_key(|column| Reverse(column.len()));
    let row = |index: usize| columns.iter().filter_map(|column| column.get(index).copied()).collect();
    let rows: Vec<Vec<Wire>> = (0..columns[0].len()).map(row).collect();

    let mut candidates = [&columns, &rows].map(|lines| from_tableau(lines, ranks)).to_vec();
    if prunes && let Some(cases) = Cases::of_tableau(&columns, ranks, candidates[0].len()) {
        candidates = candidates.into_iter().map(|circuit| cases.prune(circuit)).collect();
    }
    (rows, candidates)
}

/// Selects from cells that ascend along each line and from each line to the next.
fn from_tableau(lines: &[Vec<Wire>], ranks: &[usize]) -> Circuit {
    let count = lines.iter().map(Vec::len).sum();
    let mut below = 0;
    let mut runs = Vec::new();
    for (index, line) in lines.iter().enumerate() {
        let least_rank = |place: usize| (index + 1) * (place + 1) - 1;
        let greatest_rank =
            |place| count - lines[index..].iter().map(|line| line.len().saturating_sub(place)).sum::<usize>();
        let too_low = (0..line.len()).take_while(|&place| greatest_rank(place) < ranks[0]).count();
        let end = (0..line.len()).take_while(|&place| least_rank(place) <= ranks[ranks.len() - 1]).count();
        below += too_low;
        runs.push(line[too_low..end].to_vec());
    }
    let mut builder = Builder::new(count);
    let outputs = merge::select(&mut builder, runs, &ranks.iter().map(|rank| rank - below).collect::<Vec<_>>());
    builder.finish(outputs)
}
