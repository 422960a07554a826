//! How much one level's mean differs from another's, in its unit and as a ratio.

use std::collections::HashMap;

use super::{Dataset, values};
use crate::base::grouping::grouped;
use crate::base::maths::{Summary, two_sided_p};
use crate::model::results::{Condition, Difference, Level, Measurand, PairwiseMethod, TTest};

/// The means of two levels, and how uncertain they are.
pub struct MeanPair {
    pub levels: [Level; 2],
    pub means: [f64; 2],
    pub variances: [f64; 2],
    pub covariance: f64,
}

/// The difference of a pair, with the lower mean as `a`. Its p is not yet adjusted.
pub fn difference(mut pair: MeanPair, t_critical: f64, df: f64, factor: &Condition, of: &Measurand) -> Difference {
    if pair.means[0] > pair.means[1] {
        pair.levels.reverse();
        pair.means.reverse();
        pair.variances.reverse();
    }
    let ratios = ratio_interval(&pair, t_critical);
    let MeanPair { levels: [a, b], means: [mean_a, mean_b], variances, covariance } = pair;
    let error = (variances[0] + variances[1] - 2.0 * covariance).sqrt();
    let p = two_sided_p((mean_a - mean_b) / error, df);

    Difference {
        of: of.clone(),
        factor: factor.clone(),
        a,
        b,
        mean_a,
        mean_b,
        difference: mean_a - mean_b,
        ci_half_width: t_critical * error,
        ratio_low: ratios.map(|[low, _]| low),
        ratio_high: ratios.map(|[_, high]| high),
        p,
        p_holm: p,
        significant: false,
    }
}

/// Fieller's interval of the first mean over the second: the ratios r for which a − r·b is within its own interval of
/// zero. There is none unless both means are positive, and the second is clearly so.
fn ratio_interval(pair: &MeanPair, t_critical: f64) -> Option<[f64; 2]> {
    let [a, b] = pair.means;
    let t_squared = t_critical * t_critical;
    let square = b * b - t_squared * pair.variances[1];
    let mixed = a * b - t_squared * pair.covariance;
    let constant = a * a - t_squared * pair.variances[0];

    let root = (mixed * mixed - square * constant).max(0.0).sqrt();
    if a > 0.0 && square > 0.0 { Some([(mixed - root) / square, (mixed + root) / square]) } else { None }
}

/// The deciding t tests of a design with one factor, as differences.
pub fn of_t_tests(dataset: &Dataset, tests: &[TTest]) -> Vec<Difference> {
    let Some(factor) = &dataset.factor else { return Vec::new() };
    let groups = grouped(&dataset.observations, |observation| observation.at[factor].to_string());
    let means: HashMap<String, f64> =
        groups.into_iter().map(|(level, members)| (level, Summary::of(&values(&members)).mean())).collect();

    let mut differences = Vec::new();
    for TTest { a, b, outcome, significant, .. } in tests.iter().filter(|test| test.decides) {
        let n_a = outcome.n_a as f64;
        let n_b = outcome.n_b as f64;
        let own = [outcome.sd_a * outcome.sd_a, outcome.sd_b * outcome.sd_b];
        let pooled = ((n_a - 1.0) * own[0] + (n_b - 1.0) * own[1]) / (n_a + n_b - 2.0);
        let [of_a, of_b] = if outcome.method == PairwiseMethod::Welch { own } else { [pooled; 2] };

        let pair = MeanPair {
            levels: [a.clone(), b.clone()],
            means: [means[&a.to_string()], means[&b.to_string()]],
            variances: [of_a / n_a, of_b / n_b],
            covariance: 0.0,
        };
        let found = difference(pair, outcome.t_critical, outcome.df, factor, &dataset.of);
        differences.push(Difference { p: outcome.p, p_holm: outcome.p_holm, significant: *significant, ..found });
    }
    differences
}
