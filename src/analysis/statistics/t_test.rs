//! Student's, Welch's and the paired t test, and Holm's adjustment. All are two-sided, of mean(a) − mean(b).

use crate::base::maths::{Summary, critical_t, two_sided_p};
use crate::model::results::{PairwiseMethod, Reason, TOutcome};

/// Hedges' correction of a standardised difference for small samples: 1 − 3/(4·df − 1).
fn hedges(difference: f64, sd: f64, df: f64) -> Option<f64> {
    if sd > 0.0 && df > 1.0 { Some(difference / sd * (1.0 - 3.0 / (4.0 * df - 1.0))) } else { None }
}

fn outcome(
    method: PairwiseMethod,
    (a, b): (&Summary, &Summary),
    error: f64,
    df: f64,
    alpha: f64,
) -> Result<TOutcome, Reason> {
    let difference = a.minus(b);
    let t = difference / error;
    if !t.is_finite() {
        return Err(Reason::ZeroVariance);
    }
    let p = two_sided_p(t, df);
    let t_critical = critical_t(alpha, df);
    let pooled_df = (a.n + b.n - 2) as f64;
    Ok(TOutcome {
        method,
        t,
        df,
        p,
        p_holm: p,
        t_critical,
        difference,
        ci_half_width: t_critical * error,
        hedges_g: hedges(difference, ((a.squares + b.squares) / pooled_df).sqrt(), pooled_df),
        n_a: a.n,
        n_b: b.n,
        sd_a: a.sd().unwrap_or(0.0),
        sd_b: b.sd().unwrap_or(0.0),
    })
}

/// Student: t = (ā − b̄) / (s_p √(1/n_a + 1/n_b)). Welch: t = (ā − b̄) / √(s_a²/n_a + s_b²/n_b), with
/// Satterthwaite's degrees of freedom. Paired: t = d̄ / (s_d / √n), on the differences in order.
pub fn two_sample(method: PairwiseMethod, a: &[f64], b: &[f64], alpha: f64) -> Result<TOutcome, Reason> {
    if a.len() < 2 || b.len() < 2 {
        return Err(Reason::OneReplicate);
    }
    let first = Summary::of(a);
    let second = Summary::of(b);
    let n_a = a.len() as f64;
    let n_b = b.len() as f64;
    let (error, df) = match method {
        PairwiseMethod::Student => {
            let df = n_a + n_b - 2.0;
            (((first.squares + second.squares) / df * (1.0 / n_a + 1.0 / n_b)).sqrt(), df)
        }
        PairwiseMethod::Welch => {
            let u = first.squares / (n_a - 1.0) / n_a;
            let v = second.squares / (n_b - 1.0) / n_b;
            ((u + v).sqrt(), (u + v) * (u + v) / (u * u / (n_a - 1.0) + v * v / (n_b - 1.0)))
        }
        PairwiseMethod::Paired => {
            let differences: Vec<f64> = a.iter().zip(b).map(|(a, b)| a - b).collect();
            let noise = 8.0 * f64::EPSILON * a.iter().chain(b).fold(0.0, |most: f64, value| most.max(value.abs()));
            (Summary::of(&differences).sd().filter(|&sd| sd > noise).unwrap_or(0.0) / n_a.sqrt(), n_a - 1.0)
        }
    };
    outcome(method, (&first, &second), error, df, alpha)
}

/// Holm's adjustment of some p values from a family of `count`: the i-th smallest is multiplied by count − i + 1, and
/// none may fall.
pub fn holm_adjusted(values: &[f64], count: usize) -> Vec<f64> {
    let mut order: Vec<usize> = (0..values.len()).collect();
    order.sort_by(|&a, &b| values[a].total_cmp(&values[b]));

    let mut adjusted = values.to_vec();
    let mut highest = 0.0_f64;
    for (rank, index) in order.into_iter().enumerate() {
        highest = highest.max(values[index] * (count - rank) as f64).min(1.0);
        adjusted[index] = highest;
    }
    adjusted
}

/// Sets `p_holm` over one family of tests.
pub fn holm<'a>(family: impl Iterator<Item = &'a mut TOutcome>) {
    let family: Vec<&mut TOutcome> = family.collect();
    let values: Vec<f64> = family.iter().map(|test| test.p).collect();
    for (test, adjusted) in family.into_iter().zip(holm_adjusted(&values, values.len())) {
        test.p_holm = adjusted;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn students_own_sleep_data_give_the_textbook_values() {
        // Student (1908), as R's `sleep` data set and its t.test() print them.
        let a = [0.7, -1.6, -0.2, -1.2, -0.1, 3.4, 3.7, 0.8, 0.0, 2.0];
        let b = [1.9, 0.8, 1.1, 0.1, -0.1, 4.4, 5.5, 1.6, 4.6, 3.4];
        for (method, t, df, p) in [
            (PairwiseMethod::Student, -1.8608, 18.0, 0.07919),
            (PairwiseMethod::Welch, -1.8608, 17.776, 0.07939),
            (PairwiseMethod::Paired, -4.0621, 9.0, 0.002833),
        ] {
            let got = two_sample(method, &a, &b, 0.05).unwrap();
            assert!(
                (got.t - t).abs() < 1e-4 && (got.df - df).abs() < 1e-3 && (got.p / p - 1.0).abs() < 2e-4,
                "{got:?}"
            );
        }
    }

    #[test]
    fn degenerate_samples_give_a_reason() {
        assert_eq!(two_sample(PairwiseMethod::Student, &[1.0], &[2.0, 3.0], 0.05).unwrap_err(), Reason::OneReplicate);
        assert_eq!(two_sample(PairwiseMethod::Welch, &[0.1; 3], &[0.2; 3], 0.05).unwrap_err(), Reason::ZeroVariance);
        assert_eq!(
            two_sample(PairwiseMethod::Paired, &[0.1, 0.2, 0.7], &[0.2, 0.3, 0.8], 0.05).unwrap_err(),
            Reason::ZeroVariance
        );
    }
}
