//! The mean and spread of some values, without loss of digits when they differ little.

/// Sums are taken in two passes, and about the first value rather than about zero.
#[derive(Debug, Clone, Copy)]
pub struct Summary {
    pub n: usize,
    origin: f64,
    /// The mean less the origin.
    offset: f64,
    /// Σ(x − x̄)².
    pub squares: f64,
}

impl Summary {
    pub fn of(values: &[f64]) -> Summary {
        let origin = values.first().copied().unwrap_or(0.0);
        let offset = values.iter().map(|value| value - origin).sum::<f64>() / values.len().max(1) as f64;
        let squares: f64 = values.iter().map(|value| (value - origin - offset).powi(2)).sum();
        // Values that differ only by rounding in their last bits have no spread.
        let residue = values.len() as f64 * (4.0 * f64::EPSILON * origin).powi(2);
        Summary { n: values.len(), origin, offset, squares: if squares <= residue { 0.0 } else { squares } }
    }

    pub fn mean(&self) -> f64 {
        self.origin + self.offset
    }

    /// This mean less the other.
    pub fn minus(&self, other: &Summary) -> f64 {
        (self.origin - other.origin) + (self.offset - other.offset)
    }

    pub fn sd(&self) -> Option<f64> {
        if self.n > 1 { Some((self.squares / (self.n - 1) as f64).sqrt()) } else { None }
    }
}
