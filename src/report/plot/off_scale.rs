//! Tells the suspect values that are so far from the rest that an axis which reached them would flatten those.

/// The values below one bound, and above another.
pub struct OffScale {
    below: f64,
    above: f64,
}

impl OffScale {
    /// A value is off the scale if it would leave the trusted ones, and zero, less than half of it.
    pub fn beside(trusted: impl Iterator<Item = f64>) -> OffScale {
        let mut low = 0.0f64;
        let mut high = 0.0f64;
        for value in trusted {
            low = low.min(value);
            high = high.max(value);
        }
        let span = if high > low { high - low } else { f64::INFINITY };
        OffScale { below: low - span, above: high + span }
    }

    pub fn holds(&self, value: f64) -> bool {
        value < self.below || value > self.above
    }

    pub fn holds_any(&self, values: &[f64]) -> bool {
        values.iter().any(|&value| self.holds(value))
    }
}
