//! Wear against distance, by least squares, at each level of the other conditions.

use super::{Dataset, Observation, Skips, values};
use crate::base::grouping::grouped;
use crate::base::maths::{Summary, critical_t, finite};
use crate::model::results::{At, Condition, Reason, Regression, Response, TestKind};

/// A line needs a point more than the two that it can always pass through.
const FEWEST_POINTS: usize = 3;

/// Whether the response grows with the distance, and that was varied.
fn applies(dataset: &Dataset, observations: &[&Observation]) -> bool {
    let accumulates = matches!(
        dataset.of.response,
        Response::VolumeMm3 | Response::MassLossMg | Response::WearDepthUm | Response::Value
    );
    let is_varied = dataset.factor == Some(Condition::Distance) || dataset.blocks.contains(&Condition::Distance);
    accumulates && is_varied && observations.iter().all(|observation| observation.distance_m.is_some())
}

pub fn run(dataset: &Dataset, observations: &[&Observation], alpha: f64, skips: &mut Skips) -> Vec<Regression> {
    let mut lines = Vec::new();
    if !applies(dataset, observations) {
        return lines;
    }

    let other_conditions = |observation: &&Observation| {
        let mut at = At::clone(&observation.at);
        at.remove(&Condition::Distance);
        at
    };
    for (at, members) in grouped(observations.iter().copied(), other_conditions) {
        if members.len() < FEWEST_POINTS || members.iter().all(|member| member.at == members[0].at) {
            *skips.entry((TestKind::Regression, Reason::TooFewPoints)).or_default() += 1;
        } else {
            lines.push(line(dataset, at, &members, alpha));
        }
    }
    lines
}

/// b = Σ dx·dy / Σ dx², and its standard error is √(Σ residual² / (n − 2) / Σ dx²).
fn line(dataset: &Dataset, at: At, members: &[&Observation], alpha: f64) -> Regression {
    let xs: Vec<f64> = members.iter().map(|member| member.distance_m.unwrap_or(0.0)).collect();
    let ys = values(members);
    let x = Summary::of(&xs);
    let y = Summary::of(&ys);

    let centred = xs.iter().zip(&ys).map(|(&a, &b)| (Summary::of(&[a]).minus(&x), Summary::of(&[b]).minus(&y)));
    let slope = centred.clone().map(|(dx, dy)| dx * dy).sum::<f64>() / x.squares;
    let residual: f64 = centred.map(|(dx, dy)| (dy - slope * dx).powi(2)).sum();

    let df = members.len() as f64 - 2.0;
    Regression {
        of: dataset.of.clone(),
        at,
        n: members.len(),
        slope_per_m: slope,
        slope_ci_half_width: critical_t(alpha, df) * (residual / df / x.squares).sqrt(),
        intercept: y.mean() - slope * x.mean(),
        r_squared: finite(1.0 - residual / y.squares),
    }
}
