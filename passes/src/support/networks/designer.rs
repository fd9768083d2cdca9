//! Tries each construction, and keeps the smallest circuit.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::circuit::{Builder, Circuit, Wire, split};
use super::{grid, merge, prune, sorters};

/// Starting from pairs gives good circuits, but takes long to try on more values than this.
const MOST_IN_PAIRS: usize = 100;

/// Designs circuits, and remembers them.
#[derive(Default)]
pub struct Designer {
    is_quick: bool,
    known: FxHashMap<(Vec<usize>, Vec<usize>), Rc<Circuit>>,
}

impl Designer {
    /// A designer for when time counts for more than the last tenth of the operations.
    pub fn quick() -> Self {
        Self { is_quick: true, ..Self::default() }
    }

    /// Whether it is worth pruning a circuit for these ranks of `count` values.
    ///
    /// A full sort stays a network of exchanges, which loses no value even if one is NaN.
    fn prunes(&self, count: usize, ranks: &[usize]) -> bool {
        !self.is_quick && ranks.len() < count
    }

    /// A circuit for some `ranks`, in ascending order, of `count` values.
    pub fn select(&mut self, count: usize, ranks: &[usize]) -> Rc<Circuit> {
        self.merge(&vec![1; count], ranks)
    }

    /// The same for inputs that come as ascending runs of these lengths, one after another.
    pub fn merge(&mut self, runs: &[usize], ranks: &[usize]) -> Rc<Circuit> {
        let key = (runs.to_vec(), ranks.to_vec());
        if let Some(circuit) = self.known.get(&key) {
            return Rc::clone(circuit);
        }
        let count = runs.iter().sum();
        let mut candidates =
            if runs.len() == count { self.for_unsorted(count, ranks) } else { self.for_runs(runs, ranks) };
        // Pruning may change the order of merit a little, but it costs far more than building.
        candidates.sort_by_key(Circuit::len);
        candidates.truncate(3);
        if self.prunes(count, ranks)
            && let Some(cases) = prune::Cases::of_runs(runs, ranks, candidates[0].len())
        {
            candidates = candidates.into_iter().map(|circuit| cases.prune(circuit)).collect();
        }
        let best = Rc::new(candidates.into_iter().min_by_key(Circuit::len).expect("there is a candidate"));
        self.known.insert(key, Rc::clone(&best));
        best
    }

    fn for_unsorted(&mut self, count: usize, ranks: &[usize]) -> Vec<Circuit> {
        let mut candidates = Vec::new();
        for network in sorters::networks(count, ranks) {
            let mut builder = Builder::new(count);
            let mut wires = builder.inputs();
            for (low, high) in network {
                [wires[low], wires[high]] = builder.exchange(wires[low], wires[high]);
            }
            candidates.push(builder.finish(ranks.iter().map(|&rank| wires[rank])));
        }
        if count > sorters::LARGEST || (count > 2 && ranks.len() < count) {
            let side = count.isqrt();
            let mut groups = vec![count.div_ceil(sorters::LARGEST), side];
            if !self.is_quick {
                groups.extend([2, side + 1]);
                groups.extend((count <= MOST_IN_PAIRS).then(|| count.div_ceil(2)));
            }
            groups.retain(|groups| (2..count).contains(groups));
            groups.sort_unstable_by_key(|&groups| (groups != side, groups));
            groups.dedup();
            // These win a tie. The groups of a square window are its rows, which the pixels below sort too.
            candidates.splice(..0, groups.into_iter().map(|groups| self.sort_groups_first(count, groups, ranks)));
        }
        candidates
    }

    /// Sorts nearly equal groups of the inputs, as far as merging them needs it.
    fn sort_groups_first(&mut self, count: usize, groups: usize, ranks: &[usize]) -> Circuit {
        let runs: Vec<_> = (0..groups).map(|group| (count + groups - 1 - group) / groups).collect();
        let rest = self.merge(&runs, ranks);
        self.sort_then(&split(&runs), &rest)
    }

    fn for_runs(&mut self, runs: &[usize], ranks: &[usize]) -> Vec<Circuit> {
        let mut builder = Builder::new(runs.iter().sum());
        let outputs = merge::select(&mut builder, split(runs), ranks);
        let mut candidates = vec![builder.finish(outputs)];
        if runs.len() > 2 {
            let (rows, rests) = grid::select(runs, ranks, self.prunes(runs.iter().sum(), ranks));
            candidates.extend(rests.iter().map(|rest| self.sort_then(&rows, rest)).min_by_key(Circuit::len));
        }
        // Loose values at the end may do better as one more run.
        let loose = runs.iter().rev().take_while(|&&length| length == 1).count();
        if loose > 1 {
            let runs = [&runs[..runs.len() - loose], &[loose]].concat();
            let rest = self.merge(&runs, ranks);
            candidates.push(self.sort_then(&split(&runs)[runs.len() - 1..], &rest));
        }
        candidates.extend(sorters::merger(runs, ranks));
        candidates
    }

    /// Sorts each group of inputs in place, and then does `rest`. Ranks that `rest` ignores are not computed.
    fn sort_then(&mut self, groups: &[Vec<Wire>], rest: &Circuit) -> Circuit {
        let is_read = rest.reads();
        let mut builder = Builder::new(is_read.len());
        let mut wires = builder.inputs();
        for group in groups {
            let ranks: Vec<_> = (0..group.len()).filter(|&rank| is_read[group[rank]]).collect();
            if !ranks.is_empty() {
                let sorted = builder.include(&self.select(group.len(), &ranks), group);
                ranks.iter().zip(sorted).for_each(|(&rank, wire)| wires[group[rank]] = wire);
            }
        }
        let outputs = builder.include(rest, &wires);
        builder.finish(outputs)
    }
}
