//! Circuits that were found by search: the smallest known networks of exchanges for up to sixteen values, and medians.
//!
//! The networks of exchanges are those of Bert Dobbelaere's list, <https://github.com/bertdobbelaere/SorterHunter>,
//! where they are the files `Networks/Sorters/Sort_*.json` and `Networks/Median/Median_*.json` with the same numbers
//! of inputs and exchanges. The tests prove every circuit on all inputs of zeros and ones.

use super::circuit::{Builder, Circuit, Extreme};

pub(super) const LARGEST: usize = 16;

/// Each word is one exchange: the two wires, as hexadecimal digits. A network serves for fewer values too, without its
/// highest or its lowest wires; that gives the best known for the sizes that are not listed.
const SORTERS: [(usize, &str); 9] = [
    (4, "02 13 01 23 12"),
    (5, "03 14 02 13 01 24 12 34 23"),
    (6, "05 13 24 12 34 03 25 01 23 45 12 34"),
    (8, "02 13 46 57 04 15 26 37 01 23 45 67 24 35 14 36 12 34 56"),
    (9, "03 17 25 48 07 24 38 56 02 13 45 78 14 36 57 01 24 35 68 23 45 67 12 34 56"),
    (10, "08 19 27 35 46 02 14 58 79 03 24 57 69 01 36 89 15 23 48 67 12 35 46 78 23 45 67 34 56"),
    (
        12,
        "08 17 26 3b 4a 59 01 25 34 69 78 ab 02 16 5a 9b 03 12 46 57 8b 9a 14 35 68 7a 13 25 69 8a 23 45 67 89 46 57 \
         34 56 78",
    ),
    (
        13,
        "0c 1a 29 37 5b 68 16 23 4b 79 8a 04 12 36 78 9a bc 46 59 8b ac 05 38 47 6b 9a 01 25 69 78 ab 13 24 56 9a 12 \
         34 57 68 23 45 67 89 34 56",
    ),
    (
        16,
        "0d 1c 2f 3e 48 56 7b 9a 05 17 29 34 6d 8e af bc 01 23 45 68 79 ab cd ef 02 13 4a 5b 67 89 ce df 12 3c 46 57 \
         8a 9b de 14 26 58 7a 9d be 24 36 9c bd 35 68 79 ac 34 56 78 9a bc 67 89",
    ),
];

/// Networks that put only the median in its place.
const MEDIANS: [(usize, &str); 2] = [(5, "01 23 02 13 24 12 24"), (7, "06 12 34 02 14 35 01 25 46 13 24 34 23")];

/// The networks that put at least these `ranks` of `count` values in place.
pub(super) fn networks(count: usize, ranks: &[usize]) -> Vec<Vec<(usize, usize)>> {
    let sorter = SORTERS.iter().find(|&&(size, _)| size >= count);
    let median = MEDIANS.iter().find(|&&(size, _)| size == count && ranks == [count / 2]);
    let mut networks = Vec::new();
    for &(size, text) in sorter.into_iter().chain(median) {
        let wire = |digit: u8| char::from(digit).to_digit(16).expect("a wire is a digit") as usize;
        let exchanges = text.split(' ').map(|word| (wire(word.as_bytes()[0]), wire(word.as_bytes()[1])));
        for skipped in 0..=size - count {
            let kept = exchanges.clone().filter(|&(low, high)| low >= skipped && high < skipped + count);
            let network: Vec<_> = kept.map(|(low, high)| (low - skipped, high - skipped)).collect();
            // Upside down it sorts as well, and other ranks come cheaply.
            networks.push(network.iter().map(|&(low, high)| (count - 1 - high, count - 1 - low)).collect());
            networks.push(network);
        }
    }
    networks
}

/// The median of five ascending runs of five. Each word is an operation: `&` is the minimum of two wires, and `|` the
/// maximum.
///
/// It came from a run of simulated annealing that was not recorded. `anneal.rs` is such a search, but it has not been
/// run for long enough to match these 84 operations: half a million moves reach 96.
const FIVE_FIVES: &str = "\
    16|1 21|6 26|11 25|27 15|0 20|10 30|5 29&31 16&1 21&6 33|34 26&11 35&36 14|4 22&7 17|2 39|40 22|7 42|12 41&43 \
    17&2 42&12 45|46 44|47 38&48 24&49 50&9 51|19 24|9 13|3 23|18 54&55 56&8 13&3 57|58 53&59 52&60 58&57 23&18 \
    62|63 61&64 15&0 39&40 67&47 27&25 68|69 30&5 70|71 63&62 46&45 74|36 73|75 76|35 72&77 66|78 65|79 37|80 32|81 \
    28&82 20&10 83|84 51&19 14&4 86&87 85&88 56|8 64|61 90&91 87|86 77|70 93&94 92&95 29|31 96&97 89|98 67|47 44&100 \
    99|101 99&101 96|97 88|85 104&105 103|106 102&107";

pub(super) fn merger(runs: &[usize], ranks: &[usize]) -> Option<Circuit> {
    if runs != [5; 5] || ranks != [12] {
        return None;
    }
    let (mut builder, mut median) = (Builder::new(25), None);
    for word in FIVE_FIVES.split(' ') {
        let extreme = if word.contains('&') { Extreme::Min } else { Extreme::Max };
        let (a, b) = word.split_once(['&', '|']).expect("a word has an operator");
        let [a, b] = [a, b].map(|wire| wire.parse().expect("a wire is a number"));
        median = Some(builder.add(extreme, a, b));
    }
    Some(builder.finish(median))
}
