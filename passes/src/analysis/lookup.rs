//! Whether a table is small enough to be read by permuting registers, and how.

use mlirexpr_dialects::target::{Permute, Target};

use super::cost;

/// A way to read a small table by permuting registers.
///
/// Entries are cut into slices as wide as the permute's lanes. Each slice is looked up in every run of as many entries
/// as the permute reaches, and the upper bits of the index choose between the answers.
#[derive(Clone, Copy)]
pub struct Lookup {
    pub form: Permute,
    /// For one register of indices.
    pub cost: f64,
}

impl Lookup {
    /// The cheapest way to read `entries` of `bytes` each, if any beats a gather.
    pub fn plan(target: Target, entries: u32, bytes: u32) -> Option<Self> {
        let forms = target.permutes.iter().filter(|form| form.lane.bytes() <= bytes);
        let plans = forms.map(|&form| Self::new(form, entries, bytes));
        let cheapest = plans.min_by(|a, b| a.cost_per_word().total_cmp(&b.cost_per_word()));
        cheapest.filter(|plan| plan.cost_per_word() < cost::of_gather(target))
    }

    fn new(form: Permute, entries: u32, bytes: u32) -> Self {
        let (slices, permutes) = (bytes / form.lane.bytes(), entries.div_ceil(form.step));
        // Each permute comes with a load of the table and a blend. Then the slices are interleaved.
        let cost = f64::from(slices) * (2.5 * f64::from(permutes) - 1.0 + 2.0 * f64::from(slices.ilog2()));
        Self { form, cost: cost + f64::from(permutes.ilog2()) }
    }

    /// The cost for as many pixels as one register holds 32-bit lanes.
    pub fn cost_per_word(self) -> f64 {
        self.cost * f64::from(self.form.lane.bytes()) / 4.0
    }
}
