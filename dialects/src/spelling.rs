//! Guesses what a misspelt name was meant to be.

/// Comparing takes the product of the lengths, and nobody types names this long or this many.
const LONGEST: usize = 64;
const MOST_CANDIDATES: usize = 1 << 14;

/// The candidate that `name` is most likely a slip for, if any is near. Case costs nothing.
pub fn nearest<S: AsRef<str>>(name: &str, candidates: impl IntoIterator<Item = S>) -> Option<String> {
    let (wanted, tolerance) = (name.to_lowercase(), (name.len() + 1) / 3);
    let slips = |candidate: S| {
        let candidate = candidate.as_ref();
        let may_be_near = candidate.len() <= LONGEST && candidate.len().abs_diff(name.len()) <= tolerance;
        (may_be_near && candidate != name)
            .then(|| (strsim::osa_distance(&wanted, &candidate.to_lowercase()), candidate.to_owned()))
    };
    let (slips, best) = candidates.into_iter().take(MOST_CANDIDATES).filter_map(slips).min()?;
    (slips <= tolerance).then_some(best)
}
