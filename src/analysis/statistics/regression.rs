//! Wear against distance, by least squares, at each level of the other conditions.

use super::{Observation, Sample, Skips, values};
use crate::grouping::grouped;
use crate::maths::{Summary, critical_t, finite};
use crate::results::{Condition, Reason, Regression, Response, TestKind};

pub fn run(sample: &Sample, observations: &[&Observation], alpha: f64, skips: &mut Skips) -> Vec<Regression> {
    let accumulates = matches!(
        sample.of.response,
        Response::VolumeMm3 | Response::MassLossMg | Response::WearDepthUm | Response::Value
    );
    let varies = sample.factor == Some(Condition::Distance) || sample.blocks.contains(&Condition::Distance);
    let varies = varies && observations.iter().all(|observation| observation.distance_m.is_some());
    let others = |observation: &&Observation| {
        let mut at = observation.at.clone();
        at.remove(&Condition::Distance);
        at
    };
    let mut lines = Vec::new();
    for (at, members) in grouped(observations.iter().copied().filter(|_| accumulates && varies), others) {
        let (xs, ys): (Vec<f64>, Vec<f64>) =
            (members.iter().map(|member| member.distance_m.unwrap_or(0.0)).collect(), values(&members));
        let (x, y, n) = (Summary::of(&xs), Summary::of(&ys), members.len());
        if n < 3 || members.iter().all(|member| member.at == members[0].at) {
            *skips.entry((TestKind::Regression, Reason::TooFewPoints)).or_default() += 1;
            continue;
        }
        let centred = || xs.iter().zip(&ys).map(|(&a, &b)| (Summary::of(&[a]).minus(&x), Summary::of(&[b]).minus(&y)));
        let slope = centred().map(|(dx, dy)| dx * dy).sum::<f64>() / x.squares;
        let residual: f64 = centred().map(|(dx, dy)| (dy - slope * dx).powi(2)).sum();
        let df = n as f64 - 2.0;
        lines.push(Regression {
            of: sample.of.clone(),
            at,
            n,
            slope_per_m: slope,
            slope_ci_half_width: critical_t(alpha, df) * (residual / df / x.squares).sqrt(),
            intercept: y.mean() - slope * x.mean(),
            r_squared: finite(1.0 - residual / y.squares),
        });
    }
    lines
}
