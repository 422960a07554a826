//! Running statistics: the mean and scatter of values that are not kept. [`Summary`](super::Summary) is for those that are.

use serde::{Deserialize, Serialize};

/// No instrument reads anything as large. Such a value stands for an overflow, and would spoil every sum.
const LARGEST: f64 = 1e15;

/// The sum of some values, with their squares and extremes.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct Tally {
    pub count: f64,
    total: f64,
    squares: f64,
    min: f64,
    max: f64,
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct Extent {
    pub mean: f64,
    pub min: f64,
    pub max: f64,
}

impl Default for Tally {
    fn default() -> Tally {
        Tally { count: 0.0, total: 0.0, squares: 0.0, min: f64::MAX, max: f64::MIN }
    }
}

impl Tally {
    /// NaN is passed over.
    #[inline]
    pub fn push(&mut self, value: f64) {
        if value.abs() < LARGEST {
            self.merge(&Tally { count: 1.0, total: value, squares: value * value, min: value, max: value });
        }
    }

    #[inline]
    pub fn merge(&mut self, other: &Tally) {
        self.count += other.count;
        self.total += other.total;
        self.squares += other.squares;
        self.min = if other.min < self.min { other.min } else { self.min };
        self.max = if other.max > self.max { other.max } else { self.max };
    }

    /// As if only a share of its values had been pushed.
    pub fn share(&self, share: f64) -> Tally {
        Tally { count: share * self.count, total: share * self.total, squares: share * self.squares, ..*self }
    }

    pub fn mean(&self) -> Option<f64> {
        // Rounding must not take the mean of equal values past them.
        if self.count > 0.0 { Some((self.total / self.count).clamp(self.min, self.max)) } else { None }
    }

    /// Σ(x − x̄)².
    pub fn squared_deviations(&self) -> f64 {
        if self.is_constant() { 0.0 } else { (self.squares - self.total * self.total / self.count).max(0.0) }
    }

    /// Whether no two of its values differ.
    pub fn is_constant(&self) -> bool {
        self.min >= self.max
    }

    /// The standard deviation of a sample.
    pub fn sd(&self) -> Option<f64> {
        if self.count > 1.0 { Some((self.squared_deviations() / (self.count - 1.0)).sqrt()) } else { None }
    }

    pub fn extent(&self) -> Option<Extent> {
        Some(Extent { mean: self.mean()?, min: self.min, max: self.max })
    }
}
