//! A total in the making, just as [`Reduction`] defines it.

use mlirexpr_dialects::ops::Reduction;

pub(super) struct Accumulator {
    reduction: Reduction,
    /// The sum of each column.
    sums: Vec<f64>,
    count: u64,
    extreme: f64,
    /// Later stages ask for it at every pixel.
    total: Option<f64>,
}

impl Accumulator {
    pub fn new(reduction: Reduction) -> Self {
        Self { reduction, sums: Vec::new(), count: 0, extreme: f64::NAN, total: None }
    }

    /// The rows come from the top down.
    pub fn take(&mut self, column: usize, value: f64) {
        match self.reduction {
            Reduction::Sum | Reduction::Mean => {
                self.sums.resize(self.sums.len().max(column + 1), 0.0);
                self.sums[column] += value;
                self.count += 1;
            }
            _ if value.is_nan() => {}
            Reduction::Min => self.extreme = self.extreme.min(value),
            Reduction::Max => self.extreme = self.extreme.max(value),
        }
        self.total = None;
    }

    pub fn total(&mut self) -> f64 {
        let sum = || self.sums.iter().fold(0.0, |sum, column| sum + column);
        *self.total.get_or_insert_with(|| match self.reduction {
            Reduction::Sum => sum(),
            Reduction::Mean => sum() / self.count as f64,
            Reduction::Min | Reduction::Max => self.extreme + 0.0,
        })
    }
}
