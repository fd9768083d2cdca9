//! Selection by merging sorted runs two at a time.

use super::circuit::{Builder, Extreme, Wire};

/// The `ranks` of all the values in `runs`.
pub(super) fn select(builder: &mut Builder, mut runs: Vec<Vec<Wire>>, ranks: &[usize]) -> Vec<Wire> {
    let (first, last) = (ranks[0], ranks[ranks.len() - 1]);
    // How many values have been dropped for lying below every wanted rank.
    let mut below = 0;
    loop {
        // A value that has too many of its own run beneath it or above it cannot be wanted. Each one that goes may rule
        // out more.
        loop {
            let count: usize = runs.iter().map(Vec::len).sum();
            let mut left = count;
            for run in &mut runs {
                let too_high = run.len().saturating_sub(last - below + 1);
                run.truncate(run.len() - too_high);
                left -= too_high;
                let too_low = run.len().saturating_sub(left - (first - below));
                run.drain(..too_low);
                (left, below) = (left - too_low, below + too_low);
            }
            if left == count {
                break;
            }
        }
        runs.retain(|run| !run.is_empty());
        // As in Huffman's code, the shortest go first. Neighbours stay together, which spares an argsort its ties.
        let Some(at) = (1..runs.len()).min_by_key(|&at| runs[at - 1].len() + runs[at].len()) else {
            return ranks.iter().map(|&rank| runs[0][rank - below]).collect();
        };
        let second = runs.remove(at);
        if runs.len() == 1 && first == last {
            return vec![one_rank(builder, &runs[0], &second, first - below)];
        }
        runs[at - 1] = odd_even(builder, &runs[at - 1], &second);
    }
}

/// The least, over every way to take `rank + 1` values from the fronts of the runs, of the greatest value taken.
fn one_rank(builder: &mut Builder, a: &[Wire], b: &[Wire], rank: usize) -> Wire {
    let ways = (rank + 1).saturating_sub(b.len())..=a.len().min(rank + 1);
    let mut wires: Vec<_> = ways
        .map(|taken| match (a[..taken].last(), b[..rank + 1 - taken].last()) {
            (Some(&a), Some(&b)) => builder.add(Extreme::Max, a, b),
            (a, b) => *a.or(b).expect("a value is taken"),
        })
        .collect();
    while wires.len() > 1 {
        let least = |pair: &[Wire]| if let &[a, b] = pair { builder.add(Extreme::Min, a, b) } else { pair[0] };
        wires = wires.chunks(2).map(least).collect();
    }
    wires[0]
}

/// Batcher's odd-even merge, for runs of any lengths.
fn odd_even(builder: &mut Builder, a: &[Wire], b: &[Wire]) -> Vec<Wire> {
    match (a, b) {
        ([], only) | (only, []) => only.to_vec(),
        (&[a], &[b]) => builder.exchange(a, b).to_vec(),
        _ => {
            let [even, odd] = [0, 1].map(|start| {
                let [a, b] = [a, b].map(|run| run.iter().copied().skip(start).step_by(2).collect::<Vec<_>>());
                odd_even(builder, &a, &b)
            });
            let pairs = odd.len().min(even.len() - 1);
            let mut merged = vec![even[0]];
            merged.extend((0..pairs).flat_map(|index| builder.exchange(even[index + 1], odd[index])));
            merged.extend(odd[pairs..].iter().chain(&even[pairs + 1..]));
            merged
        }
    }
}
