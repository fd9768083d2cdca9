use super::anneal::anneal;
use super::circuit::{Builder, Operation, split};
use super::prune::Cases;
use super::{Circuit, Designer, Extreme, merge};

fn run(circuit: &Circuit, values: &[u32]) -> Vec<u32> {
    circuit.run(values, |extreme, &a, &b| if extreme == Extreme::Min { a.min(b) } else { a.max(b) })
}

/// Tries every input of zeros and ones whose runs ascend, which proves the circuit.
fn prove(circuit: &Circuit, runs: &[usize], ranks: &[usize]) {
    let cases: usize = runs.iter().map(|length| length + 1).product();
    for first in (0..cases).step_by(128) {
        let mut inputs = vec![0_u128; runs.iter().sum()];
        let mut expected = vec![0_u128; ranks.len()];
        for bit in 0..128 {
            let (mut digits, mut start, mut all_zeros) = (first + bit, 0, 0);
            for &length in runs {
                let zeros = digits % (length + 1);
                inputs[start + zeros..start + length].iter_mut().for_each(|input| *input |= 1 << bit);
                (digits, start, all_zeros) = (digits / (length + 1), start + length, all_zeros + zeros);
            }
            ranks.iter().zip(&mut expected).for_each(|(&rank, output)| *output |= u128::from(rank >= all_zeros) << bit);
        }
        let outputs = circuit.run(&inputs, |extreme, a, b| if extreme == Extreme::Min { a & b } else { a | b });
        assert_eq!(outputs, expected, "ranks {ranks:?} of {runs:?}");
    }
}

#[test]
fn sorters_have_the_best_known_sizes() {
    let exchanges = [0, 1, 3, 5, 9, 12, 16, 19, 25, 29, 35, 39, 45, 51, 56, 60];
    for (count, exchanges) in (1..).zip(exchanges) {
        let ranks: Vec<_> = (0..count).collect();
        let circuit = Designer::default().select(count, &ranks);
        prove(&circuit, &vec![1; count], &ranks);
        assert_eq!(circuit.len(), 2 * exchanges, "for {count}");
    }
}

#[test]
fn every_choice_of_ranks_from_few_values_is_right() {
    let mut designer = Designer::default();
    for count in 1..=7 {
        for choice in 1..1_u32 << count {
            let ranks: Vec<_> = (0..count).filter(|rank| choice >> rank & 1 == 1).collect();
            prove(&designer.select(count, &ranks), &vec![1; count], &ranks);
        }
    }
}

#[test]
fn every_rank_of_sorted_runs_is_right() {
    let mut designer = Designer::default();
    for runs in [&[3, 3, 3][..], &[3, 2, 3], &[1, 3, 1], &[1, 3, 5, 3, 1], &[5; 5], &[7, 2], &[3, 3, 1, 1]] {
        for rank in 0..runs.iter().sum() {
            prove(&designer.merge(runs, &[rank]), runs, &[rank]);
        }
    }
}

#[test]
fn selection_is_cheaper_than_sorting() {
    let mut designer = Designer::default();
    for (count, operations) in [(3, 4), (5, 10), (7, 20), (9, 30)] {
        assert!(designer.select(count, &[count / 2]).len() <= operations, "the median of {count}");
    }
    assert_eq!(designer.merge(&[3, 3, 3], &[4]).len(), 12);
    assert_eq!(designer.merge(&[5; 5], &[12]).len(), 84);
    assert_eq!(designer.select(100, &[0]).len(), 99);
    assert_eq!(designer.select(100, &[99]).len(), 99);
}

#[test]
fn large_circuits_agree_with_a_sort() {
    let mut random = fastrand::Rng::with_seed(1);
    let mut designers = [Designer::default(), Designer::quick()];
    for count in (8..=34).chain([48, 49, 80, 81, 225]) {
        let designer = &mut designers[count % 2];
        let (low, high) = (random.usize(..count / 2), random.usize(count / 2..count));
        let pieces = [low, high - low, count - high].into_iter().filter(|&length| length > 0).collect();
        for (runs, ranks) in [
            (vec![1; count], vec![count / 2]),
            (vec![1; count], vec![low, high]),
            (vec![1; count], (0..count).collect()),
            (pieces, vec![low, high]),
        ] {
            let circuit = designer.merge(&runs, &ranks);
            for _ in 0..20 {
                let mut values: Vec<_> = (0..count).map(|_| random.u32(..1000)).collect();
                split(&runs).iter().for_each(|run| values[run[0]..][..run.len()].sort_unstable());
                let outputs = run(&circuit, &values);
                values.sort_unstable();
                assert_eq!(
                    outputs,
                    ranks.iter().map(|&rank| values[rank]).collect::<Vec<_>>(),
                    "{ranks:?} of {runs:?}"
                );
            }
        }
    }
}

/// Anneals the circuit that merges `runs` two at a time for their median, and proves what comes of it.
fn anneal_median(runs: &[usize], moves: u32, seed: u64) -> Circuit {
    let count = runs.iter().sum();
    let (mut builder, ranks) = (Builder::new(count), [count / 2]);
    let outputs = merge::select(&mut builder, split(runs), &ranks);
    let start = builder.finish(outputs);
    let cases = Cases::of_runs(runs, &ranks, start.len()).expect("the cases are few enough");
    let (size, best) = (start.len(), anneal(start, &cases, moves, &mut fastrand::Rng::with_seed(seed)));
    prove(&best, runs, &ranks);
    assert!(best.len() < size);
    best
}

#[test]
fn annealing_finds_the_best_known_median_of_three_threes() {
    assert_eq!(anneal_median(&[3; 3], 50_000, 0).len(), 12);
}

/// With `MLIREXPR_MOVES=500000` and `--nocapture`, it is a search that prints a circuit in the notation of `sorters.rs`.
#[test]
fn annealing_shrinks_the_median_of_five_fives() {
    let setting = |name, default| std::env::var(name).map_or(default, |text| text.parse().expect("a whole number"));
    let best = anneal_median(&[5; 5], setting("MLIREXPR_MOVES", 10_000), setting("MLIREXPR_SEED", 0).into());
    let word = |&(extreme, [a, b]): &Operation| format!("{a}{}{b}", if extreme == Extreme::Min { '&' } else { '|' });
    println!("{} operations: {}", best.len(), best.operations.iter().map(word).collect::<Vec<_>>().join(" "));
}
