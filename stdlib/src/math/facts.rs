//! What is known of an operand, so that a function can leave out the cases that cannot arise.

/// The values that an operand may take. Facts shorten the code and never change a result.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Facts {
    /// The bounds of all but NaN. A zero stands for both zeros.
    pub low: f32,
    pub high: f32,
    pub may_be_nan: bool,
    pub may_be_denormal: bool,
}

impl Facts {
    pub const ANY: Self = Self { low: f32::NEG_INFINITY, high: f32::INFINITY, may_be_nan: true, may_be_denormal: true };

    pub fn of(constant: f32) -> Self {
        match constant.is_nan() {
            true => Self::ANY,
            false => {
                Self { low: constant, high: constant, may_be_nan: false, may_be_denormal: constant.is_subnormal() }
            }
        }
    }

    /// The facts of the magnitude.
    pub fn abs(self) -> Self {
        Self { low: self.low.max(-self.high).max(0.0), high: self.high.max(-self.low), ..self }
    }

    pub(super) fn constant(self) -> Option<f32> {
        (self.low == self.high && !self.may_be_nan).then_some(self.low)
    }

    /// The bounds, for arithmetic that cannot overflow.
    pub(super) fn bounds(self) -> [f64; 2] {
        [self.low.into(), self.high.into()]
    }
}
