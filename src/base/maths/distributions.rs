//! Tails and quantiles of the normal, t and F distributions.

use statrs::distribution::{Continuous, ContinuousCDF, FisherSnedecor, Normal, StudentsT};

fn student(df: f64) -> Option<StudentsT> {
    StudentsT::new(0.0, 1.0, df).ok()
}

/// Taken from the tail itself, so that a small p is not lost in 1 − cdf.
pub fn two_sided_p(t: f64, df: f64) -> f64 {
    student(df).filter(|_| !t.is_nan()).map_or(1.0, |distribution| (2.0 * distribution.sf(t.abs())).min(1.0))
}

pub fn t_density(t: f64, df: f64) -> f64 {
    student(df).map_or(0.0, |distribution| distribution.pdf(t))
}

/// The t at which the two-sided p is α. Found by bisection, since statrs's inverse can hang at a large `df`.
pub fn critical_t(alpha: f64, df: f64) -> f64 {
    let mut low = 0.0;
    let mut high = 4.0;
    while two_sided_p(high, df) > alpha && high < 1e15 {
        low = high;
        high *= 4.0;
    }
    for _ in 0..50 {
        let middle = (low + high) / 2.0;
        if two_sided_p(middle, df) > alpha { low = middle } else { high = middle }
    }
    (low + high) / 2.0
}

/// The value below which a share of the standard normal distribution lies.
pub fn normal_quantile(share: f64) -> f64 {
    Normal::standard().inverse_cdf(share)
}

pub fn f_p(f: f64, df: f64, residual_df: f64) -> f64 {
    FisherSnedecor::new(df, residual_df).ok().filter(|_| f > 0.0).map_or(1.0, |distribution| distribution.sf(f))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn critical_values_match_the_printed_table() {
        for (alpha, df, printed) in [(0.05, 1.0, 12.706), (0.05, 4.0, 2.776), (0.01, 10.0, 3.169), (0.05, 1e6, 1.960)] {
            assert!((critical_t(alpha, df) - printed).abs() < 5e-4, "{alpha} {df}");
        }
    }

    #[test]
    fn a_far_tail_is_not_zero() {
        // With two degrees of freedom p = 1 − t/√(2 + t²), which tends to 1/t².
        assert!((two_sided_p(1e10, 2.0) / 1e-20 - 1.0).abs() < 1e-9);
    }
}
