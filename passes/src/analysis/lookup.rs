//! Whether a table is small enough to be read by permuting registers, and how.

use mlirexpr_dialects::ops::{Image, Role};
use mlirexpr_dialects::target::{Cost, Permute, Target};

/// A way to read a small table by permuting registers.
///
/// Entries are cut into slices as wide as the permute's lanes. Each slice is looked up in every run of as many entries
/// as the permute reaches, and the upper bits of the index choose between the answers.
#[derive(Clone, Copy)]
pub struct Lookup {
    pub form: Permute,
    /// For one register of indices.
    pub per_register: Cost,
}

impl Lookup {
    /// How to read `image`, if it is a table and permutes beat a gather.
    pub fn of(Image { role, shape }: Image, target: Target) -> Option<Self> {
        // Only our own buffers have room after their end for the loads of whole registers.
        if role != Role::Buffer || shape.height > 1 {
            return None;
        }
        Self::cheapest(target, shape.width, shape.format.bytes() as u32)
    }

    /// The cheapest way to read `entries` of `bytes` each, if any beats a gather.
    pub fn cheapest(target: Target, entries: u32, bytes: u32) -> Option<Self> {
        let forms = target.permutes.iter().filter(|form| form.lane.bytes() <= bytes);
        let lookups = forms.map(|&form| Self::new(form, entries, bytes));
        let cheapest = lookups.min_by(|a, b| a.per_pixel().total_cmp(&b.per_pixel()));
        cheapest.filter(|lookup| lookup.per_pixel() < target.costs.gather)
    }

    pub fn per_pixel(self) -> Cost {
        self.per_register.in_lanes_of(self.form.lane.bytes())
    }

    fn new(form: Permute, entries: u32, bytes: u32) -> Self {
        let (slices, permutes) = (bytes / form.lane.bytes(), entries.div_ceil(form.step));
        // Each permute comes with half a load of the table and, but for the first, a blend.
        let reading = 2.5 * f64::from(permutes) - 1.0;
        let interleaving = 2.0 * f64::from(slices.ilog2());
        let testing_bits = f64::from(permutes.ilog2());
        Self { form, per_register: Cost::ops(f64::from(slices) * (reading + interleaving) + testing_bits) }
    }
}
