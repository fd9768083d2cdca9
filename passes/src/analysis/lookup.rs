//! Whether a table is small enough to be read by permuting registers, and how.

use mlirexpr_dialects::ir::Scalar;
use mlirexpr_dialects::target::Target;

use super::cost;

/// A way to read a small table by permuting registers.
///
/// Entries are cut into slices of the type `lane`. Each slice is looked up in every run of
/// `reach` entries, and the upper bits of the index choose between the answers.
#[derive(Clone, Copy)]
pub struct Lookup {
    pub lane: Scalar,
    pub reach: u32,
    /// How many registers hold one run.
    pub registers: u32,
    /// For one register of indices of the type `lane`.
    pub cost: f64,
}

impl Lookup {
    /// The cheapest way to read `entries` of `bytes` each, if any beats a gather.
    pub fn plan(target: Target, entries: u32, bytes: u32) -> Option<Self> {
        let instructions: &[_] = match target {
            Target::Avx512Vbmi => &[(Scalar::I8, 128, 2), (Scalar::I16, 64, 2), (Scalar::I32, 32, 2)],
            Target::Avx512 => &[(Scalar::I8, 128, 8), (Scalar::I16, 64, 2), (Scalar::I32, 32, 2)],
            Target::Avx2 => &[(Scalar::I8, 128, 8), (Scalar::I32, 8, 1)],
            _ => &[],
        };
        let plan = |&(lane, reach, registers): &(Scalar, u32, u32)| {
            let (slices, permutes) =
                (bytes / lane.bytes(), entries.div_ceil(if registers > 2 { reach / registers } else { reach }));
            // Each permute comes with a load of the table and a blend. Then the slices are interleaved.
            let cost = f64::from(slices) * (2.5 * f64::from(permutes) - 1.0 + 2.0 * f64::from(slices.max(1).ilog2()));
            (slices > 0).then_some(Self { lane, reach, registers, cost: cost + f64::from(permutes.ilog2()) })
        };
        let cheapest =
            instructions.iter().filter_map(plan).min_by(|a, b| a.cost_per_word().total_cmp(&b.cost_per_word()));
        cheapest.filter(|plan| plan.cost_per_word() < cost::of_gather(target))
    }

    /// Whether a run takes a permute for each of its registers.
    pub fn is_chained(self) -> bool {
        self.registers > 2
    }

    /// The cost for as many pixels as one register holds 32-bit lanes.
    pub fn cost_per_word(self) -> f64 {
        self.cost * f64::from(self.lane.bytes()) / 4.0
    }
}
