//! Arithmetic that knows no tribology: means, spreads and distributions.

mod distributions;
mod summary;
mod tally;

pub use self::distributions::{critical_t, f_p, normal_quantile, t_density, two_sided_p};
pub use self::summary::Summary;
pub use self::tally::{Extent, Tally};

/// `None` in place of a result that is not a finite number.
pub fn finite(value: f64) -> Option<f64> {
    if value.is_finite() { Some(value) } else { None }
}
