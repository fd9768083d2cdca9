//! The search for small circuits that is too slow to run while compiling: simulated annealing.
//!
//! A move takes one operation and expresses it anew from other wires. The new form has to agree with the old only in
//! the cases where an output would tell, so every circuit on the way is right. Most moves keep the size, and one that
//! frees operations shrinks it.

use fastrand::Rng;

use super::circuit::{Builder, Circuit, Extreme, Wire};
use super::prune::Cases;

/// The first and the last temperature. A move that adds an operation is taken once in `e^(1 / temperature)` times.
const TEMPERATURES: (f64, f64) = (1.2, 0.4);
/// Finding the cases that matter costs more than a try, so each operation gets several.
const TRIES: usize = 6;

/// The smallest circuit that is met in so many `moves`.
pub(super) fn anneal(mut circuit: Circuit, cases: &Cases, moves: u32, random: &mut Rng) -> Circuit {
    let (mut best, mut values) = (circuit.clone(), cases.values(&circuit));
    for done in 0..moves {
        let temperature = TEMPERATURES.0 + (TEMPERATURES.1 - TEMPERATURES.0) * f64::from(done) / f64::from(moves);
        let index = random.usize(..circuit.len());
        let (wire, matters) = (circuit.inputs + index, cases.that_matter(&circuit, &values, index));
        let wires: Vec<_> = values.chunks(matters.len()).collect();
        let independent = independent_of(&circuit, wire);
        let Some(chain) = (0..TRIES).find_map(|_| express(wires[wire], &wires, &independent, matters.clone(), random))
        else {
            continue;
        };
        let candidate = substitute(&circuit, wire, &chain);
        if random.f64() < ((circuit.len() as f64 - candidate.len() as f64) / temperature).exp() {
            (values, circuit) = (cases.values(&candidate), candidate);
            if circuit.len() < best.len() {
                best = circuit.clone();
            }
        }
    }
    best
}

/// The first link's extreme of its wire and of the rest of the chain, which ends in `last`.
struct Chain {
    links: Vec<(Extreme, Wire)>,
    last: Wire,
}

/// A random chain of the `usable` wires that equals `target` in each case that `matters`.
fn express(
    target: &[u64],
    wires: &[&[u64]],
    usable: &[Wire],
    mut matters: Vec<u64>,
    random: &mut Rng,
) -> Option<Chain> {
    let pick = |random: &mut Rng, matters: &[u64], wrong: fn(u64, u64) -> u64| {
        let is_wrong = |wire: Wire| (0..matters.len()).any(|at| wrong(target[at], wires[wire][at]) & matters[at] != 0);
        random.choice(usable.iter().copied().filter(|&wire| !is_wrong(wire)).collect::<Vec<_>>())
    };
    let mut links = Vec::new();
    for _ in 0..random.usize(..3) {
        // A minimum is 0 wherever this operand is, so the rest of the chain need not be right there.
        let (extreme, wire) = match random.bool() {
            true => (Extreme::Min, pick(random, &matters, |target, wire| target & !wire)?),
            false => (Extreme::Max, pick(random, &matters, |target, wire| !target & wire)?),
        };
        for (matters, &word) in matters.iter_mut().zip(wires[wire]) {
            *matters &= if extreme == Extreme::Min { word } else { !word };
        }
        links.push((extreme, wire));
    }
    Some(Chain { links, last: pick(random, &matters, |target, wire| target ^ wire)? })
}

/// The wires that `wire` does not lead to.
fn independent_of(circuit: &Circuit, wire: Wire) -> Vec<Wire> {
    let mut depends = vec![false; circuit.inputs];
    for &(_, [a, b]) in &circuit.operations {
        depends.push(depends.len() == wire || depends[a] || depends[b]);
    }
    (0..depends.len()).filter(|&other| !depends[other]).collect()
}

/// The circuit with `chain` in place of `wire`. The chain may use later wires, so the independent ones go first.
fn substitute(circuit: &Circuit, wire: Wire, chain: &Chain) -> Circuit {
    let mut builder = Builder::new(circuit.inputs);
    let mut copies: Vec<_> = builder.inputs().into_iter().map(Some).collect();
    copies.resize(circuit.inputs + circuit.len(), None);
    let copy_what_is_ready = |builder: &mut Builder, copies: &mut [Option<Wire>]| {
        for (own, &(extreme, [a, b])) in (circuit.inputs..).zip(&circuit.operations) {
            if let (None, Some(a), Some(b)) = (copies[own], copies[a], copies[b])
                && own != wire
            {
                copies[own] = Some(builder.add(extreme, a, b));
            }
        }
    };
    copy_what_is_ready(&mut builder, &mut copies);
    let copy_of = |wire: Wire| copies[wire].expect("the chain is independent of the wire");
    let links = chain.links.iter().rev();
    copies[wire] =
        Some(links.fold(copy_of(chain.last), |rest, &(extreme, link)| builder.add(extreme, copy_of(link), rest)));
    copy_what_is_ready(&mut builder, &mut copies);
    builder.finish(circuit.outputs.iter().map(|&output| copies[output].expect("every wire has been copied")))
}
