//! Group means, t tests, ANOVA and regression for each response.

mod anova;
mod distributions;
mod pairwise;
mod regression;
mod responses;
mod sample;
mod summary;
mod t_test;

pub use self::distributions::{critical_t, t_density, two_sided_p};
pub use self::responses::{Measured, observe};
pub use self::sample::{Observation, Sample, Subject};
use self::sample::{only, values};
pub use self::summary::Summary;
pub use self::t_test::{holm, two_sample};
use super::grouped;
use crate::config::{Limits, StatisticsSettings};
use crate::finding::{Finding, finding};
use crate::results::{Design, Group, Reason, Results, SkippedTest, TestKind};

/// The tests that could not be made, by kind and reason.
type Skips = std::collections::BTreeMap<(TestKind, Reason), usize>;

pub fn analyse(
    sample: &Sample,
    settings: &StatisticsSettings,
    limits: &Limits,
    results: &mut Results,
    findings: &mut Vec<Finding>,
) {
    let (of, alpha) = (&sample.of, settings.alpha.0);
    let all: Vec<&Observation> = sample.observations.iter().collect();
    let mut critical = std::collections::HashMap::new();
    for (at, members) in grouped(all.iter().copied(), |observation| observation.at.clone()) {
        let (values, n) = (values(&members), members.len());
        let summary = Summary::of(&values);
        let ci_half_width = summary
            .sd()
            .map(|sd| *critical.entry(n).or_insert_with(|| critical_t(alpha, n as f64 - 1.0)) * sd / (n as f64).sqrt());
        let ids = members.iter().map(|member| member.id.clone()).collect();
        results.groups.push(Group {
            of: of.clone(),
            at,
            n,
            mean: summary.mean(),
            sd: summary.sd(),
            ci_half_width,
            ids,
            values,
        });
    }
    let mut skips = Skips::new();
    let tests = pairwise::run(sample, &all, settings, limits.pairwise_tests, &mut skips);
    if let Some(count) = skips.get(&(TestKind::T, Reason::OverLimit)) {
        findings.push(finding!(OverLimit, "test_count", n = *count, limit = limits.pairwise_tests));
    }
    let (suspects, trusted): (Vec<&Observation>, Vec<&Observation>) =
        all.iter().partition(|observation| observation.suspect);
    let deciding = || tests.tests.iter().filter(|test| test.decides);
    let changed = (!suspects.is_empty()).then(|| {
        let without = pairwise::run(sample, &trusted, settings, limits.pairwise_tests, &mut Skips::new());
        let holds = |test: &&crate::results::TTest| {
            let same_pair = |other: &&crate::results::TTest| {
                [(&other.a, &other.b), (&other.b, &other.a)].contains(&(&test.a, &test.b))
            };
            without
                .tests
                .iter()
                .filter(same_pair)
                .any(|other| other.decides && other.at == test.at && other.significant == test.significant)
        };
        deciding().filter(|test| !holds(test)).count()
    });
    results.designs.push(Design {
        of: of.clone(),
        factor: sample.factor.clone(),
        blocks: sample.blocks.clone(),
        confounded: sample.confounded.clone(),
        covariates: sample.covariates.clone(),
        speed_unit: sample.speed.unit().to_owned(),
        alpha,
        method: tests.method,
        across_blocks: tests.across_blocks,
        comparisons: deciding().count(),
        significant: deciding().filter(|test| test.significant).count(),
        suspects: suspects.iter().map(|suspect| suspect.id.clone()).collect(),
        changed_without_suspects: changed,
    });
    results.t_tests.extend(tests.tests);
    results.anova.extend(anova::run(sample, &all, &mut skips));
    results.regressions.extend(regression::run(sample, &all, alpha, &mut skips));
    results.skipped_tests.extend(skips.into_iter().map(|((test, reason), count)| SkippedTest {
        of: of.clone(),
        test,
        reason,
        count,
    }));
}
