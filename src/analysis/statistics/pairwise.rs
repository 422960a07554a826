//! Compares each pair of the factor's levels: within each block on the replicates, and across blocks on their means.

use std::collections::HashMap;

use super::{Observation, Sample, Skips, holm, only, two_sample};
use crate::config::{DecidingTest, StatisticsSettings};
use crate::grouping::grouped;
use crate::maths::Summary;
use crate::results::{At, Method, Reason, TTest, TestKind};

pub struct Pairwise {
    pub tests: Vec<TTest>,
    /// The test that decides.
    pub method: Method,
    pub across_blocks: bool,
}

pub fn run(
    sample: &Sample,
    observations: &[&Observation],
    settings: &StatisticsSettings,
    limit: usize,
    skips: &mut Skips,
) -> Pairwise {
    let within = if settings.test == DecidingTest::Welch { Method::Welch } else { Method::Student };
    let mut found = Pairwise { tests: Vec::new(), method: within, across_blocks: false };
    let Some(factor) = &sample.factor else {
        skips.insert((TestKind::T, Reason::NothingVaries), 1);
        return found;
    };
    let levels = grouped(observations.iter().copied(), |observation| observation.at.get(factor).cloned());
    let blocks = grouped(observations.iter().copied(), |observation| only(&observation.at, &sample.blocks));
    let count = (levels.len() * levels.len().saturating_sub(1) / 2).saturating_mul(blocks.len());
    if count > limit {
        // Without replicates there would have been no test to make.
        let replicated = grouped(observations, |observation| observation.at.clone()).len() < observations.len();
        skips.insert((TestKind::T, if replicated { Reason::OverLimit } else { Reason::OneReplicate }), count);
        return found;
    }
    let mut cells: HashMap<(usize, usize), Vec<f64>> = HashMap::new();
    for (block, (_, members)) in blocks.iter().enumerate() {
        for member in members {
            let level = levels.iter().position(|(level, _)| level.as_ref() == member.at.get(factor)).unwrap_or(0);
            cells.entry((level, block)).or_default().push(member.value);
        }
    }
    let pairs = (0..levels.len()).flat_map(|a| (a + 1..levels.len()).map(move |b| (a, b)));
    let mut test =
        |(a, b): (usize, usize), at: Option<&At>, methods: [Method; 2], values: Result<(&[f64], &[f64]), Reason>| {
            for method in methods {
                match (
                    values.and_then(|(first, second)| two_sample(method, first, second, settings.alpha.0)),
                    levels[a].0.clone().zip(levels[b].0.clone()),
                ) {
                    (Ok(outcome), Some((a, b))) => {
                        found.tests.push(TTest {
                            of: sample.of.clone(),
                            factor: factor.clone(),
                            a,
                            b,
                            at: at.cloned(),
                            outcome,
                            significant: false,
                            decides: false,
                        });
                    }
                    (Err(reason), _) if method == methods[0] => {
                        *skips
                            .entry((if at.is_some() { TestKind::T } else { TestKind::TAcrossBlocks }, reason))
                            .or_default() += 1;
                    }
                    _ => {}
                }
            }
        };
    let both = |(a, b): (usize, usize), block: usize| {
        cells.get(&(a, block)).zip(cells.get(&(b, block))).map(|(a, b)| (a.as_slice(), b.as_slice()))
    };
    for (block, (at, _)) in blocks.iter().enumerate() {
        pairs.clone().for_each(|pair| {
            test(pair, Some(at), [Method::Student, Method::Welch], both(pair, block).ok_or(Reason::EmptyCell))
        });
    }
    for pair in pairs.filter(|_| blocks.len() > 1) {
        let means = (0..blocks.len())
            .filter_map(|block| both(pair, block))
            .map(|(a, b)| (Summary::of(a).mean(), Summary::of(b).mean()));
        let (a, b): (Vec<f64>, Vec<f64>) = means.unzip();
        test(
            pair,
            None,
            [Method::Paired, Method::Student],
            if a.len() > 1 { Ok((&a, &b)) } else { Err(Reason::EmptyCell) },
        );
    }
    let has = |across: bool| found.tests.iter().any(|test| test.at.is_none() == across);
    if has(true) && (!has(false) || settings.test == DecidingTest::Paired) {
        (found.method, found.across_blocks) = (Method::Paired, true);
    }
    for (method, across) in
        [(Method::Student, false), (Method::Welch, false), (Method::Student, true), (Method::Paired, true)]
    {
        let family = found.tests.iter_mut().filter(|test| test.outcome.method == method && test.at.is_none() == across);
        holm(family.map(|test| &mut test.outcome));
    }
    for test in &mut found.tests {
        test.significant = test.outcome.p_holm < settings.alpha.0;
        test.decides = test.outcome.method == found.method && test.at.is_none() == found.across_blocks;
    }
    found
}
