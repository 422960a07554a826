//! Running sums, from which means and scatter follow without the values.

use serde::{Deserialize, Deserializer, Serialize};

/// Reads a number that may be NaN, which JSON writes as `null`.
pub fn or_nan<'de, D: Deserializer<'de>>(deserializer: D) -> Result<f64, D::Error> {
    Ok(Option::deserialize(deserializer)?.unwrap_or(f64::NAN))
}

/// No instrument reads anything as large. Such a value stands for an overflow, and would spoil every sum.
const LARGEST: f64 = 1e15;

/// The sum of some values.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
pub struct Sum {
    pub count: f64,
    pub total: f64,
}

impl Sum {
    /// NaN is passed over.
    #[inline]
    pub fn push(&mut self, value: f64) {
        if value.abs() < LARGEST {
            self.count += 1.0;
            self.total += value;
        }
    }

    pub fn merge(&mut self, other: &Sum) {
        self.count += other.count;
        self.total += other.total;
    }

    pub fn mean(&self) -> Option<f64> {
        if self.count > 0.0 { Some(self.total / self.count) } else { None }
    }
}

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

    /// The standard deviation of a sample.
    pub fn sd(&self) -> Option<f64> {
        let variance = (self.squares - self.total * self.total / self.count) / (self.count - 1.0);
        if self.count > 1.0 { Some(variance.max(0.0).sqrt()) } else { None }
    }

    pub fn extent(&self) -> Option<Extent> {
        Some(Extent { mean: self.mean()?, min: self.min, max: self.max })
    }
}
