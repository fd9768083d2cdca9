//! Removes the operations that make no difference to any output.
//!
//! A circuit of minima and maxima is right for all values if it is right for zeros and ones, where they are AND and OR.
//! It is also monotone, so only the inputs count that have just enough zeros to reach a wanted rank, or one too few.

use super::circuit::{Circuit, Extreme, Operation, Wire, split};

/// The word operations that one sweep over a circuit may take.
const BUDGET: usize = 1 << 20;

/// Inputs of zeros and ones: for each wire, one bit of each case.
pub(super) struct Cases {
    inputs: Vec<Vec<u64>>,
    count: usize,
    most: usize,
}

impl Cases {
    /// The cases for ascending runs, unless they are too many to try on so many operations.
    pub fn of_runs(runs: &[usize], ranks: &[usize], operations: usize) -> Option<Self> {
        // Counting them is far quicker than making as many as would do.
        let mut ways = vec![0_usize; ranks[ranks.len() - 1] + 2];
        ways[0] = 1;
        for &length in runs {
            for zeros in (0..ways.len()).rev() {
                ways[zeros] = ways[zeros.saturating_sub(length)..=zeros].iter().copied().fold(0, usize::saturating_add);
            }
        }
        let count = totals(ranks).into_iter().map(|zeros| ways[zeros]).fold(0, usize::saturating_add);
        if count > affordable(operations) {
            return None;
        }
        Self::new(&split(runs), false, ranks, operations)
    }

    /// The same for columns that also ascend along each row.
    pub fn of_tableau(columns: &[Vec<Wire>], ranks: &[usize], operations: usize) -> Option<Self> {
        Self::new(columns, true, ranks, operations)
    }

    fn new(runs: &[Vec<Wire>], is_tableau: bool, ranks: &[usize], operations: usize) -> Option<Self> {
        let most = affordable(operations);
        let mut cases = Self { inputs: vec![Vec::new(); runs.iter().map(Vec::len).sum()], count: 0, most };
        for zeros in totals(ranks) {
            cases.distribute(runs, is_tableau, &mut Vec::new(), zeros)?;
        }
        Some(cases)
    }

    /// Adds each way to give `zeros` to the runs after those that `given` covers.
    fn distribute(&mut self, runs: &[Vec<Wire>], is_tableau: bool, given: &mut Vec<usize>, zeros: usize) -> Option<()> {
        let Some((run, later)) = runs[given.len()..].split_first() else { return self.add(runs, given) };
        let limit = given.last().copied().filter(|_| is_tableau).unwrap_or(usize::MAX);
        for share in 0..=run.len().min(zeros).min(limit) {
            let room: usize = later.iter().map(|run| if is_tableau { run.len().min(share) } else { run.len() }).sum();
            if zeros - share <= room {
                given.push(share);
                self.distribute(runs, is_tableau, given, zeros - share)?;
                given.pop();
            }
        }
        Some(())
    }

    fn add(&mut self, runs: &[Vec<Wire>], zeros: &[usize]) -> Option<()> {
        if self.count == self.most {
            return None;
        }
        let (word, bit) = (self.count / 64, self.count % 64);
        // The spare bits of the last word are cases of all zeros, which do no harm.
        self.inputs.iter_mut().for_each(|words| words.resize(word + 1, 0));
        for &wire in runs.iter().zip(zeros).flat_map(|(run, &zeros)| &run[zeros..]) {
            self.inputs[wire][word] |= 1 << bit;
        }
        self.count += 1;
        Some(())
    }

    /// The words of each wire, one wire after another.
    pub fn values(&self, circuit: &Circuit) -> Vec<u64> {
        let mut values = self.inputs.concat();
        simulate(&mut values, self.inputs[0].len(), &circuit.operations);
        values
    }

    /// The cases in which an output would change if operation `index` gave the opposite.
    pub fn that_matter(&self, circuit: &Circuit, values: &[u64], index: usize) -> Vec<u64> {
        let words = self.inputs[0].len();
        let start = (circuit.inputs + index) * words;
        let mut flipped = Vec::with_capacity(values.len());
        flipped.extend(&values[..start]);
        flipped.extend(values[start..start + words].iter().map(|word| !word));
        simulate(&mut flipped, words, &circuit.operations[index + 1..]);
        let change = |output: Wire, word| values[output * words + word] ^ flipped[output * words + word];
        (0..words).map(|word| circuit.outputs.iter().fold(0, |any, &output| any | change(output, word))).collect()
    }

    /// Replaces each operation by an earlier wire that agrees with it in every case where an output would tell.
    pub fn prune(&self, mut circuit: Circuit) -> Circuit {
        let words = self.inputs[0].len();
        let of = |wire: Wire| wire * words..(wire + 1) * words;
        let mut values = self.values(&circuit);
        for index in (0..circuit.len()).rev() {
            let (wire, matters) = (circuit.inputs + index, self.that_matter(&circuit, &values, index));
            let agrees = |other: &Wire| {
                let differences = values[of(*other)].iter().zip(&values[of(wire)]).map(|(a, b)| a ^ b);
                differences.zip(&matters).all(|(difference, matters)| difference & matters == 0)
            };
            if let Some(other) = (0..wire).find(agrees) {
                let uses = circuit.operations.iter_mut().flat_map(|(_, operands)| operands).chain(&mut circuit.outputs);
                uses.filter(|used| **used == wire).for_each(|used| *used = other);
                values.truncate(of(wire).end);
                simulate(&mut values, words, &circuit.operations[index + 1..]);
            }
        }
        circuit.trim()
    }
}

/// The numbers of zeros that matter to these ranks.
fn totals(ranks: &[usize]) -> Vec<usize> {
    let mut totals: Vec<_> = ranks.iter().flat_map(|&rank| [rank, rank + 1]).collect();
    totals.dedup();
    totals
}

/// The most cases to try on so many operations.
fn affordable(operations: usize) -> usize {
    64 * (2 * BUDGET / (operations * operations).max(1)).min(64)
}

/// Appends the outputs of `operations` to those of the wires before them.
fn simulate(values: &mut Vec<u64>, words: usize, operations: &[Operation]) {
    for &(extreme, [a, b]) in operations {
        let start = values.len();
        values.extend_from_within(a * words..(a + 1) * words);
        let (earlier, output) = values.split_at_mut(start);
        let pairs = output.iter_mut().zip(&earlier[b * words..]);
        match extreme {
            Extreme::Min => pairs.for_each(|(output, other)| *output &= other),
            Extreme::Max => pairs.for_each(|(output, other)| *output |= other),
        }
    }
}
